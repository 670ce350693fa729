/* A UI thread hears that the window is maximised, and a render thread draws it. */

#include "client.h"

static struct window window;
static int size[2];

static void resize(void *data, struct xdg_toplevel *toplevel, int32_t width, int32_t height,
                   struct wl_array *states)
{
    size[0] = width, size[1] = height;
}

static pthread_barrier_t turn;

static void *render(void *unused)
{
    REQUIRE(eglMakeCurrent(display, window.surface, window.surface, context));
    for (int frame = 0; frame < 2; frame++) {
        clear(0, frame, 1 - frame, 1);
        swap(window);
        pthread_barrier_wait(&turn), pthread_barrier_wait(&turn);
    }
    return NULL;
}

int main(void)
{
    static const struct xdg_surface_listener role_listener = {acknowledge};
    static const struct xdg_toplevel_listener listener = {resize};
    pthread_t renderer;
    start_egl(0);
    window.wayland = wl_compositor_create_surface(compositor);
    struct xdg_surface *role = xdg_wm_base_get_xdg_surface(shell, window.wayland);
    struct xdg_toplevel *toplevel = xdg_surface_get_toplevel(role);
    xdg_surface_add_listener(role, &role_listener, NULL);
    xdg_toplevel_add_listener(toplevel, &listener, NULL);
    wl_surface_commit(window.wayland);
    wl_display_roundtrip(wayland);
    window.wayland_egl = wl_egl_window_create(window.wayland, 50, 50);
    window.surface = eglCreateWindowSurface(display, config, (uintptr_t)window.wayland_egl, NULL);

    pthread_barrier_init(&turn, NULL, 2);
    pthread_create(&renderer, NULL, render, NULL);
    pthread_barrier_wait(&turn);
    xdg_toplevel_set_maximized(toplevel);
    while (size[0] <= 50)
        REQUIRE(wl_display_roundtrip(wayland) >= 0);
    wl_egl_window_resize(window.wayland_egl, size[0], size[1], 0, 0);
    pthread_barrier_wait(&turn), pthread_barrier_wait(&turn);
    REQUIRE(wl_display_roundtrip(wayland) >= 0);
    printf("%d %d\n", size[0], size[1]);
    pause_for_test();
}
