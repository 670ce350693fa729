/* What only a C program on Wayland does. */

#include "client.h"

static void require_attached(struct window window, int width, int height)
{
    int attached_width, attached_height;
    wl_egl_window_get_attached_size(window.wayland_egl, &attached_width, &attached_height);
    REQUIRE(attached_width == width && attached_height == height);
}

static void resize_between_frames(void)
{
    start_egl(0);
    struct window window = open_window(0, 0, 200, 200, NULL);
    for (int side = 190; side > 100; side -= 10) {
        swap(window);
        wl_egl_window_resize(window.wayland_egl, side, side, 0, 0);
    }
    swap(window);
    wl_egl_window_resize(window.wayland_egl, 120, 50, 0, 0);
    require_attached(window, 110, 110);
    clear(0, 1, 0, 1);
    swap(window);
    require_attached(window, 120, 50);
    await_server();
    pause_for_test();
    swap(window);
    pause_for_test();
}

static void *shrink(void *window)
{
    wl_egl_window_resize(window, 30, 20, 0, 0);
    return NULL;
}

static void resize_from_another_thread(void)
{
    start_egl(0);
    struct window window = open_window(0, 0, 64, 48, NULL);
    clear(1, 0, 0, 1);
    in_thread(shrink, window.wayland_egl);
    REQUIRE(query(window, EGL_WIDTH) == 64);
    swap(window);
    require_attached(window, 64, 48);
    REQUIRE(query(window, EGL_WIDTH) == 30 && query(window, EGL_HEIGHT) == 20);
}

static void note(void *flag, struct wl_callback *callback, uint32_t serial) { *(int *)flag = 1; }

static void own_events_stay_queued(void)
{
    static const struct wl_callback_listener listener = {note};
    int was_dispatched = 0;
    start_egl(0);
    struct window window = open_window(0, 0, 64, 48, NULL);
    wl_callback_add_listener(wl_display_sync(wayland), &listener, &was_dispatched);
    for (int n = 0; n < 5; n++)
        swap(window);
    REQUIRE(eglWaitClient() && !was_dispatched);
    wl_display_dispatch_pending(wayland);
    REQUIRE(was_dispatched);
}

static void scaled_damage(void)
{
    PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap_with_damage =
        (void *)eglGetProcAddress("eglSwapBuffersWithDamageKHR");
    EGLint damage[] = {4, 8, 20, 12};
    start_egl(0);
    struct window window = open_window(0, 0, 80, 60, NULL);
    wl_surface_set_buffer_scale(window.wayland, 2);
    clear(1, 0, 0, 1);
    swap(window);
    swap(window);
    glEnable(GL_SCISSOR_TEST);
    glScissor(damage[0], damage[1], damage[2], damage[3]);
    clear(0, 1, 0, 1);
    FAILS(swap_with_damage(display, window.surface, damage, -1), EGL_BAD_PARAMETER);
    FAILS(swap_with_damage(display, window.surface, NULL, 1), EGL_BAD_PARAMETER);
    REQUIRE(swap_with_damage(display, window.surface, damage, 1));
    await_server();
    pause_for_test();
}

static void show_faint_red(EGLint is_opaque)
{
    EGLint attributes[] = {EGL_PRESENT_OPAQUE_EXT, is_opaque, EGL_NONE};
    start_egl(8);
    struct window window = open_window(0, 0, 64, 48, attributes);
    clear(0.2, 0, 0, 0.2);
    swap(window);
    await_server();
    pause_for_test();
}

static void opaque(void) { show_faint_red(EGL_TRUE); }
static void translucent(void) { show_faint_red(EGL_FALSE); }

static void destroyed_window(void)
{
    start_egl(0);
    struct window window = open_window(0, 0, 64, 48, NULL);
    FAILS(eglCreateWindowSurface(display, config, (uintptr_t)window.wayland_egl, NULL), EGL_BAD_ALLOC);
    FAILS(eglCreateWindowSurface(display, config, (uintptr_t)window.wayland, NULL), EGL_BAD_NATIVE_WINDOW);
    swap(window);
    wl_egl_window_destroy(window.wayland_egl);
    FAILS(eglSwapBuffers(display, window.surface), EGL_BAD_NATIVE_WINDOW);
    REQUIRE(eglDestroySurface(display, window.surface));
}

int main(int argc, char **argv)
{
    SCENARIO(resize_between_frames);
    SCENARIO(resize_from_another_thread);
    SCENARIO(own_events_stay_queued);
    SCENARIO(scaled_damage);
    SCENARIO(opaque);
    SCENARIO(translucent);
    SCENARIO(destroyed_window);
    puts("done");
}
