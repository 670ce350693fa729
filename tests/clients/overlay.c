/* A preloaded tool that wants to see each swap, as an overlay or a tracer does. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>

unsigned eglSwapBuffers(void *display, void *surface)
{
    puts("overlay");
    return ((unsigned (*)(void *, void *))dlsym(RTLD_NEXT, "eglSwapBuffers"))(display, surface);
}
