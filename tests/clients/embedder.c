/* Embeds the libpython of its first argument. Each letter of the second is a step. */

#include "client.h"

#include <dlfcn.h>

int main(int argc, char **argv)
{
    struct window window = {0};
    void *python = NULL;
    for (char *step = argv[2]; *step; step++) {
        if (*step == 'e') {
            if (!window.surface)
                start_egl(0), window = open_window(0, 0, 8, 8, NULL);
            REQUIRE(!strcmp(eglQueryString(display, EGL_VENDOR), "pyegl"));
            swap(window);
        }
        if (*step == 'i') {
            REQUIRE(python = dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL));
            REQUIRE(!((int (*)(void))dlsym(python, "Py_IsInitialized"))());
            ((void (*)(void))dlsym(python, "Py_Initialize"))();
            REQUIRE(!((int (*)(const char *))dlsym(python, "PyRun_SimpleString"))(
                "import math, select, sys; assert 'egl' not in sys.modules; print(math.floor(1.5), flush=True)"));
        }
        if (*step == 'f')
            ((void (*)(void))dlsym(python, "Py_Finalize"))();
    }
}
