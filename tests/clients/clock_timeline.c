/* Each scenario makes calls that must neither move the clock nor use up random numbers. */

#include "clock.h"

#include <sys/random.h>

static void random_device_for_writing(void)
{
    unsigned number;
    REQUIRE(!close(open("/dev/urandom", O_RDWR)) && !fclose(fopen("/dev/urandom", "r+")));
    REQUIRE(getrandom(&number, sizeof number, 0) == sizeof number && number == 2725450886);
}

static void sleeps_of_no_length(void)
{
    for (int n = 0; n < 1200; n++)
        REQUIRE(!usleep(0) && now() == 0);
}

static void polls_for_a_sleeping_child(void)
{
    pid_t child = fork();
    if (!child)
        _exit(pause());
    for (int n = 0; n < 1500; n++)
        REQUIRE(!waitpid(child, NULL, WNOHANG));
    REQUIRE(!kill(child, SIGKILL) && wait(NULL) == child && now() == 0);
}

static void spins_until_a_child_has_ended(void)
{
    if (!fork())
        _exit(0);
    while (!waitpid(-1, NULL, WNOHANG))
        continue;
    REQUIRE(now() == 0);
}

/* It has no output when this returns. To wait for one that spins would be reported. */
static pid_t child_without_output(bool spins)
{
    int ends[2];
    char byte;
    REQUIRE(!pipe(ends));
    pid_t child = fork();
    if (!child) {
        close(STDOUT_FILENO), close(ends[1]);
        for (;;)
            if (!spins)
                pause();
    }
    REQUIRE(!close(ends[1]) && !read(ends[0], &byte, 1));
    return child;
}

static void poll_and_end(pid_t child, int polls)
{
    for (int n = 0; n < polls; n++)
        REQUIRE(!waitpid(child, NULL, WNOHANG));
    REQUIRE(!kill(child, SIGKILL) && now() == 0);
}

static void polls_with_no_output_to_hand_down(void)
{
    REQUIRE(!fcntl(STDOUT_FILENO, F_SETFD, FD_CLOEXEC));
    poll_and_end(child_without_output(true), 1);
}

static void long_loop_of_polls_waits_no_more(void)
{
    poll_and_end(child_without_output(false), 1000);
    poll_and_end(child_without_output(true), 1);
}

int main(int argc, char **argv)
{
    SCENARIO(random_device_for_writing);
    SCENARIO(sleeps_of_no_length);
    SCENARIO(polls_for_a_sleeping_child);
    SCENARIO(spins_until_a_child_has_ended);
    SCENARIO(polls_with_no_output_to_hand_down);
    SCENARIO(long_loop_of_polls_waits_no_more);
    return 2;
}
