/* Many toolkits take GL functions straight from the system's libraries, with dlsym. They too must
 * get our stand-ins for the few that pyegl watches. */

#include <dlfcn.h>
#include <string.h>

#include "pyegl.h"

static void *(*next)(void *, const char *);

__attribute__((noinline)) static void *look_up_gl(void *library, const char *name)
{
    /* All libraries of glvnd lead to the same driver. Another's, like ANGLE's, is left alone. */
    int is_glvnd = next(library, "__glDispatchInit") != NULL;
    void *found = next(library, name);
    return found && is_glvnd ? (void *)pyegl_hook(name, (function)found) : found;
}

/* dlsym tells by its return address who asks. The build makes each return here a jump. */
EXPORT void *dlsym(void *restrict library, const char *restrict name)
{
    if (!next) {
        void *(*of_libc)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
        next = of_libc(RTLD_NEXT, "dlsym");
    }
    if (library != RTLD_NEXT && library != RTLD_DEFAULT && name[0] == 'g' && name[1] == 'l')
        return look_up_gl(library, name);
    return next(library, name);
}
