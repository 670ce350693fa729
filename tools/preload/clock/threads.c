/* Decides who gets the run's time, and who keeps the real one. */

#include "clock.h"

static PER_THREAD int real_depth;
static PER_THREAD bool is_real_for_good, is_counted, is_awaited;
static PER_THREAD uint64_t identity, threads_started;

bool is_repeatable(void *caller)
{
    return is_in_a_run() && !real_depth && !is_real_for_good && !keeps_real_time(caller);
}

EXPORT int pyegl_count_thread(int change)
{
    if (!change || is_counted == (change > 0) || is_real_for_good || !is_in_a_run())
        return 0;
    is_counted = change > 0;
    this_process->threads_in_pyegl += change;
    return change;
}

EXPORT int pyegl_real_time(int change)
{
    bool was_real = real_depth > 0;
    real_depth += change;
    pause_dispatch(real_depth > 0);
    pyegl_count_thread((real_depth > 0) - was_real);
    return real_depth;
}

uint64_t thread_identity(void)
{
    static _Atomic uint64_t unnamed; /* libc starts some threads without asking us. */
    if (!identity)
        identity = splitmix64(~++unnamed ^ splitmix64(this_process->serial));
    return identity;
}

void init_first_thread(void)
{
    identity = splitmix64(this_process->serial);
    threads_started = 0;
    is_counted = is_awaited = false;
    pause_dispatch(real_depth > 0);
    reset_random();
}

struct start {
    void *(*work)(void *), *argument;
    bool is_programs;
    uint64_t identity;
};

static void *begin_thread(void *note)
{
    struct start start = *(struct start *)note;
    identity = start.identity;
    is_real_for_good = !start.is_programs;
    is_awaited = start.is_programs;
    if (start.is_programs)
        start_dispatch();
    free(note);
    return start.work(start.argument);
}

/* The new thread runs first, and its parent goes on once the run is idle. Where several parents
 * wait, the latest goes on first, since it may be the child that another waits for. */
static int start_thread(pthread_t *thread, const pthread_attr_t *attributes, struct start start)
{
    if (!is_in_a_run())
        return NEXT(pthread_create)(thread, attributes, start.work, start.argument);
    struct start *note = malloc(sizeof start);
    if (!note)
        return EAGAIN;
    *note = start;
    uint64_t order = ~run->threads_started++;
    int error = NEXT(pthread_create)(thread, attributes, begin_thread, note);
    if (error)
        free(note);
    else if (start.is_programs)
        let_others_finish(AT_ONCE, THREAD_START, order);
    return error;
}

EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*work)(void *), void *argument)
{
    struct start start = {work, argument, IS_REPEATABLE};
    if (start.is_programs)
        start.identity = splitmix64(splitmix64(thread_identity()) + ++threads_started);
    return start_thread(thread, attributes, start);
}

/* In glibc it is a POSIX thread, whose int comes back in place of the pointer. */
EXPORT int thrd_create(thrd_t *thread, thrd_start_t work, void *argument)
{
    int error = start_thread(thread, NULL, (struct start){(void *)work, argument, IS_REPEATABLE});
    return !error ? thrd_success : error == ENOMEM ? thrd_nomem : thrd_error;
}

/* A new thread that yields is spinning, as OpenBLAS's do, and may be waiting for its parent. */
EXPORT int sched_yield(void)
{
    if (is_awaited && IS_REPEATABLE) {
        is_awaited = false;
        ASK(YIELDED, -1);
    }
    return NEXT(sched_yield)();
}
ALIAS(thrd_yield, sched_yield);
