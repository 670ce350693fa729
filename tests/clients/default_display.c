/* A program of the old school: it opens an X window, and tells EGL nothing of its connection. */

#include "client.h"

int main(void)
{
    EGLint count, wanted[] = {EGL_RED_SIZE, 8, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_NONE};
    REQUIRE(x11 = XOpenDisplay(NULL));
    Window native = XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, 16, 16, 0, 0, 0);
    XMapWindow(x11, native);
    XSync(x11, False);

    display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    REQUIRE(eglInitialize(display, NULL, NULL));
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count);
    struct window window = {eglCreateWindowSurface(display, config, native, NULL)};
    REQUIRE(window.surface && (context = eglCreateContext(display, config, NULL, es_2)));
    REQUIRE(eglMakeCurrent(display, window.surface, window.surface, context));
    clear(0, 0, 1, 1);
    swap(window);
    REQUIRE(eglWaitClient());
    XImage *shown = XGetImage(x11, native, 8, 8, 1, 1, AllPlanes, ZPixmap);
    printf("%06lx\n", XGetPixel(shown, 0, 0) & 0xFFFFFF);
}
