/* Passes on the few GL functions that pyegl exports. They serve programs that link to no other GL,
 * and stand in for the hooks where a driver has no dispatch table for those. */

#include <dlfcn.h>

#include "runtime.h"

static function look_up(const char *file, const char *name)
{
    void *library = dlopen(file, RTLD_LAZY | RTLD_NOLOAD);
    function found = library ? (function)dlsym(library, name) : NULL;
    if (library)
        dlclose(library);
    return found;
}

/* Give the function that the caller would have had without us, or else that of pyegl's driver. */
gl_function after_us(struct gl_export *export, void *caller, int is_for_python)
{
    const char *name = export->name;
    if (is_for_python)
        return (gl_function)pyegl_find_gl(&export->in_driver, name);
    if (export->next || (export->next = (function)dlsym(RTLD_NEXT, name)))
        return (gl_function)export->next;
    /* A plugin's GL library is not in the global scope, and may not be the system's. */
    Dl_info plugin;
    int is_our_context = pyegl_watched[IMAGES];
    function found = !is_our_context && dladdr(caller, &plugin) ? look_up(plugin.dli_fname, name) : NULL;
    if (found && found != export->entry && found != look_up("libEGL.so.1", name))
        return (gl_function)found;
    return (gl_function)pyegl_find_gl(&export->in_driver, name);
}

EXPORT function glXGetProcAddressARB(const char *name)
{
    static function (*next)(const char *);
    if (!next && !(next = dlsym(RTLD_NEXT, "glXGetProcAddressARB"))) {
        void *libgl = dlopen("libGL.so.1", RTLD_LAZY);
        next = libgl ? dlsym(libgl, "glXGetProcAddressARB") : NULL;
    }
    function found = next ? next(name) : NULL;
    return found ? pyegl_hook(name, found) : NULL;
}

EXPORT function glXGetProcAddress(const char *name) { return glXGetProcAddressARB(name); }
