/* Waits in every way there is, and prints how long each wait took by the program's clock. */

#define _GNU_SOURCE
#include <errno.h>
#include <linux/futex.h>
#include <poll.h>
#include <semaphore.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <threads.h>

#include "client.h"

#define HOUR 3600
#define MEASURE(name, condition) \
    do { \
        double start = now(); \
        REQUIRE(condition); \
        printf("%s %.6f\n", name, now() - start); \
    } while (0)
#define TIMES_OUT(call, error) ((call) == -1 && errno == (error))
#define IN_AN_HOUR(clock) (struct timespec[]){in_an_hour(clock)}

static const struct timespec hour = {HOUR, 0};
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static sem_t semaphore;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static struct timespec in_an_hour(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    time.tv_sec += HOUR;
    return time;
}

static void sleeps(void)
{
    MEASURE("sleep", !sleep(HOUR));
    MEASURE("usleep", !usleep(HOUR * 1000000u));
    MEASURE("nanosleep", !nanosleep(&hour, NULL));
    MEASURE("thrd_sleep", !thrd_sleep(&hour, NULL));
    MEASURE("clock_nanosleep", !clock_nanosleep(CLOCK_MONOTONIC, 0, &hour, NULL));
    MEASURE("until_a_date",
            !clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, IN_AN_HOUR(CLOCK_REALTIME), NULL));
    sigset_t all;
    sigfillset(&all);
    MEASURE("sigtimedwait", TIMES_OUT(sigtimedwait(&all, NULL, &hour), EAGAIN));
}

static void locks(void)
{
    pthread_cond_t by_date = PTHREAD_COND_INITIALIZER, steady;
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&steady, &attributes);
    pthread_mutex_lock(&mutex);
    MEASURE("condition",
            pthread_cond_timedwait(&by_date, &mutex, IN_AN_HOUR(CLOCK_REALTIME)) == ETIMEDOUT);
    MEASURE("steady_condition",
            pthread_cond_timedwait(&steady, &mutex, IN_AN_HOUR(CLOCK_MONOTONIC)) == ETIMEDOUT);
    MEASURE("clockwait", pthread_cond_clockwait(&by_date, &mutex, CLOCK_MONOTONIC,
                                                IN_AN_HOUR(CLOCK_MONOTONIC)) == ETIMEDOUT);
    MEASURE("mutex", pthread_mutex_timedlock(&mutex, IN_AN_HOUR(CLOCK_REALTIME)) == ETIMEDOUT);
    MEASURE("semaphore",
            TIMES_OUT(sem_timedwait(&semaphore, IN_AN_HOUR(CLOCK_REALTIME)), ETIMEDOUT));
    int word = 0;
    MEASURE("futex", TIMES_OUT(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, &hour), ETIMEDOUT));
    MEASURE("futex_deadline", TIMES_OUT(syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, 0,
                                                IN_AN_HOUR(CLOCK_MONOTONIC), NULL, ~0), ETIMEDOUT));
}

static void descriptors(void)
{
    int ends[2], set = epoll_create1(0);
    REQUIRE(!pipe(ends));
    struct pollfd silent = {ends[0], POLLIN, 0};
    struct epoll_event event = {EPOLLIN};
    struct timeval left = {HOUR, 0};
    sigset_t all;
    sigfillset(&all);
    fd_set readable = {0};
    FD_SET(ends[0], &readable);
    epoll_ctl(set, EPOLL_CTL_ADD, ends[0], &event);
    MEASURE("poll", !poll(&silent, 1, HOUR * 1000));
    MEASURE("ppoll", !ppoll(&silent, 1, &hour, &all));
    MEASURE("select", !select(ends[0] + 1, &readable, NULL, NULL, &left));
    REQUIRE(!FD_ISSET(ends[0], &readable) && !left.tv_sec);
    MEASURE("epoll", !epoll_wait(set, &event, 1, HOUR * 1000));
}

static void timers(void)
{
    uint64_t count;
    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    timerfd_settime(timer, TFD_TIMER_ABSTIME,
                    &(struct itimerspec){{0}, in_an_hour(CLOCK_MONOTONIC)}, NULL);
    MEASURE("timerfd", read(timer, &count, sizeof count) == sizeof count && count == 1);
    timerfd_settime(timer, 0, &(struct itimerspec){{HOUR / 4}, {HOUR / 4}}, NULL);
    MEASURE("periodic_timerfd",
            !sleep(HOUR) && read(timer, &count, sizeof count) > 0 && count == 4);
    close(timer);
}

static void ignore(int number) {}

static void alarms(void)
{
    timer_t timer;
    signal(SIGALRM, ignore);
    MEASURE("alarm", !alarm(HOUR) && sleep(3 * HOUR) == 2 * HOUR);
    setitimer(ITIMER_REAL, &(struct itimerval){{HOUR / 2}, {HOUR / 2}}, NULL);
    MEASURE("setitimer", pause() && pause() && alarm(0) == HOUR / 2);
    REQUIRE(!timer_create(CLOCK_MONOTONIC, NULL, &timer));
    timer_settime(timer, 0, &(struct itimerspec){.it_value = hour}, NULL);
    MEASURE("timer_create", sleep(3 * HOUR) == 2 * HOUR && !timer_delete(timer));
}

static void *post_in_an_hour(void *unused)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    sleep(HOUR);
    sem_post(&semaphore);
    return NULL;
}

static void *sleep_two_hours(void *unused) { return sleep(2 * HOUR), NULL; }

static bool spin_for_a_tenth(void)
{
    for (double end = now() + 0.0995; now() < end;)
        continue;
    return !usleep(HOUR * 1000000u - 100000);
}

static void others(void)
{
    pthread_t thread;
    struct timespec later = in_an_hour(CLOCK_REALTIME);
    later.tv_sec += HOUR;
    pthread_create(&thread, NULL, post_in_an_hour, NULL);
    MEASURE("woken_early", !sem_timedwait(&semaphore, &later) && !pthread_join(thread, NULL));
    pthread_create(&thread, NULL, sleep_two_hours, NULL);
    MEASURE("cancelled", !sleep(HOUR) && !pthread_cancel(thread) && !pthread_join(thread, NULL));
    MEASURE("spin", spin_for_a_tenth());
    MEASURE("child_program", !system("sleep 3600"));
    fflush(stdout);
    pid_t child = fork();
    if (!child)
        _exit(sleep(2 * HOUR));
    MEASURE("killed_child", !sleep(HOUR) && !kill(child, SIGKILL));
    MEASURE("beside_a_zombie", !sleep(HOUR) && wait(NULL) == child);
}

int main(void)
{
    sem_init(&semaphore, 0, 0);
    sleeps();
    locks();
    descriptors();
    timers();
    alarms();
    others();
}
