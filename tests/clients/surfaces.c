/* The less usual surfaces, on X11. Each scenario reads back what the server or GL holds. */

#include <GLES3/gl3.h>
#include <GLES2/gl2ext.h>

#include "client.h"

static unsigned long pixel_of(Drawable drawable, int y)
{
    XImage *image = XGetImage(x11, drawable, 0, y, 1, 1, AllPlanes, ZPixmap);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}

static uint32_t texel_of(int y)
{
    uint32_t texel;
    glReadPixels(0, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
    return texel;
}

static void require_extension(const char *name)
{
    REQUIRE(strstr(eglQueryString(display, EGL_EXTENSIONS), name));
}

/* Replace `config` and `context`. */
static void choose(EGLint surface_type, EGLint red_size, EGLint component_type)
{
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, surface_type, EGL_RED_SIZE, red_size,
                              EGL_COLOR_COMPONENT_TYPE_EXT, component_type, EGL_NONE};
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count);
    REQUIRE(context = eglCreateContext(display, config, EGL_NO_CONTEXT, es_2));
}

static void pixmap_image(void)
{
    require_extension("EGL_KHR_image_pixmap");
    open_window(0, 0, 8, 8, NULL);
    Pixmap pixmap = XCreatePixmap(x11, DefaultRootWindow(x11), 8, 8, 24);
    GC pen = XCreateGC(x11, pixmap, 0, NULL);
    XFillRectangle(x11, pixmap, pen, 0, 0, 8, 8);
    EGLImage image = eglCreateImage(display, NULL, EGL_NATIVE_PIXMAP_KHR, (void *)pixmap, NULL);
    REQUIRE(image);
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    ((PFNGLEGLIMAGETARGETTEXTURE2DOESPROC)eglGetProcAddress("glEGLImageTargetTexture2DOES"))(
        GL_TEXTURE_2D, image);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);

    XSetForeground(x11, pen, 0x123456);
    XFillRectangle(x11, pixmap, pen, 0, 0, 8, 1);
    REQUIRE(eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    REQUIRE(texel_of(0) == 0xFF563412 && texel_of(7) == 0xFF000000);
    clear(1, 0, 1, 1);
    REQUIRE(eglWaitClient() && pixel_of(pixmap, 0) == 0xFF00FF);
    REQUIRE(eglMakeCurrent(display, NULL, NULL, context));
    clear(0, 1, 1, 1);
    glFinish();
    REQUIRE(pixel_of(pixmap, 0) == 0x00FFFF);
    REQUIRE(glGetError() == GL_NO_ERROR && eglTerminate(display));
    XCloseDisplay(x11);
    release();
}

static void single_buffer(void)
{
    eglBindAPI(EGL_OPENGL_API);
    REQUIRE(context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL));
    EGLint single[] = {EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER, EGL_NONE};
    struct window window = open_window(0, 0, 8, 8, single);
    release();
    REQUIRE(eglMakeCurrent(display, window.surface, window.surface, context));
    for (int blue = 1; blue <= 5; blue++) {
        clear(1, 0, blue / 255.0, 1);
        glFlush();
        glFinish();
        REQUIRE(pixel_of(window.x11, 0) == (0xFF0000 | blue));
    }
}

static void mutable_buffer(void)
{
    require_extension("EGL_KHR_mutable_render_buffer");
    choose(EGL_WINDOW_BIT | EGL_MUTABLE_RENDER_BUFFER_BIT_KHR, 8, EGL_DONT_CARE);
    struct window window = open_window(0, 0, 8, 8, NULL);
    for (EGLint buffer = EGL_SINGLE_BUFFER; buffer >= EGL_BACK_BUFFER; buffer--) {
        REQUIRE(eglSurfaceAttrib(display, window.surface, EGL_RENDER_BUFFER, buffer));
        clear(1, 0, 0, 1);
        swap(window);
        clear(0, 0, 1, 1);
        glFlush();
        REQUIRE(pixel_of(window.x11, 0) == (buffer == EGL_SINGLE_BUFFER ? 0xFF : 0xFF0000));
    }
}

static void clear_deep_pbuffer(EGLint component_type, float red)
{
    choose(EGL_PBUFFER_BIT, 10, component_type);
    EGLint size[] = {EGL_WIDTH, 2, EGL_HEIGHT, 2, EGL_NONE};
    EGLSurface pbuffer = eglCreatePbufferSurface(display, config, size);
    REQUIRE(pbuffer && eglMakeCurrent(display, pbuffer, pbuffer, context));
    clear(red, 0, 0, 1);
}

static void deep_pbuffers(void)
{
    uint32_t packed;
    clear_deep_pbuffer(EGL_COLOR_COMPONENT_TYPE_FIXED_EXT, 513 / 1023.0);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, &packed);
    REQUIRE((packed & 0x3FF) == 513);
}

static void float_pbuffers(void)
{
    float floats[4];
    require_extension("EGL_EXT_pixel_format_float");
    clear_deep_pbuffer(EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT, 1 / 4096.0); /* Too dark for ten bits. */
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, floats);
    REQUIRE(floats[0] == 1 / 4096.0);
}

static void depth_30(void)
{
    choose(EGL_WINDOW_BIT, 8, EGL_DONT_CARE);
    struct window window = open_window(0, 0, 8, 8, NULL);
    clear(513 / 1023.0, 1 / 1023.0, 1022 / 1023.0, 1);
    swap(window);
    REQUIRE(pixel_of(window.x11, 0) == (513 << 20 | 1 << 10 | 1022));
}

static void no_flush_on_release(void)
{
    require_extension("EGL_KHR_context_flush_control");
    EGLint behaviour = -1, wanted[] = {EGL_CONTEXT_CLIENT_VERSION, 2,
        EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR, EGL_NONE};
    REQUIRE(context = eglCreateContext(display, config, EGL_NO_CONTEXT, wanted));
    struct window window = open_window(0, 0, 8, 8, NULL);
    glGetIntegerv(GL_CONTEXT_RELEASE_BEHAVIOR_KHR, &behaviour);
    clear(0, 1, 0, 1);
    release();
    REQUIRE(eglMakeCurrent(display, window.surface, window.surface, context));
    swap(window);
    REQUIRE(behaviour == GL_NONE && pixel_of(window.x11, 0) == 0x00FF00);
}

int main(int argc, char **argv)
{
    start_egl(8);
    SCENARIO(pixmap_image);
    SCENARIO(single_buffer);
    SCENARIO(mutable_buffer);
    SCENARIO(deep_pbuffers);
    SCENARIO(float_pbuffers);
    SCENARIO(depth_30);
    SCENARIO(no_flush_on_release);
    puts("done");
}
