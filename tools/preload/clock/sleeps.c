/* Every way to sleep. libc's own functions call each other directly, so each needs its wrapper. */

#include "clock.h"

EXPORT int nanosleep(const struct timespec *span, struct timespec *left)
{
    if (!IS_REPEATABLE || !is_valid(span))
        return NEXT(nanosleep)(span, left);
    return result_of(sleep_until(after(span), left));
}
ALIAS(__nanosleep, nanosleep);

EXPORT int thrd_sleep(const struct timespec *span, struct timespec *left)
{
    if (!IS_REPEATABLE || !is_valid(span))
        return NEXT(thrd_sleep)(span, left);
    int error = sleep_until(after(span), left);
    return !error ? 0 : error == EINTR ? -1 : -2;
}

EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                           struct timespec *left)
{
    /* Not every clock can be slept on. For one that can, the kernel gets as far as the time. */
    if (!IS_REPEATABLE || !is_valid(time) || !is_known(clock)
        || NEXT(clock_nanosleep)(clock, flags, NULL, NULL) != EFAULT)
        return NEXT(clock_nanosleep)(clock, flags, time, left);
    if (flags & TIMER_ABSTIME)
        return sleep_until(run_time_of(clock, time), NULL);
    return sleep_until(after(time), left);
}

EXPORT int usleep(useconds_t microseconds)
{
    struct timespec span = timespec_of(microseconds * MICROSECOND);
    return IS_REPEATABLE ? nanosleep(&span, NULL) : NEXT(usleep)(microseconds);
}

EXPORT unsigned sleep(unsigned seconds)
{
    struct timespec left = {seconds};
    return (IS_REPEATABLE ? nanosleep : NEXT(nanosleep))(&left, &left) ? left.tv_sec : 0;
}
