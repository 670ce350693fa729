/* Puts our hooks in libglvnd's dispatch table. Every GL call goes through that table, however the
 * program found the function. So we need to export no GL name, and tracers come before us. */

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>

#include "runtime.h"

/* The functions of libGLdispatch.so.0. They are private to libglvnd, and have been the same since its 1.0. */
#define GLVND(result, name, parameters) ((result(*) parameters)dlsym(glvnd, name))
enum { ABI_VERSION = 1 };
static void *glvnd;
static function *(*current_table)(void);

/* Each vendor of drivers has one table. */
static struct hooked_table {
    function *table;
    struct hooked_table *next;
    function replaced[]; /* By the number of the hook. */
} *_Atomic hooked_tables;

static pthread_mutex_t changing = PTHREAD_MUTEX_INITIALIZER;

/* libglvnd asks for a new table's functions in the order of their slots. */
static void *note_slot(const char *name, void *count)
{
    struct hook *hook = find_hook(name);
    if (hook)
        hook->slot = *(size_t *)count;
    ++*(size_t *)count;
    return NULL;
}

/* libglvnd fills a table only as that becomes current, so the thread must have no context. */
static int find_slots(void)
{
    size_t count = 0;
    void *thread_state[8] = {0};
    void *table = GLVND(void *, "__glDispatchCreateTable", (void *, void *))(note_slot, &count);
    int vendor = GLVND(int, "__glDispatchNewVendorID", (void))();
    char is_filled = GLVND(char, "__glDispatchMakeCurrent", (void *, void *, int, void *))(thread_state, table, vendor, NULL);
    GLVND(void, "__glDispatchLoseCurrent", (void))();
    GLVND(void, "__glDispatchDestroyTable", (void *))(table);
    return is_filled;
}

/* This also gives the name a slot, if it has none yet. */
int is_glvnds(const char *name, function driver)
{
    return (glvnd || (glvnd = dlopen("libGLdispatch.so.0", RTLD_LAZY | RTLD_NOLOAD)))
        && GLVND(int, "__glDispatchGetABIVersion", (void))() == ABI_VERSION
        && GLVND(function, "__glDispatchGetProcAddress", (const char *))(name) == driver && driver;
}

/* Through a driver that wraps libglvnd's function, our own call would come back to our hook.
 * That is harmless only for a query. */
static int has_glvnds_functions(function (*get_proc_address)(const char *))
{
    for (struct hook *hook = hooks; hook < hooks + hook_count; hook++)
        if (!is_glvnds(hook->command.name, get_proc_address(hook->command.name)) && hook->target != QUERY)
            return 0;
    return 1;
}

/* Call this before a context is bound, with the driver's eglGetProcAddress. */
EXPORT void pyegl_find_slots(function (*get_proc_address)(const char *))
{
    pthread_mutex_lock(&changing);
    if (!current_table && has_glvnds_functions(get_proc_address)
        && !GLVND(void *, "__glDispatchGetCurrentThreadState", (void))() && find_slots())
        current_table = dlsym(glvnd, "_glapi_get_current");
    pthread_mutex_unlock(&changing);
}

function replaced_by(struct hook *hook)
{
    for (struct hooked_table *each = hooked_tables; each; each = each->next)
        if (each->table == current_table())
            return each->replaced[hook - hooks];
    return NULL;
}

/* Hook the table of the current context, and say whether it is hooked. */
EXPORT int pyegl_hook_table(void)
{
    pthread_mutex_lock(&changing);
    struct hooked_table *hooked;
    if (current_table && !replaced_by(hooks) && (hooked = malloc(sizeof *hooked + hook_count * sizeof(function)))) {
        hooked->table = current_table();
        hooked->next = hooked_tables;
        for (size_t n = 0; n < hook_count; n++)
            hooked->replaced[n] = hooked->table[hooks[n].slot];
        hooked_tables = hooked; /* Another thread may be drawing, and enter a hook at once. */
        for (size_t n = 0; n < hook_count; n++)
            hooked->table[hooks[n].slot] = hooks[n].entry;
    }
    pthread_mutex_unlock(&changing);
    return replaced_by(hooks) != NULL;
}
