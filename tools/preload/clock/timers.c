/* Timers. The scheduler keeps their settings, and makes them expire.
 *
 * The program gets the kernel's own timerfds and POSIX timers, which we never arm. So dup, fork,
 * exec, read and poll treat them as ever. What is not the run's, or not valid, is the kernel's. */

#include "clock.h"

pthread_mutex_t timer_lock = PTHREAD_MUTEX_INITIALIZER;

/* Says whether the timer is one of the run's. If so, the setting is replaced by the old one. */
static bool exchange(enum kind request, enum kind timer, long id, struct itimerspec *setting)
{
    int64_t words[WORDS] = {timer, id, span_of(&setting->it_interval), span_of(&setting->it_value)};
    if (!is_in_a_run() || (timer == TIMERFD && !id) || !ask_scheduler(request, -1, words))
        return false;
    *setting = (struct itimerspec){timespec_of(words[2]), timespec_of(words[3])};
    return true;
}

static bool get(enum kind timer, long id, struct itimerspec *setting)
{
    time(NULL); /* It counts as a reading, so that a loop which waits for the end gets there. */
    return exchange(GET_TIMER, timer, id, setting);
}

static bool set(enum kind timer, long id, bool is_absolute, const struct itimerspec *new,
                struct itimerspec *old)
{
    if (!is_valid(&new->it_interval) || !is_valid(&new->it_value))
        return false;
    *old = *new;
    return exchange(is_absolute ? SET_TIMER_ABSOLUTE : SET_TIMER, timer, id, old);
}

/* Gives the result for a call that ends by storing this, unless `to` is NULL. */
static int store(struct itimerspec *to, struct itimerspec setting)
{
    return to && (store_time(&to->it_interval, setting.it_interval)
                  || store_time(&to->it_value, setting.it_value)) ? -1 : 0;
}

/* ---- alarm and setitimer ---- */

/* A timeval is laid out as a timespec is. Its microseconds are rounded up, so never to none. */
static int store_microseconds(struct itimerval *to, struct itimerspec setting)
{
    setting.it_value = timespec_of(span_of(&setting.it_value) + MICROSECOND - 1);
    setting.it_value.tv_nsec /= MICROSECOND;
    setting.it_interval.tv_nsec /= MICROSECOND;
    return store((struct itimerspec *)to, setting);
}

EXPORT int setitimer(__itimer_which_t which, const struct itimerval *new, struct itimerval *old)
{
    struct itimerspec setting = {0};
    if (!IS_REPEATABLE || (new && !(is_readable(&new->it_interval) && is_readable(&new->it_value))))
        return NEXT(setitimer)(which, new, old);
    if (new) {
        TIMEVAL_TO_TIMESPEC(&new->it_interval, &setting.it_interval);
        TIMEVAL_TO_TIMESPEC(&new->it_value, &setting.it_value);
    }
    if ((which == ITIMER_VIRTUAL || which == ITIMER_PROF) && span_of(&setting.it_value))
        report(PROCESSOR_TIMER);
    if (which != ITIMER_REAL || !set(INTERVAL_TIMER, 0, false, &setting, &setting))
        return NEXT(setitimer)(which, new, old);
    return store_microseconds(old, setting);
}

EXPORT int getitimer(__itimer_which_t which, struct itimerval *result)
{
    struct itimerspec setting = {0};
    if (which != ITIMER_REAL || !result || !IS_REPEATABLE || !get(INTERVAL_TIMER, 0, &setting))
        return NEXT(getitimer)(which, result);
    return store_microseconds(result, setting);
}

/* Linux rounds to the nearest second, but never to none. */
EXPORT unsigned alarm(unsigned seconds)
{
    struct itimerval old;
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {seconds}}, &old);
    struct timeval left = old.it_value;
    return left.tv_sec + (left.tv_usec >= 500000 || (left.tv_usec && !left.tv_sec));
}

EXPORT useconds_t ualarm(useconds_t value, useconds_t interval)
{
    struct itimerval old;
    if (setitimer(ITIMER_REAL, &(struct itimerval){{0, interval}, {0, value}}, &old))
        return -1;
    return old.it_value.tv_sec * 1000000 + old.it_value.tv_usec;
}

/* ---- POSIX timers ---- */

EXPORT int timer_create(clockid_t clock, struct sigevent *event, timer_t *id)
{
    pthread_mutex_lock(&timer_lock); /* The scheduler takes the newest for the one that we mean. */
    int result = NEXT(timer_create)(clock, event, id);
    if (!result && IS_REPEATABLE) {
        if (counts_work(clock))
            report(PROCESSOR_TIMER);
        else
            ASK(ADD_SIGNAL_TIMER, -1, (long)*id, reading_of(clock, 0));
    }
    pthread_mutex_unlock(&timer_lock);
    return result;
}

EXPORT int timer_settime(timer_t id, int how, const struct itimerspec *new, struct itimerspec *old)
{
    struct itimerspec setting;
    bool is_ours = set(SIGNAL_TIMER, (long)id, how & TIMER_ABSTIME, new, &setting);
    return is_ours ? store(old, setting) : NEXT(timer_settime)(id, how, new, old);
}

EXPORT int timer_gettime(timer_t id, struct itimerspec *result)
{
    struct itimerspec setting = {0};
    bool is_ours = result && get(SIGNAL_TIMER, (long)id, &setting);
    return is_ours ? store(result, setting) : NEXT(timer_gettime)(id, result);
}

EXPORT int timer_getoverrun(timer_t id)
{
    int64_t answer = is_in_a_run() ? ASK(GET_OVERRUNS, -1, SIGNAL_TIMER, (long)id) : 0;
    return answer ? answer - 1 : NEXT(timer_getoverrun)(id);
}

EXPORT int timer_delete(timer_t id)
{
    exchange(DELETE_TIMER, SIGNAL_TIMER, (long)id, &(struct itimerspec){0});
    return NEXT(timer_delete)(id);
}

/* ---- timerfds ---- */

long timerfd_mark(int descriptor)
{
    struct itimerspec real = {0};
    KEEP_ERRNO;
    if (is_in_a_run() && run->has_timerfds)
        kernel(SYS_timerfd_gettime, descriptor, &real);
    return real.it_interval.tv_sec < TIMERFD_MARK ? 0 : real.it_interval.tv_sec;
}

EXPORT int timerfd_create(clockid_t clock, int flags)
{
    int descriptor = NEXT(timerfd_create)(clock, flags);
    if (descriptor >= 0 && IS_REPEATABLE)
        ASK(ADD_TIMERFD, descriptor, descriptor, reading_of(clock, 0));
    return descriptor;
}

EXPORT int timerfd_settime(int file, int how, const struct itimerspec *new, struct itimerspec *old)
{
    struct itimerspec setting;
    bool is_ours = !(how & ~(TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET))
                && set(TIMERFD, timerfd_mark(file), how & TFD_TIMER_ABSTIME, new, &setting);
    return is_ours ? store(old, setting) : NEXT(timerfd_settime)(file, how, new, old);
}

EXPORT int timerfd_gettime(int file, struct itimerspec *result)
{
    struct itimerspec setting = {0};
    bool is_ours = result && get(TIMERFD, timerfd_mark(file), &setting);
    return is_ours ? store(result, setting) : NEXT(timerfd_gettime)(file, result);
}
