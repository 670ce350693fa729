/* How the library behaves inside someone else's program, on either window system. */

#include "client.h"

#include <limits.h>
#include <locale.h>
#include <signal.h>
#include <sys/wait.h>

extern char **environ;
static char **arguments;
static char sentence[1000];

static void listen_to(EGLenum code, const char *command, EGLint kind, EGLLabelKHR thread,
                      EGLLabelKHR object, const char *message)
{
    snprintf(sentence, sizeof sentence, "%s: %s", command, message);
}

static void listen_to_errors(void)
{
    PFNEGLDEBUGMESSAGECONTROLKHRPROC control = (void *)eglGetProcAddress("eglDebugMessageControlKHR");
    REQUIRE(control(listen_to, NULL) == EGL_SUCCESS);
}

static void say_goodbye(void) { puts("goodbye"); }

static void leaves_the_process_alone(void)
{
    struct sigaction before[32], after;
    int variables = 0;
    while (environ[variables])
        variables++;
    for (int n = 1; n < 32; n++)
        sigaction(n, NULL, &before[n]);
    atexit(say_goodbye);
    printf("unflushed ");
    start_egl(0);
    swap(open_window(0, 0, 8, 8, NULL));
    for (int n = 1; n < 32; n++)
        REQUIRE(!sigaction(n, NULL, &after) && after.sa_handler == before[n].sa_handler);
    REQUIRE(before[SIGPIPE].sa_handler == SIG_DFL && environ[variables - 1] && !environ[variables]);
    REQUIRE(!strcmp(setlocale(LC_ALL, NULL), "C") && getchar() == 'x');
    REQUIRE(write(STDOUT_FILENO, "first ", 6) == 6);
    exit(7);
}

static void null_and_stale_arguments(void)
{
    static EGLint endless[4000];
    EGLint value = 77;
    listen_to_errors();
    start_egl(0);
    struct window window = open_window(0, 0, 8, 8, NULL);
    FAILS(eglGetConfigs(display, NULL, 0, NULL), EGL_BAD_PARAMETER);
    FAILS(eglChooseConfig(display, NULL, &config, 1, NULL), EGL_BAD_PARAMETER);
    FAILS(eglGetConfigAttrib(display, config, EGL_RED_SIZE, NULL), EGL_BAD_PARAMETER);
    FAILS(eglQuerySurface(NULL, NULL, 0, NULL), EGL_BAD_DISPLAY);
    FAILS(eglQueryContext(display, (void *)-1, EGL_CONFIG_ID, &value), EGL_BAD_CONTEXT);
    FAILS(eglCreatePlatformWindowSurface(display, config, NULL, NULL), EGL_BAD_NATIVE_WINDOW);
    FAILS(eglCreatePlatformWindowSurface(display, config, (void *)8, NULL), EGL_BAD_NATIVE_WINDOW);
    FAILS(eglGetDisplay((void *)8), EGL_SUCCESS);
    FAILS(eglGetProcAddress(NULL), EGL_SUCCESS);
    REQUIRE(eglQuerySurface(display, window.surface, EGL_MIPMAP_LEVEL, &value) && value == 77);
    REQUIRE(eglGetConfigs(display, &config, -1, &value) && value == 0);
    for (int n = 0; n < 4000; n += 2)
        endless[n] = EGL_RED_SIZE;
    FAILS(eglChooseConfig(display, endless, NULL, 0, &value), EGL_BAD_ATTRIBUTE);
    PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC damage = (void *)eglGetProcAddress("eglSwapBuffersWithDamageKHR");
    FAILS(damage(display, window.surface, endless, INT_MAX), EGL_BAD_PARAMETER);
    REQUIRE(eglDestroySurface(display, window.surface));
    FAILS(eglSwapBuffers(display, window.surface), EGL_BAD_SURFACE);
    REQUIRE(strstr(sentence, "eglSwapBuffers: 0x") && strstr(sentence, "it was destroyed"));
}

