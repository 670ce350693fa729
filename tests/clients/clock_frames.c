/* Draws frames, and prints the times that it sees. The first argument names the scenario. */

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/random.h>
#include <sys/wait.h>
#include <time.h>

#include "client.h"

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static void draw(struct window window)
{
    clear(0, 1, 0, 1);
    swap(window);
}

static void sleeps(void)
{
    static const int milliseconds[] = {0, 0, 10, 500, 0, 30, 30, 30, 0};
    struct window window = open_window(0, 0, 32, 32, NULL);
    double start = now();
    for (size_t n = 0; n < sizeof milliseconds / sizeof *milliseconds; n++) {
        usleep(milliseconds[n] * 1000);
        draw(window);
        printf("%.3f\n", now() - start);
    }
}

static void two_windows(void)
{
    struct window windows[] = {open_window(0, 0, 32, 32, NULL), open_window(40, 0, 32, 32, NULL)};
    double start = now();
    for (int n = 0; n < 20; n++) {
        REQUIRE(eglMakeCurrent(display, windows[n % 2].surface, windows[n % 2].surface, context));
        draw(windows[n % 2]);
    }
    printf("%.3f\n", now() - start);
}

static atomic_int ticks;

/* Its work takes real time, and more of it on a busy machine. */
static void *tick(void *unused)
{
    for (;; ticks++) {
        poll(NULL, 0, 3);
        for (volatile int n = 0; n < 300000; n++)
            continue;
    }
}

static void helper(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, tick, NULL);
    struct window window = open_window(0, 0, 32, 32, NULL);
    for (int n = 0; n < 10; n++) {
        draw(window);
        printf("%d\n", ticks);
    }
}

static void print_and_rearm(int number)
{
    printf("%.3f\n", now() - 1e6);
    ualarm(15000, 0);
}

/* The signals come while it is in a swap. */
static void alarms(void)
{
    struct window window = open_window(0, 0, 32, 32, NULL);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = print_and_rearm}, NULL);
    ualarm(15000, 0);
    for (int n = 0; n < 4; n++)
        draw(window);
}

static void *spin(void *unused)
{
    for (;;)
        ticks++;
}

static void busy_thread(void)
{
    pthread_t thread;
    struct window window = open_window(0, 0, 32, 32, NULL);
    pthread_create(&thread, NULL, spin, NULL);
    double start = now();
    for (int n = 0; n < 10; n++)
        draw(window);
    printf("%.3f\n", now() - start);
}

static void *signal_in_an_hour(void *sync)
{
    PFNEGLSIGNALSYNCKHRPROC signal_sync = (void *)eglGetProcAddress("eglSignalSyncKHR");
    sleep(3600);
    REQUIRE(signal_sync(display, sync, EGL_SIGNALED_KHR));
    return NULL;
}

/* The first wait is for a real time limit of pyegl's, and the second for a thread that sleeps. */
static void syncs(void)
{
    PFNEGLCREATESYNCKHRPROC create_sync = (void *)eglGetProcAddress("eglCreateSyncKHR");
    EGLSyncKHR sync = create_sync(display, EGL_SYNC_REUSABLE_KHR, NULL);
    pthread_t thread;
    double start = now();
    REQUIRE(eglClientWaitSync(display, sync, 0, 50000000) == EGL_TIMEOUT_EXPIRED);
    printf("%.3f\n", now() - start);
    pthread_create(&thread, NULL, signal_in_an_hour, sync);
    REQUIRE(eglClientWaitSync(display, sync, 0, EGL_FOREVER) == EGL_CONDITION_SATISFIED);
    printf("%.3f\n", now() - start);
}

/* The test stops the server while this asks it something. */
static void slow_server(void)
{
    wl_display_roundtrip(wayland);
    pause_for_test();
    double start = now();
    wl_display_sync(wayland);
    wl_display_flush(wayland);
    int answers = poll(&(struct pollfd){wl_display_get_fd(wayland), POLLIN}, 1, 10);
    printf("%d %.3f\n", answers, now() - start);
}

static void hear_frame(void *is_due, struct wl_callback *callback, uint32_t time)
{
    printf("%u %.0f\n", time, now());
    wl_callback_destroy(callback);
    *(int *)is_due = 1;
}

/* Every other commit is the program's own, with no swap. */
static void callbacks(void)
{
    static const struct wl_callback_listener listener = {hear_frame};
    struct window window = open_window(0, 0, 32, 32, NULL);
    for (int n = 0; n < 10; n++) {
        int is_due = 0;
        wl_callback_add_listener(wl_surface_frame(window.wayland), &listener, &is_due);
        n % 2 ? wl_surface_commit(window.wayland) : draw(window);
        while (!is_due)
            REQUIRE(wl_display_dispatch(wayland) >= 0);
    }
}

