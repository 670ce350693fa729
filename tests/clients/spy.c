/* Stands in for the system's libEGL, and notes all that pyegl asks of it. */

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *real(const char *name)
{
    void *(*look_up)(const char *) = dlsym(dlopen(getenv("REAL_EGL"), RTLD_LAZY), "eglGetProcAddress");
    return look_up(name);
}

static void *(*real_display)(unsigned, void *, const int *);

static void *get_display(unsigned platform, void *native, const int *attributes)
{
    const char *(*describe_device)(void *, int) = real("eglQueryDeviceStringEXT");
    const char *kind = !native ? "nothing" : describe_device(native, 0x3055) ? "a device" : "else";
    printf("spy: platform %#x on %s\n", platform, kind);
    return real_display(platform, native, attributes);
}

void *eglGetProcAddress(const char *name)
{
    printf("spy: %s\n", name);
    if (strcmp(name, "eglGetPlatformDisplayEXT"))
        return real(name);
    real_display = real(name);
    return get_display;
}
