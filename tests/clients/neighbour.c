/* Uses EGL while a context that is not EGL's own is current: GLX's, or the system EGL's. */

#include <dlfcn.h>

#include "client.h"

#include <GL/glx.h>

#define PROC(name) ((EGLBoolean (*)())eglGetProcAddress(#name))

/* The neighbour has cleared to green. */
static void require_neighbour(void)
{
    GLubyte pixel[4] = {0};
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    REQUIRE(pixel[0] == 0 && pixel[1] == 255 && glGetError() == GL_NO_ERROR);
}

#define UNNOTICED(call) (REQUIRE(call), require_neighbour())

static void paint_by_hand(EGLSurface surface)
{
    EGLAttribKHR pixels;
    UNNOTICED(PROC(eglLockSurfaceKHR)(display, surface, NULL));
    REQUIRE(PROC(eglQuerySurface64KHR)(display, surface, EGL_BITMAP_POINTER_KHR, &pixels));
    *(uint32_t *)pixels = 0xFF123456;
    UNNOTICED(PROC(eglUnlockSurfaceKHR)(display, surface));
}

static void require_painted(Drawable drawable)
{
    XImage *image = XGetImage(x11, drawable, 0, 0, 1, 1, AllPlanes, ZPixmap);
    REQUIRE((XGetPixel(image, 0, 0) & 0xFFFFFF) == 0x123456);
    XDestroyImage(image);
}

static void bind_nothing(void)
{
    EGLint count, size[] = {EGL_WIDTH, 8, EGL_HEIGHT, 8, EGL_NONE};
    EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PIXMAP_BIT | EGL_LOCK_SURFACE_BIT_KHR,
                       EGL_RED_SIZE, 8, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_NONE};
    Pixmap pixmap = XCreatePixmap(x11, DefaultRootWindow(x11), 8, 8, 24);
    EGLSurface pbuffer, on_pixmap, on_window;
    clear(0, 1, 0, 1);

    UNNOTICED(eglInitialize(display = eglGetDisplay(x11), NULL, NULL));
    UNNOTICED(eglChooseConfig(display, wanted, &config, 1, &count) && count);
    UNNOTICED(context = eglCreateContext(display, config, EGL_NO_CONTEXT, es_2));
    UNNOTICED(pbuffer = eglCreatePbufferSurface(display, config, size));
    paint_by_hand(pbuffer);
    UNNOTICED(eglCopyBuffers(display, pbuffer, pixmap));
    require_painted(pixmap);
    UNNOTICED(on_pixmap = eglCreatePixmapSurface(display, config, pixmap, NULL));
    UNNOTICED(eglDestroySurface(display, on_pixmap));

    Window window = open_x11_window(100, 100, 8, 8);
    UNNOTICED(on_window = eglCreateWindowSurface(display, config, window, NULL));
    paint_by_hand(on_window);
    UNNOTICED(eglSwapBuffers(display, on_window));
    UNNOTICED(eglDestroySurface(display, on_window));
    require_painted(window);

    UNNOTICED(eglMakeCurrent(display, NULL, NULL, NULL));
    UNNOTICED(eglReleaseThread());
    UNNOTICED(eglDestroyContext(display, context));
    UNNOTICED(eglTerminate(display));
}

static EGLSurface start_again(void)
{
    start_egl(0);
    return eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 8, EGL_HEIGHT, 8, EGL_NONE});
}

static void glx(void)
{
    int count, size[] = {GLX_PBUFFER_WIDTH, 4, GLX_PBUFFER_HEIGHT, 4, None};
    int wanted[] = {GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 8, None};
    GLXFBConfig *configs = glXChooseFBConfig(x11, 0, wanted, &count);
    GLXContext theirs = glXCreateNewContext(x11, configs[0], GLX_RGBA_TYPE, NULL, True);
    GLXPbuffer pbuffer = glXCreatePbuffer(x11, configs[0], size);
    REQUIRE(glXMakeContextCurrent(x11, pbuffer, pbuffer, theirs));
    bind_nothing();

    Display *connection = x11;
    EGLSurface surface = start_again();
    FAILS(eglMakeCurrent(display, surface, surface, context), EGL_BAD_ACCESS);
    UNNOTICED(glXGetCurrentContext() == theirs);
    REQUIRE(glXMakeContextCurrent(connection, None, None, NULL));
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
}

static void system_egl(void)
{
    void *library = dlopen(getenv("REAL_EGL"), RTLD_LAZY);
#define SYSTEM(name) ((__typeof__(&name))dlsym(library, #name))
    EGLint count, size[] = {EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_NONE};
    EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLDisplay other = SYSTEM(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    REQUIRE(SYSTEM(eglInitialize)(other, NULL, NULL));
    REQUIRE(SYSTEM(eglChooseConfig)(other, wanted, &config, 1, &count));
    EGLContext theirs = SYSTEM(eglCreateContext)(other, config, EGL_NO_CONTEXT, es_2);
    EGLSurface pbuffer = SYSTEM(eglCreatePbufferSurface)(other, config, size);

    /* Theirs takes the place of ours, which is then released. */
    EGLSurface surface = start_again();
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    REQUIRE(SYSTEM(eglMakeCurrent)(other, pbuffer, pbuffer, theirs));
    release();
    REQUIRE(SYSTEM(eglGetCurrentContext)() == theirs);

    /* Once destroyed, it lives only for as long as nothing switches it out. */
    REQUIRE(SYSTEM(eglDestroyContext)(other, theirs));
    bind_nothing();

    surface = start_again();
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    GLfloat colour[4];
    glGetFloatv(GL_COLOR_CLEAR_VALUE, colour);
    REQUIRE(colour[1] == 0);
}

int main(int argc, char **argv)
{
    REQUIRE(x11 = XOpenDisplay(NULL));
    SCENARIO(glx);
    SCENARIO(system_egl);
    puts("done");
}
