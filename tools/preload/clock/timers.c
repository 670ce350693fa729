/* Timers. The scheduler keeps their settings, and makes them expire.
 *
 * The program gets the kernel's own timerfds and POSIX timers, which we never arm. So dup, fork,
 * exec, read and poll treat them as ever. What is not the run's, or not valid, is the kernel's. */

#include "clock.h"

pthread_mutex_t timer_lock = PTHREAD_MUTEX_INITIALIZER;

enum { NOT_OURS = 1 };
#define NO_SETTING (&(struct itimerspec){0})

/* Gives what the call must return, or NOT_OURS. An itimerval is laid out as an itimerspec is. */
static int exchange(enum kind request, enum kind timer, long id, const void *given, void *wanted)
{
    const struct itimerspec *new = given;
    struct itimerspec *old = wanted, setting;
    int64_t words[WORDS] = {timer, id};
    if (!is_in_a_run() || (timer == TIMERFD && !id) || (request == GET_TIMER && !old)
        || !is_readable(&new->it_interval) || !is_readable(&new->it_value))
        return NOT_OURS;
    if (request == GET_TIMER)
        time(NULL); /* It counts as a reading, so that a loop which waits for the end gets there. */
    memcpy(&words[2], new, sizeof setting);
    if (!ask_scheduler(request, -1, words))
        return NOT_OURS;
    memcpy(&setting, &words[2], sizeof setting);
    if (!old)
        return 0;
    return store_time(&old->it_interval, setting.it_interval)
        ?: store_time(&old->it_value, setting.it_value);
}

/* ---- alarm and setitimer ---- */

EXPORT int setitimer(__itimer_which_t which, const struct itimerval *new, struct itimerval *old)
{
    int result = NOT_OURS;
    if (which == ITIMER_REAL && IS_REPEATABLE)
        result = exchange(SET_TIMER, INTERVAL_TIMER, 0, new ?: &(struct itimerval){0}, old);
    if (result == NOT_OURS)
        result = NEXT(setitimer)(which, new, old);
    if (!result && which != ITIMER_REAL && new && timerisset(&new->it_value) && IS_REPEATABLE)
        report(PROCESSOR_TIMER);
    return result;
}

EXPORT int getitimer(__itimer_which_t which, struct itimerval *setting)
{
    bool is_ours = which == ITIMER_REAL && IS_REPEATABLE;
    int result = is_ours ? exchange(GET_TIMER, INTERVAL_TIMER, 0, NO_SETTING, setting) : NOT_OURS;
    return result == NOT_OURS ? NEXT(getitimer)(which, setting) : result;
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
    enum kind request = how & TIMER_ABSTIME ? SET_TIMER_ABSOLUTE : SET_TIMER;
    int result = exchange(request, SIGNAL_TIMER, (long)id, new, old);
    return result == NOT_OURS ? NEXT(timer_settime)(id, how, new, old) : result;
}

EXPORT int timer_gettime(timer_t id, struct itimerspec *setting)
{
    int result = exchange(GET_TIMER, SIGNAL_TIMER, (long)id, NO_SETTING, setting);
    return result == NOT_OURS ? NEXT(timer_gettime)(id, setting) : result;
}

EXPORT int timer_getoverrun(timer_t id)
{
    int64_t answer = ASK(GET_OVERRUNS, -1, SIGNAL_TIMER, (long)id);
    return answer ? answer - 1 : NEXT(timer_getoverrun)(id);
}

EXPORT int timer_delete(timer_t id)
{
    exchange(DELETE_TIMER, SIGNAL_TIMER, (long)id, NO_SETTING, NULL);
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
    enum kind request = how & TFD_TIMER_ABSTIME ? SET_TIMER_ABSOLUTE : SET_TIMER;
    bool is_refused = how & ~(TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET);
    int result = is_refused ? NOT_OURS : exchange(request, TIMERFD, timerfd_mark(file), new, old);
    return result == NOT_OURS ? NEXT(timerfd_settime)(file, how, new, old) : result;
}

EXPORT int timerfd_gettime(int file, struct itimerspec *setting)
{
    int result = exchange(GET_TIMER, TIMERFD, timerfd_mark(file), NO_SETTING, setting);
    return result == NOT_OURS ? NEXT(timerfd_gettime)(file, setting) : result;
}
