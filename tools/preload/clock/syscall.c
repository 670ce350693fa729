/* System calls that a program makes by number. GLib, Qt, C++ and Rust wait on futexes that way. */

#include "clock.h"

/* Older headers lack these. */
enum { LOCK_PI2 = 13 };
int epoll_pwait2(int, struct epoll_event *, int, const struct timespec *, const sigset_t *);

typedef long any_call(long, long, long, long, long, long);

#define CALL_KERNEL(number, a) kernel(number, a[0], a[1], a[2], a[3], a[4], a[5])

/* The argument at `place` is a deadline on that clock, or a RELATIVE timeout. */
static long timed_call(long number, long arguments[6], int place, clockid_t clock)
{
    const struct timespec *time = (void *)arguments[place];
    if (!is_valid(time) || !is_known(clock))
        return CALL_KERNEL(number, arguments);
    return WAIT(discount_reading(run_time_of(clock, time)), INTERNAL,
                (arguments[place] = (long)&wait.limit, CALL_KERNEL(number, arguments)));
}

static long futex(long a[6])
{
    clockid_t clock = a[1] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    switch ((int)a[1] & FUTEX_CMD_MASK) {
    case FUTEX_WAIT:
        return timed_call(SYS_futex, a, 3, RELATIVE);
    case FUTEX_LOCK_PI:
        return timed_call(SYS_futex, a, 3, CLOCK_REALTIME);
    case FUTEX_WAIT_BITSET: case FUTEX_WAIT_REQUEUE_PI: case LOCK_PI2:
        return timed_call(SYS_futex, a, 3, clock);
    default:
        return CALL_KERNEL(SYS_futex, a);
    }
}

/* Unlike libc's, the kernel's ppoll and pselect6 leave the remaining time in their timeout. */
static long poll_or_select(long number, const long a[6])
{
    struct timespec *span = (void *)a[number == SYS_ppoll ? 2 : 4];
    if (span && !is_valid(span))
        return CALL_KERNEL(number, a);
    nanoseconds deadline = span ? after(span) : NEVER;
    const sigset_t **mask = (void *)a[5];
    long ready = number == SYS_ppoll
        ? ppoll((void *)a[0], a[1], span, (void *)a[3])
        : pselect(a[0], (void *)a[1], (void *)a[2], (void *)a[3], span, mask ? *mask : NULL);
    KEEP_ERRNO;
    store_time(span, time_until(deadline));
    return ready;
}

/* Wrappers that take the same arguments as their system calls, by the type of their results. */
#define SAME(name) [SYS_##name] = name
static void *const giving_int[] = {
    SAME(gettimeofday), SAME(nanosleep), SAME(semtimedop), SAME(setitimer), SAME(getitimer),
    SAME(timerfd_create), SAME(timerfd_settime), SAME(timerfd_gettime), SAME(sched_yield),
    SAME(epoll_ctl), SAME(epoll_pwait), SAME(openat), SAME(close), SAME(connect), SAME(setsockopt),
    SAME(accept4), SAME(mq_timedsend), SAME(clock_gettime), SAME(getrusage), SAME(sysinfo),
    SAME(adjtimex), SAME(clock_adjtime), SAME(accept), SAME(recvmmsg), SAME(sendmmsg), SAME(execve),
    SAME(execveat), SAME(wait4), [EPOLL_PWAIT2] = epoll_pwait2,
    [SYS_rt_sigtimedwait] = sigtimedwait, [SYS_rt_sigprocmask] = sigprocmask,
#ifdef SYS_poll /* Newer processors have none of these. */
    SAME(time), SAME(alarm), SAME(open), SAME(poll), SAME(select), SAME(epoll_wait),
#endif
};
static void *const giving_long[LENGTH(giving_int)] = {
    SAME(times), SAME(read), SAME(write), SAME(writev), SAME(mq_timedreceive),
    SAME(sendmsg), SAME(recvmsg), SAME(sendto), SAME(recvfrom), SAME(readv),
};

/* libc makes these without the kernel, so a bad address would crash there. */
static bool is_refused(long number, const long a[6])
{
#ifdef SYS_time
    if (number == SYS_time || (number == SYS_select && a[4] && !is_readable((void *)a[4])))
        return CALL_KERNEL(number, a) < 0;
#endif
    bool is_reading = number == SYS_clock_gettime || number == SYS_gettimeofday;
    return (is_reading || number == SYS_times) && CALL_KERNEL(number, a) == -1;
}

long system_call(void *caller, long number, long a[6])
{
    if (!is_repeatable(caller))
        return CALL_KERNEL(number, a);
    if (is_refused(number, a))
        return -1;
    if ((size_t)number < LENGTH(giving_int) && (giving_int[number] || giving_long[number])) {
        any_call *wrapper = giving_int[number] ?: giving_long[number];
        long result = wrapper(a[0], a[1], a[2], a[3], a[4], a[5]);
        return giving_int[number] ? (int)result : result;
    }
    switch (number) {
    case SYS_clock_nanosleep:
        return result_of(clock_nanosleep(a[0], a[1], (void *)a[2], (void *)a[3]));
    case SYS_getrandom: /* Asked for no bytes, the kernel still checks the flags. */
        if (!a[0] || (a[2] && kernel(number, a[0], 0L, a[2])))
            break;
        fill_random(caller, (void *)a[0], a[1]);
        return a[1];
    case SYS_ppoll: case SYS_pselect6:
        return poll_or_select(number, a);
    case SYS_futex:
        return futex(a);
    case FUTEX_WAITV:
        return timed_call(number, a, 3, a[4]);
    case FUTEX2_WAIT:
        return timed_call(number, a, 4, a[5]);
    case SYS_io_getevents: case SYS_io_pgetevents:
        return timed_call(number, a, 4, RELATIVE);
    case SYS_timer_create: case IO_URING_SETUP:
        report(UNKNOWN_WAIT);
    }
    return CALL_KERNEL(number, a);
}

/* Like libc's, it takes six arguments whatever it was given. */
EXPORT long syscall(long number, ...)
{
    long arguments[6];
    va_list rest;
    va_start(rest, number);
    EACH(argument, arguments)
        *argument = va_arg(rest, long);
    va_end(rest);
    return system_call(CALLER, number, arguments);
}
