/* Our stand-ins for a few GL functions test a flag, and mostly go straight on to the driver. */

#include <string.h>

#include "runtime.h"

enum { GL_DRAW_FRAMEBUFFER_BINDING = 0x8CA6 };

static uint8_t nothing[DRAWING + 1];
__thread volatile uint8_t *pyegl_watched = nothing;

/* These are in Python. */
void begin_frame(void);
function find_in_driver(const char *name);

void pyegl_watch(uint8_t *flags) { pyegl_watched = flags ?: nothing; }

function pyegl_hook(const char *name, function driver)
{
    for (struct hook *hook = hooks; hook->name; hook++)
        if (!strcmp(hook->name, name)) {
            if (!hook->driver && driver != hook->entry)
                hook->driver = driver;
            return hook->entry;
        }
    return driver;
}

static void do_nothing(void) {}

/* GL functions never start Python: a process that has not called EGL has no context of ours. */
function driver_of(struct hook *hook)
{
    if (!hook->driver && has_python()) {
        CALL_PYTHON(find_in_driver, hook->driver =, hook->name)
    }
    return hook->driver ?: do_nothing;
}

static int draws_elsewhere(void)
{
    static struct hook get_integer = {"glGetIntegerv"};
    int framebuffer = 0;
    ((void (*)(unsigned, int *))driver_of(&get_integer))(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    return framebuffer != 0;
}

void pyegl_notice_frame(int draws)
{
    /* Work in a framebuffer object begins no frame: the window may yet be resized after it. */
    if (pyegl_watched[DRAWING] && draws_elsewhere())
        return;
    if (pyegl_watched[FRAME_START]) {
        CALL_PYTHON(begin_frame, , )
    }
    if (draws)
        pyegl_watched[FRAME_START] = pyegl_watched[DRAWING] = 0;
}
