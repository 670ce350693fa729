/* What only a C program on X11 does. None of it calls XInitThreads. */

#include "client.h"

#include <X11/Xlib-xcb.h>

static int complain(Display *connection, XErrorEvent *error)
{
    puts("the program's error handler was called");
    exit(1);
}

static unsigned long pixel_of(Drawable drawable)
{
    return XGetPixel(XGetImage(x11, drawable, 1, 1, 1, 1, AllPlanes, ZPixmap), 0, 0);
}

static void destroyed_window(void)
{
    start_egl(0);
    struct window window = open_window(0, 0, 64, 48, NULL);
    swap(window);
    XDestroyWindow(x11, window.x11);
    FAILS(eglSwapBuffers(display, window.surface), EGL_BAD_NATIVE_WINDOW);
    FAILS(eglWaitClient(), EGL_BAD_CURRENT_SURFACE);
    REQUIRE(eglDestroySurface(display, window.surface));
    FAILS(eglCreateWindowSurface(display, config, window.x11, NULL), EGL_BAD_NATIVE_WINDOW);
    XSync(x11, False);
}

static void own_unsent_resize(void)
{
    start_egl(0);
    struct window window = open_window(0, 0, 64, 48, NULL);
    eglSwapInterval(display, 0);
    for (int width = 10; width < 200; width++) {
        XResizeWindow(x11, window.x11, width, 20);
        swap(window);
        REQUIRE(query(window, EGL_WIDTH) == width);
    }
}

static void linked_flush_reaches_a_pixmap(void)
{
    start_egl(0);
    Pixmap pixmap = XCreatePixmap(x11, DefaultRootWindow(x11), 8, 8, 24);
    EGLSurface surface = eglCreatePlatformPixmapSurface(display, config, &pixmap, NULL);
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    clear(1, 0, 0, 1);
    glFlush();
    REQUIRE((pixel_of(pixmap) & 0xFFFFFF) == 0xFF0000);
    clear(0, 1, 0, 1);
    glFinish();
    REQUIRE((pixel_of(pixmap) & 0xFFFFFF) == 0x00FF00);

    unsigned char pixel[4];
    XGCValues blue = {.foreground = 0xFF};
    XFillRectangle(x11, pixmap, XCreateGC(x11, pixmap, GCForeground, &blue), 0, 0, 8, 8);
    REQUIRE(eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    REQUIRE(pixel[1] == 0 && pixel[2] == 255);
}

static void xcb(void)
{
    EGLint count, wanted[] = {EGL_RED_SIZE, 8, EGL_NONE};
    EGLAttrib no_such_screen[] = {EGL_PLATFORM_XCB_SCREEN_EXT, 5, EGL_NONE};
    xcb_connection_t *connection = xcb_connect(NULL, NULL);
    xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    xcb_window_t windows[] = {xcb_generate_id(connection), -1};
    xcb_create_window(connection, 0, windows[0], screen->root, 0, 0, 8, 8, 0, 1, 0, 0, NULL);
    xcb_map_window(connection, windows[0]);
    FAILS(eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, connection, no_such_screen), EGL_BAD_ATTRIBUTE);
    display = eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, connection, NULL);
    REQUIRE(display == eglGetDisplay(connection) && eglInitialize(display, NULL, NULL));
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count));
    struct window window = {eglCreatePlatformWindowSurface(display, config, windows, NULL)};
    REQUIRE(eglMakeCurrent(display, window.surface, window.surface, eglCreateContext(display, config, NULL, es_2)));
    clear(0, 0, 1, 1);
    swap(window);
    REQUIRE(eglWaitClient() && (x11 = XOpenDisplay(NULL)) && (pixel_of(windows[0]) & 0xFFFFFF) == 0xFF);
}

static volatile int painters_left;

static void *paint(void *argument)
{
    struct window *window = argument;
    EGLContext own = eglCreateContext(display, config, NULL, es_2);
    REQUIRE(eglMakeCurrent(display, window->surface, window->surface, own));
    eglSwapInterval(display, 0);
    for (int n = 0; n <= 300; n++) {
        clear(n == 300, 0, 0, 1);
        swap(*window);
    }
    REQUIRE(eglWaitClient());
    __sync_fetch_and_sub(&painters_left, 1);
    return NULL;
}

static void threads(void)
{
    struct window windows[4];
    pthread_t painters[4];
    start_egl(0);
    for (int n = 0; n < 4; n++)
        windows[n] = open_window(n * 50, 0, 40, 40, NULL);
    release();
    painters_left = 4;
    for (int n = 0; n < 4; n++)
        pthread_create(&painters[n], NULL, paint, &windows[n]);
    while (painters_left) {
        XStoreName(x11, windows[0].x11, "busy");
        XSync(x11, False);
    }
    for (int n = 0; n < 4; n++) {
        pthread_join(painters[n], NULL);
        REQUIRE((pixel_of(windows[n].x11) & 0xFFFFFF) == 0xFF0000);
    }
}

int main(int argc, char **argv)
{
    XSetErrorHandler(complain);
    SCENARIO(destroyed_window);
    SCENARIO(own_unsent_resize);
    SCENARIO(linked_flush_reaches_a_pixmap);
    SCENARIO(xcb);
    SCENARIO(threads);
    puts("done");
}
