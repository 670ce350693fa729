/* Waits for another thread or process that have a time limit. */

#include "clock.h"

#include <aio.h>
#include <netdb.h>
#include <semaphore.h>

__attribute__((weak)) EXPORT int Py_IsInitialized(void);

EXPORT int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                  const struct timespec *time)
{
    if (!IS_REPEATABLE || !is_valid(time)) {
        /* pyegl may need Python's lock from a thread that waits for the clock, which must go on. */
        bool is_pythons = Py_IsInitialized
                       && library_at(CALLER).start == library_at(Py_IsInitialized).start;
        int change = pyegl_count_thread(-is_pythons);
        int result = NEXT(pthread_cond_timedwait)(condition, mutex, time);
        pyegl_count_thread(-change);
        return result;
    }
    /* The variable does not tell which clock it was given, but the two are decades apart. */
    bool is_date = span_of(time) >= reading_of(CLOCK_REALTIME, 0) / 2;
    nanoseconds deadline = run_time_of(is_date ? CLOCK_REALTIME : CLOCK_MONOTONIC, time);
    return WAIT(discount_reading(deadline), CONDITION_VARIABLE,
                NEXT(pthread_cond_timedwait)(condition, mutex, &wait.limit));
}

/* Defines a function whose last parameter, `time`, is a deadline on `clock` or else RELATIVE. */
#define TIMED(...) TIMED_FOR(INTERNAL, __VA_ARGS__)
#define TIMED_FOR(what, type, name, clock, parameters, ...) \
    EXPORT type name parameters \
    { \
        if (!IS_REPEATABLE || !is_valid(time) || !is_known(clock)) \
            return NEXT(name)(__VA_ARGS__, time); \
        nanoseconds deadline = discount_reading(run_time_of(clock, time)); \
        return WAIT(deadline, what, NEXT(name)(__VA_ARGS__, &wait.limit)); \
    }
#define TIME const struct timespec *time
#define ON_CLOCK clockid_t clock, TIME
#define DATE CLOCK_REALTIME

TIMED_FOR(CONDITION_VARIABLE, int, cnd_timedwait, DATE,
          (cnd_t *condition, mtx_t *mutex, TIME), condition, mutex)
TIMED_FOR(CONDITION_VARIABLE, int, pthread_cond_clockwait, clock,
          (pthread_cond_t *condition, pthread_mutex_t *mutex, ON_CLOCK), condition, mutex, clock)
TIMED(int, pthread_mutex_timedlock, DATE, (pthread_mutex_t *mutex, TIME), mutex)
TIMED(int, pthread_mutex_clocklock, clock, (pthread_mutex_t *mutex, ON_CLOCK), mutex, clock)
TIMED(int, pthread_rwlock_timedrdlock, DATE, (pthread_rwlock_t *lock, TIME), lock)
TIMED(int, pthread_rwlock_timedwrlock, DATE, (pthread_rwlock_t *lock, TIME), lock)
TIMED(int, pthread_rwlock_clockrdlock, clock, (pthread_rwlock_t *lock, ON_CLOCK), lock, clock)
TIMED(int, pthread_rwlock_clockwrlock, clock, (pthread_rwlock_t *lock, ON_CLOCK), lock, clock)
TIMED(int, pthread_timedjoin_np, DATE, (pthread_t id, void **value, TIME), id, value)
TIMED(int, pthread_clockjoin_np, clock, (pthread_t id, void **value, ON_CLOCK), id, value, clock)
TIMED(int, mtx_timedlock, DATE, (mtx_t *mutex, TIME), mutex)

TIMED(int, sem_timedwait, DATE, (sem_t *semaphore, TIME), semaphore)
TIMED(int, sem_clockwait, clock, (sem_t *semaphore, ON_CLOCK), semaphore, clock)
TIMED(int, semtimedop, RELATIVE, (int set, struct sembuf *ops, size_t count, TIME), set, ops, count)
TIMED(int, mq_timedsend, DATE, (mqd_t queue, const char *text, size_t size, unsigned rank, TIME),
      queue, text, size, rank)
TIMED(ssize_t, mq_timedreceive, DATE, (mqd_t queue, char *text, size_t size, unsigned *rank, TIME),
      queue, text, size, rank)
TIMED(int, aio_suspend, RELATIVE, (const struct aiocb *const list[], int count, TIME), list, count)
ALIAS(aio_suspend64, aio_suspend);
TIMED(int, sigtimedwait, RELATIVE, (const sigset_t *signals, siginfo_t *details, TIME),
      WITHOUT_RESERVED(signals), details)

EXPORT int gai_suspend(const struct gaicb *const list[], int count, TIME)
{
    __typeof__(&gai_suspend) next = find_in("libanl.so.1", "gai_suspend", CALLER);
    if (!IS_REPEATABLE || !is_valid(time))
        return next(list, count, time);
    nanoseconds deadline = after(time);
    int result = WAIT(deadline, EXTERNAL, next(list, count, &wait.limit));
    if (result == EAI_INTR && deadline <= run->now) /* WAIT knows only EINTR. */
        result = WAIT(deadline, EXTERNAL, next(list, count, &wait.limit));
    return result;
}
