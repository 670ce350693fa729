/* Programs that treat their process as their own, as daemons and sandboxes do. */

#define _GNU_SOURCE
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "client.h"

static char **arguments;

static void draw(int frames)
{
    start_egl(0);
    struct window window = open_window(0, 0, 40, 30, NULL);
    while (frames--) {
        clear(0, 1, 0, 1);
        swap(window);
    }
}

static void first_call(void) { REQUIRE(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS)); }

/* Whatever was open becomes a file of the program's, which nobody else may write or close. */
static void reuses_descriptors(void)
{
    struct stat status;
    first_call();
    int file = fileno(tmpfile());
    for (int number = 3; number < 64; number++)
        dup2(file, number);
    draw(3);
    for (int number = 3; number < 64; number++)
        REQUIRE(fstat(number, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0);
}

static void forks(void)
{
    int status;
    first_call();
    if (fork() == 0) {
        draw(3);
        _exit(0);
    }
    for (int n = 0; n < 100; n++)
        FAILS(eglBindAPI(0), EGL_BAD_PARAMETER);
    REQUIRE(wait(&status) > 0 && status == 0);
}

static void draws(void) { draw(3); }

static void execs(void)
{
    first_call();
    execl(arguments[0], arguments[0], "draws", NULL);
}

/* The parent leaves at once. SIGPIPE would end the child before it says "done". */
static void outlives(void)
{
    first_call();
    if (fork() != 0)
        return;
    pause_for_test();
    draw(3);
    puts("done");
}

int main(int argc, char **argv)
{
    arguments = argv;
    SCENARIO(reuses_descriptors);
    SCENARIO(forks);
    SCENARIO(draws);
    SCENARIO(execs);
    SCENARIO(outlives);
}
