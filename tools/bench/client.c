/* Clears and posts as fast as it can, and prints what that took as JSON.
 * Arguments: width, height, alpha size, side of the damaged square or 0, windows, whether to
 * post, seconds. */

#include <time.h>

#include "window.h"

#define MOST_WINDOWS 64
#define WARM_UP_FRAMES 8

static int width, height, damaged, count, posts;
static struct window windows[MOST_WINDOWS];
static PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap_with_damage;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static long kilobytes(const char *field)
{
    char line[256];
    long value = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status))
        if (!strncmp(line, field, strlen(field)))
            value = atol(line + strlen(field));
    fclose(status);
    return value;
}

static void post(EGLSurface surface, EGLint *damage)
{
    static void *pixels;
    if (!posts)
        glFinish();
    else if (!x11 && !wayland)  /* With no window, a frame is taken by reading it. */
        glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE,
                     pixels ? pixels : (pixels = malloc(4L * width * height)));
    if (posts && damage && swap_with_damage)
        REQUIRE(swap_with_damage(display, surface, damage, 1));
    else if (posts)
        REQUIRE(eglSwapBuffers(display, surface));
}

static void draw(int frame)
{
    EGLint damage[] = {64, 64, damaged, damaged};
    int is_partial = damaged && frame > 0;
    for (int n = 0; n < count; n++) {
        if (count > 1)
            REQUIRE(eglMakeCurrent(display, windows[n].surface, windows[n].surface, context));
        if (is_partial) {
            glEnable(GL_SCISSOR_TEST);
            glScissor(damage[0], damage[1], damage[2], damage[3]);
        }
        glClearColor(frame % 256 / 255.0, 0.3, 0.6, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        post(windows[n].surface, is_partial ? damage : NULL);
    }
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 8 && (count = atoi(argv[5])) <= MOST_WINDOWS);
    width = atoi(argv[1]), height = atoi(argv[2]), damaged = atoi(argv[4]), posts = atoi(argv[6]);
    start_egl(atoi(argv[3]));
    if (strstr(eglQueryString(display, EGL_EXTENSIONS), "EGL_KHR_swap_buffers_with_damage"))
        swap_with_damage = (void *)eglGetProcAddress("eglSwapBuffersWithDamageKHR");
    for (int n = 0; n < count; n++) {
        windows[n] = open_window(n % 5 * width, n / 5 * height, width, height, NULL);
        eglSwapInterval(display, 0);
    }

    int frame = 0;
    draw(frame++);
    await_server();
    double first_frame = now();
    while (frame < WARM_UP_FRAMES)
        draw(frame++);
    await_server();

    double start = now(), end = start + atof(argv[7]);
    do
        draw(frame++);
    while (now() < end);
    await_server();
    printf("{\"frame_ms\": %f, \"first_frame_at\": %f, \"peak_kb\": %ld, \"shared_kb\": %ld, "
           "\"vendor\": \"%s\", \"version\": \"%s\"}\n",
           (now() - start) * 1e3 / (frame - WARM_UP_FRAMES), first_frame, kilobytes("VmHWM:"),
           kilobytes("RssShmem:"), eglQueryString(display, EGL_VENDOR), glGetString(GL_VERSION));
}
