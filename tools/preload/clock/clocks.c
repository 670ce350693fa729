/* Every way to read a clock. */

#include "clock.h"

#include <stddef.h>
#include <sys/timeb.h>

/* clock_getcpuclockid gives ids below zero. */
bool counts_work(clockid_t clock)
{
    return clock < 0 || clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID;
}

static nanoseconds start_of(clockid_t clock)
{
    switch (clock) {
    case CLOCK_REALTIME: case CLOCK_REALTIME_COARSE: case CLOCK_REALTIME_ALARM: case CLOCK_TAI:
        return FIRST_DATE;
    case CLOCK_MONOTONIC: case CLOCK_MONOTONIC_COARSE: case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME: case CLOCK_BOOTTIME_ALARM:
        return FIRST_UPTIME;
    case RELATIVE:
        return -run->now;
    default:
        return counts_work(clock) ? 0 : NEVER;
    }
}

bool is_known(clockid_t clock) { return start_of(clock) != NEVER; }

/* The kernel fetches the timeout before it finds that there is nothing to wait for. */
bool is_readable(const void *time)
{
    KEEP_ERRNO;
    return time && kernel(SYS_futex, &(int){0}, FUTEX_WAIT_PRIVATE, 1, time) && errno != EFAULT;
}

bool is_valid(const struct timespec *time)
{
    return is_readable(time) && time->tv_sec >= 0 && time->tv_nsec >= 0 && time->tv_nsec < SECOND;
}

int store_time(struct timespec *to, struct timespec time)
{
    int result = kernel(SYS_clock_getres, CLOCK_MONOTONIC, to);
    if (to && !result)
        *to = time;
    return result;
}

nanoseconds span_of(const struct timespec *time)
{
    return time->tv_sec >= NEVER / SECOND ? NEVER : time->tv_sec * SECOND + time->tv_nsec;
}

struct timespec timespec_of(nanoseconds ns) { return (struct timespec){ns / SECOND, ns % SECOND}; }

struct timespec time_until(nanoseconds end) { return timespec_of(end - MIN(end, run->now)); }

nanoseconds reading_of(clockid_t clock, nanoseconds when) { return start_of(clock) + when; }

nanoseconds run_time_of(clockid_t clock, const struct timespec *time)
{
    return MIN(span_of(time), NEVER / 2) - start_of(clock);
}

nanoseconds after(const struct timespec *span) { return run_time_of(RELATIVE, span); }

nanoseconds real_now(void)
{
    struct timespec time;
    kernel(SYS_clock_gettime, CLOCK_MONOTONIC, &time);
    return span_of(&time);
}

static PER_THREAD int readings;

/* Python makes such a reading whenever it waits for its own lock, which depends on the load. */
nanoseconds discount_reading(nanoseconds deadline)
{
    readings -= deadline > run->now && readings >= 0;
    return deadline;
}

/* A thread that reads the same time a thousand times is waiting for something. That may be another
 * thread, so at first it only lets the others finish. After each further thousand it sleeps for a
 * millisecond. If it goes on like that, it needs ever fewer readings, down to 15. */
static nanoseconds read_clock(clockid_t clock)
{
    static PER_THREAD nanoseconds last;
    static PER_THREAD unsigned spins;
    if (run->now != last)
        readings = spins = 0;
    if (++readings >= 1000 >> MIN(spins / 50, 6)) {
        readings = 0;
        let_others_finish(run->now + (spins++ ? MILLISECOND : 0), SPIN, thread_identity());
    }
    last = run->now;
    return reading_of(clock, last);
}

static struct timespec read_for(void *caller, clockid_t clock)
{
    struct timespec time;
    if (is_repeatable(caller))
        return timespec_of(read_clock(clock));
    NEXT(clock_gettime)(clock, &time);
    return time;
}

/* It is the run's time, as for `clock`. But a thread that asks again and again at one instant is
 * working until it has used so much, and from then on each answer grows by more than the last. */
static struct timespec processor_time(void)
{
    static PER_THREAD nanoseconds last, added, repeats;
    repeats = run->now == last ? repeats + 1 : 0;
    added += repeats > 16 ? repeats * MICROSECOND : 0;
    last = run->now;
    return timespec_of(last + added);
}

EXPORT int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (!IS_REPEATABLE || !time || !is_known(clock))
        return NEXT(clock_gettime)(clock, time);
    /* For the other clocks libc does not ask the kernel, so it too crashes at a bad address. */
    if (counts_work(clock) && kernel(SYS_clock_gettime, clock, time))
        return -1;
    *time = clock < 0 ? processor_time() : timespec_of(read_clock(clock));
    return 0;
}

static void set_usage(struct rusage *usage, struct timespec used)
{
    TIMESPEC_TO_TIMEVAL(&usage->ru_utime, &used);
    timerclear(&usage->ru_stime);
}