static void two_libraries_share_a_display(void)
{
    EGLAttrib tracking[] = {EGL_TRACK_REFERENCES_KHR, EGL_TRUE, EGL_NONE};
    EGLint count;
    connect_display();
    EGLenum platform = x11 ? EGL_PLATFORM_X11_KHR : EGL_PLATFORM_WAYLAND_KHR;
    void *native = x11 ? (void *)x11 : (void *)wayland;
    EGLDisplay theirs = eglGetPlatformDisplay(platform, native, tracking);
    display = eglGetPlatformDisplay(platform, native, tracking);
    REQUIRE(display == theirs && eglInitialize(display, NULL, NULL) && eglInitialize(theirs, NULL, NULL));
    REQUIRE(eglChooseConfig(display, NULL, &config, 1, &count));
    context = eglCreateContext(display, config, NULL, es_2);
    struct window window = open_window(0, 0, 8, 8, NULL);
    REQUIRE(eglTerminate(theirs));
    swap(window);
    REQUIRE(eglTerminate(display));
    FAILS(eglSwapBuffers(display, window.surface), EGL_NOT_INITIALIZED);
}

static void *start_and_draw(void *window)
{
    if (!display)
        start_egl(0), *(struct window *)window = open_window(0, 0, 8, 8, NULL);
    EGLSurface surface = ((struct window *)window)->surface;
    REQUIRE(eglMakeCurrent(display, surface, surface, context) && eglSwapBuffers(display, surface));
    return NULL;
}

static void threads_end_while_current(void)
{
    struct window window;
    for (int n = 0; n < 20; n++)
        in_thread(start_and_draw, &window);
    start_and_draw(&window);
}

static void *draw_and_exit(void *window)
{
    start_and_draw(window);
    puts("done");
    exit(0);
}

static void *draw_for_ever(void *unused)
{
    EGLSurface surface = eglCreatePbufferSurface(display, config, NULL);
    eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, es_2));
    for (;;)
        eglQueryString(display, EGL_VENDOR), eglGetCurrentContext();
}

static void exit_from_another_thread(void)
{
    pthread_t busy;
    struct window window;
    start_and_draw(&window);
    release();
    pthread_create(&busy, NULL, draw_for_ever, NULL);
    in_thread(draw_and_exit, &window);
}

static void require_success(pid_t child)
{
    int status;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

static void forks(void)
{
    pthread_t busy;
    struct window window;
    listen_to_errors();
    pid_t child = fork();
    if (!child)
        start_and_draw(&window), exit(0);
    require_success(child);
    start_and_draw(&window);
    pthread_create(&busy, NULL, draw_for_ever, NULL);
    for (int n = 0; n < 10; n++) {
        if (!(child = fork())) {
            FAILS(eglSwapBuffers(display, window.surface), EGL_NOT_INITIALIZED);
            _exit(!strstr(sentence, "fork"));
        }
        require_success(child);
        swap(window);
    }
}

/* Each letter of the second argument is a step. Once the connection is closed, its windows are gone. */
static void teardown(void)
{
    struct window window;
    int is_connected = 1;
    start_and_draw(&window);
    for (char *step = arguments[2]; *step; step++) {
        if (*step == 's')
            eglDestroySurface(display, window.surface), eglDestroyContext(display, context);
        if (*step == 't')
            eglTerminate(display);
        if (*step == 'w' && wayland)
            wl_egl_window_destroy(window.wayland_egl);
        if (*step == 'w' && is_connected)
            x11 ? (void)XDestroyWindow(x11, window.x11) : wl_surface_destroy(window.wayland);
        if (*step == 'c')
            is_connected = 0, x11 ? (void)XCloseDisplay(x11) : wl_display_disconnect(wayland);
        eglSwapBuffers(display, window.surface);
    }
    eglReleaseThread();
}

/* The test kills, or stops and continues, the server at each pause. */
static void outlives_the_server(void)
{
    struct window window;
    start_and_draw(&window);
    pause_for_test();
    int swaps = 0;
    while (swaps < 3 && eglSwapBuffers(display, window.surface))
        swaps++;
    printf("%#x ", eglGetError());
    eglWaitClient();
    printf("%#x ", eglGetError());
    release();
    REQUIRE(eglDestroySurface(display, window.surface));
    eglCreateWindowSurface(display, config, x11 ? window.x11 : (uintptr_t)window.wayland_egl, NULL);
    printf("%#x ", eglGetError());
    REQUIRE(eglTerminate(display));
    eglInitialize(display, NULL, NULL);
    printf("%#x\n", eglGetError());
}

int main(int argc, char **argv)
{
    arguments = argv;
    SCENARIO(leaves_the_process_alone);
    SCENARIO(null_and_stale_arguments);
    SCENARIO(two_libraries_share_a_display);
    SCENARIO(threads_end_while_current);
    SCENARIO(exit_from_another_thread);
    SCENARIO(forks);
    SCENARIO(teardown);
    SCENARIO(outlives_the_server);
    puts("done");
}
