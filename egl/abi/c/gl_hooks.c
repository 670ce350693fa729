/* Our hooks for GL functions test a flag, and mostly go straight on to the driver. */

#include <stdlib.h>
#include <string.h>

#include "runtime.h"

enum {
    GL_FRONT = 0x0404, GL_BACK = 0x0405, GL_LIST_MODE = 0x0B30, GL_DRAW_BUFFER = 0x0C01,
    GL_DOUBLEBUFFER = 0x0C32, GL_COMPILE = 0x1300, GL_COLOR = 0x1800, GL_VERSION = 0x1F02,
    GL_SAMPLES = 0x80A9, GL_DRAW_FRAMEBUFFER_BINDING = 0x8CA6, GL_DRAW_FRAMEBUFFER = 0x8CA9,
    GL_ACCUM_BUFFER_BIT = 0x200, GL_FRONT_AND_BACK = 0x0408, GL_ACCUM_RED_BITS = 0x0D58, GL_ACCUM_ALPHA_BITS = 0x0D5B,
};

static uint8_t nothing[FRAME_STATE + 1];
__thread volatile uint8_t *pyegl_watched = nothing;
static __thread int is_after_begin;

/* Another library can bind its context through the system's EGL, and its calls reach our hooks too. */
static void *(*current_context)(void);
static __thread void *watched_context;

EXPORT void pyegl_ask_for_context_with(void *(*get_current_context)(void)) { current_context = get_current_context; }

void pyegl_watch(uint8_t *flags)
{
    pyegl_watched = flags ?: nothing;
    watched_context = flags && current_context ? current_context() : NULL;
}

static int is_our_context(void) { return !watched_context || current_context() == watched_context; }

static int compare(const void *name, const void *hook) { return strcmp(name, ((struct hook *)hook)->command.name); }

struct hook *find_hook(const char *name) { return bsearch(name, hooks, hook_count, sizeof *hooks, compare); }

function pyegl_hook(const char *name, function driver)
{
    struct hook *hook = find_hook(name);
    if (hook && !hook->driver && driver != hook->entry)
        hook->driver = driver;
    return hook ? hook->entry : driver;
}

/* Give a function that leads to the driver's of that name, and passes through no hook. */
EXPORT function pyegl_bypass(const char *name, function driver)
{
    struct hook *hook = find_hook(name);
    if (!hook || !is_glvnds(name, driver))
        return driver;
    hook->driver = driver;
    return hook->bypass;
}

static void do_nothing(void) {}

/* GL functions never start Python: a process that has not called EGL has no context of ours. */
function pyegl_find_gl(function *cache, const char *name)
{
    if (!*cache && has_python()) {
        static struct command command = {"find_gl"};
        struct caller_state saved;
        function (*find)(const char *) = (function(*)(const char *))pyegl_enter(&saved, &command);
        if (find)
            *cache = find(name);
        pyegl_leave(&saved);
    }
    return *cache ?: do_nothing;
}

gl_function driver_of(struct hook *hook) { return (gl_function)(replaced_by(hook) ?: hook->driver ?: do_nothing); }

/* Give the driver's function of that name, for a call of our own. */
static function unhooked(function *cache, const char *name)
{
    if (!*cache && pyegl_find_gl(cache, name) && find_hook(name))
        *cache = find_hook(name)->bypass;
    return *cache ?: do_nothing;
}

static void call_python(ANY_PARAMETERS, struct command *command)
{
    struct caller_state saved;
    gl_function in_python = (gl_function)pyegl_enter(&saved, command);
    if (in_python)
        in_python(ANY_ARGUMENTS);
    pyegl_leave(&saved);
}

static int gl_integer(unsigned name)
{
    static function get_integer;
    int value = 0;
    ((void (*)(unsigned, int *))unhooked(&get_integer, "glGetIntegerv"))(name, &value);
    return value;
}

static int draws_to_surface(enum target target, unsigned first, unsigned second)
{
    if (target == CLEAR_NAMED || target == BLIT_NAMED)
        return (target == CLEAR_NAMED ? first : second) == 0;
    if (target == FRAMEBUFFER_OR_LIST && is_after_begin) /* glBegin drew elsewhere. A query is an error here. */
        return 0;
    if ((target == FRAMEBUFFER_OR_LIST || target == ACCUMULATE || target == BEGIN)
        && gl_integer(GL_LIST_MODE) == GL_COMPILE)
        return 0;
    return gl_integer(GL_DRAW_FRAMEBUFFER_BINDING) == 0;
}

static void before_drawing(ANY_PARAMETERS, enum target target)
{
    volatile uint8_t *flags = pyegl_watched;
    if (target == END) {
        is_after_begin = 0;
        return;
    }
    if (flags[FRAME_STATE] == BETWEEN_FRAMES) {
        /* Work in a framebuffer object begins no frame: the window may yet be resized after it. */
        if (!draws_to_surface(target, a, b)) {
            is_after_begin |= target == BEGIN;
            return;
        }
        if (!flags[NEXT_DRAWING])
            flags[FRAME_STATE] = DRAWING;
    }
    if (flags[NEXT_DRAWING] && is_our_context()) {
        static struct command begin_frame = {"begin_frame"};
        call_python(ANY_ARGUMENTS, &begin_frame);
    }
}