EXPORT int getrusage(__rusage_who_t who, struct rusage *usage)
{
    int result = NEXT(getrusage)(who, usage);
    if (!result && IS_REPEATABLE)
        set_usage(usage, who == RUSAGE_CHILDREN ? timespec_of(0) : processor_time());
    return result;
}

/* If we have no output to hand down, a child may never have had one. */
static bool has_closed_its_output(pid_t child)
{
    char path[32], target;
    KEEP_ERRNO;
    snprintf(path, sizeof path, "/proc/%d/fd/1", child);
    return !kernel(SYS_fcntl, STDOUT_FILENO, F_GETFD) && readlink(path, &target, 1) < 0;
}

EXPORT pid_t wait4(pid_t which, int *status, int options, struct rusage *usage)
{
    static PER_THREAD unsigned misses; /* An endless loop of these waits would starve all others. */
    pid_t child = NEXT(wait4)(which, status, options, usage);
    /* A parent that has read a child's output to the end must not race with the rest of its exit. */
    if (!child && which > 0 && misses < 1000 && IS_REPEATABLE && has_closed_its_output(which)) {
        misses++;
        let_others_finish(AT_ONCE, THREAD_START, 0);
        child = NEXT(wait4)(which, status, options, usage);
    }
    misses = child > 0 ? 0 : misses;
    if (child > 0 && usage && IS_REPEATABLE)
        set_usage(usage, timespec_of(0));
    return child;
}

EXPORT pid_t wait3(int *status, int how, struct rusage *use) { return wait4(-1, status, how, use); }
EXPORT pid_t waitpid(pid_t which, int *status, int how) { return wait4(which, status, how, NULL); }

EXPORT int clock_adjtime(clockid_t clock, struct timex *state)
{
    int result = NEXT(clock_adjtime)(clock, state);
    if (result >= 0 && clock == CLOCK_REALTIME && IS_REPEATABLE) {
        struct timespec now = timespec_of(read_clock(clock));
        nanoseconds unit = state->status & STA_NANO ? 1 : MICROSECOND;
        state->time = (struct timeval){now.tv_sec, now.tv_nsec / unit};
    }
    return result;
}

EXPORT int adjtimex(struct timex *state) { return clock_adjtime(CLOCK_REALTIME, state); }
ALIAS(ntp_adjtime, adjtimex);

EXPORT int ntp_gettimex(struct ntptimeval *time)
{
    struct timex state = {0};
    int result = adjtimex(&state);
    struct ntptimeval date = {state.time, state.maxerror, state.esterror, state.tai};
    memcpy(time, &date, offsetof(struct ntptimeval, __glibc_reserved1));
    return result;
}
ALIAS(ntp_gettime, ntp_gettimex);

/* libc's header says that `time` is never null, but the kernel allows it. */
EXPORT int read_time_of_day(struct timeval *time, void *zone) __asm__("gettimeofday");
EXPORT int read_time_of_day(struct timeval *time, void *zone)
{
    struct timespec now = read_for(CALLER, CLOCK_REALTIME);
    if (time)
        TIMESPEC_TO_TIMEVAL(time, &now);
    if (zone)
        *(struct timezone *)zone = (struct timezone){0};
    return 0;
}
ALIAS(__gettimeofday, gettimeofday);

EXPORT time_t time(time_t *copy)
{
    time_t seconds = read_for(CALLER, CLOCK_REALTIME).tv_sec;
    if (copy)
        *copy = seconds;
    return seconds;
}

EXPORT int timespec_get(struct timespec *time, int base)
{
    if (base != TIME_UTC)
        return NEXT(timespec_get)(time, base);
    *time = read_for(CALLER, CLOCK_REALTIME);
    return base;
}

EXPORT int ftime(struct timeb *time)
{
    struct timespec now = read_for(CALLER, CLOCK_REALTIME);
    *time = (struct timeb){now.tv_sec, now.tv_nsec / MILLISECOND};
    return 0;
}

EXPORT clock_t clock(void)
{
    struct timespec used = read_for(CALLER, CLOCK_PROCESS_CPUTIME_ID);
    return span_of(&used) / (SECOND / CLOCKS_PER_SEC);
}

EXPORT clock_t times(struct tms *used)
{
    if (!IS_REPEATABLE)
        return NEXT(times)(used);
    nanoseconds tick = SECOND / sysconf(_SC_CLK_TCK), now = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    if (used)
        *used = (struct tms){.tms_utime = now / tick};
    return reading_of(CLOCK_MONOTONIC, now) / tick;
}

EXPORT int sysinfo(struct sysinfo *facts)
{
    int result = NEXT(sysinfo)(facts);
    if (!result && IS_REPEATABLE)
        facts->uptime = reading_of(CLOCK_BOOTTIME, run->now) / SECOND;
    return result;
}
