/* An OpenVG program as one would find it: an orange disc on blue, which moves with the clock. */

#include <VG/openvg.h>
#include <VG/vgu.h>
#include <time.h>

#include "client.h"

int main(int argc, char **argv)
{
    EGLint count, wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT, EGL_RED_SIZE, 8,
                              EGL_ALPHA_MASK_SIZE, 8, EGL_NONE};
    REQUIRE(vgGetError() == VG_NO_CONTEXT_ERROR);
    connect_display();
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENVG_API));
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &count) && count);
    context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    struct window window = open_window(0, 0, 120, 80, NULL);

    VGPath disc = vgCreatePath(0, VG_PATH_DATATYPE_F, 1, 0, 0, 0, VG_PATH_CAPABILITY_ALL);
    VGPaint orange = vgCreatePaint();
    REQUIRE(vguEllipse(disc, 30, 55, 40, 40) == VGU_NO_ERROR);
    vgSetColor(orange, 0xFF9900FF);
    vgSetPaint(orange, VG_FILL_PATH);
    vgSetfv(VG_CLEAR_COLOR, 4, (VGfloat[]){0, 0, 1, 1});
    void (*clear_area)(VGint, VGint, VGint, VGint) = (void *)eglGetProcAddress("vgClear");
    vgDestroyPath(12345);
    REQUIRE(vgGetError() == VG_BAD_HANDLE_ERROR);
    do {
        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        clear_area(0, 0, 120, 80);
        vgLoadIdentity();
        vgTranslate(argc > 1 ? now.tv_nsec / 2e7 : 0, 0);
        vgDrawPath(disc, VG_FILL_PATH);
        swap(window);
    } while (argc > 1);
    await_server();
    pause_for_test();
}