static int is_desktop_gl(void)
{
    static function get_string;
    const char *version = ((const char *(*)(unsigned))unhooked(&get_string, "glGetString"))(GL_VERSION);
    return version && strncmp(version, "OpenGL ES", 9);
}

/* A pbuffer of Mesa's has only a front buffer, which it lets desktop OpenGL call GL_BACK. Only
 * glClearBuffer misses that, and would clear nothing. */
static void clear_surface_colour(ANY_PARAMETERS, gl_function next)
{
    static function bind, choose;
    void (*bind_framebuffer)(unsigned, unsigned) = (void (*)(unsigned, unsigned))unhooked(&bind, "glBindFramebuffer");
    void (*draw_buffer)(unsigned) = (void (*)(unsigned))unhooked(&choose, "glDrawBuffer");
    int bound = gl_integer(GL_DRAW_FRAMEBUFFER_BINDING);
    bind_framebuffer(GL_DRAW_FRAMEBUFFER, 0);
    gl_integer(GL_SAMPLES); /* This brings the draw buffer of new storage up to date. */
    int is_misnamed = gl_integer(GL_DRAW_BUFFER) == GL_BACK && !gl_integer(GL_DOUBLEBUFFER);
    if (is_misnamed)
        draw_buffer(GL_FRONT);
    next(ANY_ARGUMENTS);
    if (is_misnamed)
        draw_buffer(GL_BACK);
    bind_framebuffer(GL_DRAW_FRAMEBUFFER, bound);
}

static int concerns_added_buffers(enum target target, unsigned first)
{
    switch (target) {
    case ACCUMULATE:
        return 1;
    case CLEAR:
        return first & GL_ACCUM_BUFFER_BIT;
    case QUERY:
        return first == GL_DOUBLEBUFFER || (first >= GL_ACCUM_RED_BITS && first <= GL_ACCUM_ALPHA_BITS);
    case SELECT_BUFFER:
        return first <= GL_FRONT_AND_BACK;
    case RESTORE_STATE: /* It may end drawing to the front buffer. */
        return pyegl_watched[FLUSHES];
    default:
        return 0;
    }
}

/* Give the driver's function if this call needs nothing of us, as with nearly every draw. */
gl_function shortcut(struct hook *hook)
{
    volatile uint8_t *flags = pyegl_watched;
    int is_in_frame = flags[FRAME_STATE] != BETWEEN_FRAMES && !flags[NEXT_DRAWING];
    return is_in_frame && hook->target <= END ? driver_of(hook) : NULL;
}

/* Do what comes before a call, and say whether Python must then make it. To do so twice is harmless. */
int pyegl_notice(ANY_PARAMETERS, enum target target)
{
    if (target < FLUSH)
        before_drawing(ANY_ARGUMENTS, target);
    if (target == VIEWPORT && pyegl_watched[NEXT_DRAWING] && !replaced_by(hooks) && is_our_context()) {
        static struct command follow_window = {"follow_window"}; /* The drawing that follows may be unseen. */
        call_python(ANY_ARGUMENTS, &follow_window);
    }
    return ((target == FLUSH && pyegl_watched[FLUSHES]) || (target == IMAGE && pyegl_watched[IMAGES])) && is_our_context();
}

/* Do what pyegl must at this call, such as to begin a frame, and pass it on. */
void intercept(ANY_PARAMETERS, struct hook *hook)
{
    gl_function next = driver_of(hook);
    enum target target = hook->target;
    int is_for_python = pyegl_notice(ANY_ARGUMENTS, target);
    int is_for_front_end = pyegl_watched[ADDED_BUFFERS] && concerns_added_buffers(target, a)
        && is_our_context() && gl_integer(GL_DRAW_FRAMEBUFFER_BINDING) == 0;
    unsigned cleared = target == CLEAR_BUFFER ? a : target == CLEAR_NAMED ? b : 0;
    if (is_for_python)
        call_python(ANY_ARGUMENTS, &hook->command);
    else if (cleared == GL_COLOR && pyegl_watched[IMAGES] && draws_to_surface(target, a, b) && is_desktop_gl())
        clear_surface_colour(ANY_ARGUMENTS, next);
    else if (!is_for_front_end || target != ACCUMULATE) /* The driver would give an error. */
        next(ANY_ARGUMENTS);
    if (is_for_front_end) {
        static struct command tell_front_end = {"tell_front_end"};
        c = (long)hook->command.name; /* None of these commands has a third integer. */
        call_python(ANY_ARGUMENTS, &tell_front_end);
    }
}
