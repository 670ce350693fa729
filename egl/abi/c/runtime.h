/* What the files of libpyegl.so share among themselves. */

#pragma once

#include "pyegl.h"

/* settings.c */
const char *pyegl_setting(const char *name);

/* failure.c */
void fail_to_start(const char *format, ...) __attribute__((format(printf, 1, 2)));
function without_python(const char *name);

/* caller_state.c */
void save_caller_state(struct caller_state *saved);
void restore_caller_state(struct caller_state *saved);
void reset_descriptor_lock(void);
int is_in_call(void);
int checks_for_leaks(void);

/* private_copy.c */
const char *load_private_copy(const char *path, int is_libpython, char name[static 256]);

/* private_python.c */
enum fork_step { BEFORE_FORK, IN_PARENT, IN_CHILD };
void start_private_python(void);
void tell_private_python(enum fork_step step);

/* dispatch.c */
int has_python(void);

/* What a hooked function acts on. Those before FLUSH are places to draw, and
 * egl/abi/drawing_commands.py has the commands of each. Those up to END matter only as a frame begins. */
enum target {
    BOUND_FRAMEBUFFER, BLIT_NAMED, FRAMEBUFFER_OR_LIST, BEGIN, END, CLEAR, CLEAR_BUFFER, CLEAR_NAMED, ACCUMULATE,
    FLUSH, IMAGE, QUERY, SELECT_BUFFER, RESTORE_STATE, VIEWPORT
};

struct hook {
    struct command command;
    enum target target;
    function entry;
    function bypass; /* Goes straight to the driver, for pyegl's own calls. */
    function driver; /* What the driver's eglGetProcAddress gives. */
    size_t slot;
};

/* dispatch_table.c */
int is_glvnds(const char *name, function driver);
function replaced_by(struct hook *hook);

/* gl_hooks.c */
struct hook *find_hook(const char *name);
gl_function driver_of(struct hook *hook);
gl_function shortcut(struct hook *hook);
void intercept(ANY_PARAMETERS, struct hook *hook);
EXPORT void pyegl_watch(uint8_t *flags);
EXPORT int pyegl_notice(ANY_PARAMETERS, enum target target);

/* linked_gl.c */
struct gl_export {
    const char *name;
    function entry, next, in_driver;
};
gl_function after_us(struct gl_export *export, void *caller, int is_for_python);

/* The tables that glue.py writes. The exports end with a null name, and the hooks are sorted. */
struct export {
    const char *name;
    function address;
};
extern const struct export exports[];
extern struct hook hooks[];
extern const size_t hook_count;

EXPORT function pyegl_export(const char *name);
