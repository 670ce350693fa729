/* Shows the quarters until its input ends, and then tidies up. */

#include "window.h"

static void fill(int x, int y, float red, float green, float blue)
{
    glScissor(160 * x, 120 * y, 160, 120);
    glClearColor(red, green, blue, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

int main(void)
{
    start_egl(0);
    struct window window = open_window(0, 0, 320, 240, NULL);
    glEnable(GL_SCISSOR_TEST);
    fill(0, 1, 1, 0, 0);
    fill(1, 1, 0, 1, 0);
    fill(0, 0, 0, 0, 1);
    fill(1, 0, 1, 1, 0);
    REQUIRE(eglSwapBuffers(display, window.surface));
    getchar();
    REQUIRE(eglMakeCurrent(display, NULL, NULL, NULL) && eglTerminate(display));
    if (window.wayland_egl)
        wl_egl_window_destroy(window.wayland_egl);
}
