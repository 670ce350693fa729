/* Prints the times in presentation feedback and input events, each beside the program's own. */

#include <time.h>

#include "client.h"
#include "presentation-time.h"

static struct wp_presentation *presentation;

static void report(const char *event, long milliseconds)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    printf("%s %ld %ld\n", event, milliseconds, now.tv_sec * 1000 + now.tv_nsec / 1000000);
}

static int hear(const void *unused, void *proxy, uint32_t opcode, const struct wl_message *message,
                union wl_argument *arguments)
{
    if (!strcmp(message->name, "presented"))
        report("presented", arguments[1].u * 1000L + arguments[2].u / 1000000);
    if (!strcmp(message->name, "key") || !strcmp(message->name, "button"))
        report(message->name, arguments[1].u);
    if (!strcmp(message->name, "capabilities") && arguments[0].u & WL_SEAT_CAPABILITY_POINTER) {
        wl_proxy_add_dispatcher((void *)wl_seat_get_keyboard(proxy), hear, NULL, NULL);
        wl_proxy_add_dispatcher((void *)wl_seat_get_pointer(proxy), hear, NULL, NULL);
    }
    if (!strcmp(message->name, "global") && !strcmp(arguments[1].s, "wl_seat"))
        wl_proxy_add_dispatcher(wl_registry_bind(proxy, arguments[0].u, &wl_seat_interface, 1),
                                hear, NULL, NULL);
    if (!strcmp(message->name, "global") && !strcmp(arguments[1].s, "wp_presentation"))
        presentation = wl_registry_bind(proxy, arguments[0].u, &wp_presentation_interface, 1);
    return 0;
}

int main(void)
{
    start_egl(0);
    wl_proxy_add_dispatcher((void *)wl_display_get_registry(wayland), hear, NULL, NULL);
    wl_display_roundtrip(wayland);
    struct window window = open_window(0, 0, 32, 32, NULL);
    for (int n = 0; n < 6; n++) {
        wl_proxy_add_dispatcher((void *)wp_presentation_feedback(presentation, window.wayland),
                                hear, NULL, NULL);
        clear(0, 1, 0, 1);
        swap(window);
        wl_display_roundtrip(wayland);
    }
}