/* A grab that quotes the time of its event must succeed, as it does for a menu. */
static void x11_input(void)
{
    struct window window = open_window(0, 0, 32, 32, NULL);
    XSelectInput(x11, window.x11, ButtonPressMask);
    XSync(x11, False);
    for (int n = 0; n < 10; n++) {
        draw(window);
        for (XEvent event; XCheckTypedEvent(x11, ButtonPress, &event);) {
            REQUIRE(XGrabPointer(x11, window.x11, True, 0, GrabModeAsync, GrabModeAsync, None, None,
                                 event.xbutton.time) == GrabSuccess);
            printf("%lu %.0f\n", event.xbutton.time, now());
        }
    }
}

static void bind_shm(void *shm, struct wl_registry *registry, uint32_t name, const char *interface,
                     uint32_t version)
{
    if (!strcmp(interface, "wl_shm"))
        *(void **)shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
}

/* libwayland sends at most 28 descriptors at once, and so must split this flush. */
static void many_descriptors(void)
{
    struct wl_shm *shm = NULL;
    static const struct wl_registry_listener listener = {bind_shm, remove_global};
    wl_registry_add_listener(wl_display_get_registry(wayland), &listener, &shm);
    wl_display_roundtrip(wayland);
    FILE *memory = tmpfile();
    REQUIRE(!ftruncate(fileno(memory), 4096));
    for (int n = 0; n < 90; n++)
        wl_shm_pool_destroy(wl_shm_create_pool(shm, fileno(memory), 4096));
    callbacks();
}

static void *print_random(void *who)
{
    uint64_t drawn, read_from_file;
    FILE *device = fopen("/dev/urandom", "rb");
    REQUIRE(getrandom(&drawn, sizeof drawn, 0) > 0 && fread(&read_from_file, 8, 1, device));
    printf("%s %016lx %016lx\n", (char *)who, drawn, read_from_file);
    fflush(stdout);
    return NULL;
}

/* References depend on all of this. */
static void timeline(void)
{
    print_random("main");
    in_thread(print_random, "thread");
    in_thread(print_random, "thread");
    for (int n = 0; n < 2; n++, wait(NULL))
        if (!fork())
            print_random("child"), _exit(0);
    struct window window = open_window(0, 0, 32, 32, NULL);
    for (int n = 0; n < 6; n++) {
        struct timespec date, uptime;
        clock_gettime(CLOCK_REALTIME, &date);
        clock_gettime(CLOCK_MONOTONIC, &uptime);
        printf("%ld.%09ld %ld.%09ld %ld\n", date.tv_sec, date.tv_nsec, uptime.tv_sec,
               uptime.tv_nsec, clock());
        usleep(n == 3 ? 40000 : 1000);
        draw(window);
    }
}

/* From frame 3 on, that number gives the colour. */
static void colour_by(int number)
{
    struct window window = open_window(0, 0, 32, 32, NULL);
    for (int n = 0; n < 4; n++) {
        clear(n < 2 ? 0 : (number & 255) / 255.f, n < 2 ? 0 : (number >> 8 & 255) / 255.f, 0, 1);
        swap(window);
    }
}

static void colour_by_time(void) { colour_by(now() * 1000 - (long)now() / 1000 * 1000000); }

static void colour_by_process_id(void) { colour_by(time(NULL) ^ getpid()); }

static void *sleep_half_a_minute(void *unused)
{
    for (;;)
        sleep(30);
}

/* The thread that draws works for a long time between two frames. */
static void slow_frame(void)
{
    pthread_t thread;
    struct window window = open_window(0, 0, 32, 32, NULL);
    pthread_create(&thread, NULL, sleep_half_a_minute, NULL);
    double start = now();
    draw(window);
    for (long long used = 0; used < 3e9;) { /* The run has no version of this file. */
        FILE *file = fopen("/proc/thread-self/schedstat", "r");
        if (!file || fscanf(file, "%lld", &used) != 1 || fclose(file))
            abort();
    }
    draw(window);
    printf("%.3f\n", now() - start);
}

int main(int argc, char **argv)
{
    start_egl(0);
    SCENARIO(sleeps);
    SCENARIO(two_windows);
    SCENARIO(helper);
    SCENARIO(alarms);
    SCENARIO(busy_thread);
    SCENARIO(syncs);
    SCENARIO(slow_server);
    SCENARIO(callbacks);
    SCENARIO(x11_input);
    SCENARIO(many_descriptors);
    SCENARIO(timeline);
    SCENARIO(colour_by_time);
    SCENARIO(colour_by_process_id);
    SCENARIO(slow_frame);
}
