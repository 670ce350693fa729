/* What the clock's clients share. They draw nothing, and count time in milliseconds. */

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define REQUIRE(condition) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "line %d at %lld ms, errno %d: %s\n", __LINE__, now(), errno, \
                            #condition), \
                    _exit(1)))
#define FAILS(call, error) ((call) == -1 && errno == (error))
#define TAKES(milliseconds, condition) \
    do { \
        long long start = now(); \
        REQUIRE(condition); \
        REQUIRE(now() - start == (milliseconds)); \
    } while (0)
#define SPAN(ms) ((struct timespec){(ms) / 1000, (ms) % 1000 * 1000000})
#define SCENARIO(name) if (!strcmp(argv[1], #name)) return name(), puts("done") < 0

static long long now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000ll + time.tv_nsec / 1000000 - 1000000;
}

static struct timespec *in(clockid_t clock, int seconds)
{
    static __thread struct timespec time;
    clock_gettime(clock, &time);
    time.tv_sec += seconds;
    return &time;
}

/* The real processor time of this thread, in seconds. The run has no version of this file. */
static double time_used(void)
{
    long long used = 0;
    FILE *file = fopen("/proc/thread-self/schedstat", "r");
    getrusage(RUSAGE_THREAD, &(struct rusage){0}); /* It brings the file up to date. */
    REQUIRE(file && fscanf(file, "%lld", &used) == 1 && !fclose(file));
    return used / 1e9;
}

static void work(double seconds)
{
    for (double start = time_used(); time_used() - start < seconds;)
        continue;
}

static pthread_t start_thread(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 1 << 18);
    REQUIRE(!pthread_create(&thread, &small, function, argument));
    return thread;
}

static void ignore(int number) {}

static void on_signal(int number, void (*handler)(int))
{
    REQUIRE(!sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL));
}
