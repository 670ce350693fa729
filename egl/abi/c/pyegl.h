/* What libpyegl.so offers to the libraries in front of it, whose exports glue.py writes. */

#pragma once

#include <fenv.h>
#include <stddef.h>
#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))

typedef void (*function)(void);

/* A command, and where the Python that served it last has it. */
struct command {
    const char *name;
    _Atomic function target;
    _Atomic unsigned python;
};

/* What a call saves while it is in Python. */
struct caller_state {
    fenv_t floating_point;
    int error_number, cancel_state, holds_descriptors;
};

/* Give the command's function in Python, or NULL. Either way, pyegl_leave must follow. */
EXPORT function pyegl_enter(struct caller_state *saved, struct command *command);
EXPORT void pyegl_leave(struct caller_state *saved);

/* Which GL calls of this thread must come through Python. egl/base/hook_flags.py explains these. */
enum { IMAGES, FLUSHES, NEXT_DRAWING, ADDED_BUFFERS, FRAME_STATE };
enum { DRAWING, BETWEEN_FRAMES };
EXPORT extern __thread volatile uint8_t *pyegl_watched;

/* A hook needs no signature. These parameters fill every register that carries
 * arguments, and more of the stack than any hooked function uses. So a function that takes them and
 * passes them on leaves the real arguments in their places, on any processor. */
#define ANY_PARAMETERS \
    long a, long b, long c, long d, long e, long f, long g, long h, long i, long j, long k, long l, \
    double s, double t, double u, double v, double w, double x, double y, double z
#define ANY_ARGUMENTS a, b, c, d, e, f, g, h, i, j, k, l, s, t, u, v, w, x, y, z
typedef void (*gl_function)(ANY_PARAMETERS);

/* Give our hook for the driver's function of that name, or that function itself. */
EXPORT function pyegl_hook(const char *name, function driver);

/* Give what eglGetProcAddress would, and keep it in `cache`. Without a driver, that does nothing. */
EXPORT function pyegl_find_gl(function *cache, const char *name);
