/* Eight threads call EGL at random, while a second connection resizes the X11 windows. */

#include "client.h"

#define SLOTS 4

static struct window windows[SLOTS];
static EGLContext volatile contexts[SLOTS];
static EGLSurface volatile surfaces[SLOTS];
static int swaps, working = 8;

static void *work(void *seed)
{
    unsigned state = (uintptr_t)seed;
    EGLint count, wanted[] = {EGL_RED_SIZE, 8, EGL_NONE};
    for (int step = 0; step < 500; step++) {
        int n = rand_r(&state) % SLOTS, m = rand_r(&state) % SLOTS, action = rand_r(&state) % 100;
        uintptr_t native = x11 ? windows[n].x11 : (uintptr_t)windows[n].wayland_egl;
        EGLConfig chosen = NULL;
        void *made;
        eglInitialize(display, NULL, NULL);
        eglChooseConfig(display, wanted, &chosen, 1, &count);
        if (action < 20 && (made = eglCreateWindowSurface(display, chosen, native, NULL)))
            surfaces[n] = made;
        else if (action < 35 && (made = eglCreateContext(display, chosen, action % 2 ? contexts[m] : NULL, es_2)))
            eglDestroyContext(display, contexts[n]), contexts[n] = made;
        else if (action == 35 && step % 3 == 0)
            eglTerminate(display);
        else if (action < 39)
            eglDestroySurface(display, surfaces[n]);
        else if (action < 60)
            eglReleaseThread();
        else if (made = surfaces[n], eglMakeCurrent(display, made, made, contexts[m])) {
            eglSwapInterval(display, 0);
            clear(1, 0, 0, 1);
            __sync_fetch_and_add(&swaps, eglSwapBuffers(display, made));
        }
    }
    __sync_fetch_and_sub(&working, 1);
    return NULL;
}

static void report_surprises(EGLenum code, const char *command, EGLint kind, EGLLabelKHR thread,
                             EGLLabelKHR object, const char *message)
{
    if (strstr(message, "stopped by") || strstr(message, "driver refused"))
        fprintf(stderr, "%s: %s\n", command, message);
}

int main(void)
{
    pthread_t threads[8];
    ((PFNEGLDEBUGMESSAGECONTROLKHRPROC)eglGetProcAddress("eglDebugMessageControlKHR"))(report_surprises, NULL);
    start_egl(0);
    for (int n = 0; n < SLOTS; n++)
        surfaces[n] = (windows[n] = open_window(n * 100, 0, 40, 40, NULL)).surface;
    release();
    Display *other = x11 ? XOpenDisplay(NULL) : NULL;
    for (uintptr_t n = 0; n < 8; n++)
        pthread_create(&threads[n], NULL, work, (void *)n);
    for (int n = 0; __sync_fetch_and_add(&working, 0); n++, usleep(2000)) {
        if (other)
            XResizeWindow(other, windows[n % SLOTS].x11, 10 + n % 80, 10 + n % 70), XSync(other, False);
        else
            wl_egl_window_resize(windows[n % SLOTS].wayland_egl, 10 + n % 80, 10 + n % 70, 0, 0);
    }
    for (int n = 0; n < 8; n++)
        pthread_join(threads[n], NULL);
    REQUIRE(swaps > 0 && eglTerminate(display));
    puts("done");
}
