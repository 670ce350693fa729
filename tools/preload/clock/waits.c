/* A thread that waits for the run's clock.
 *
 * A sleep waits on its entry's futex. Any other wait is the real one that the program asked for,
 * with a limit that is far off. At the deadline, the scheduler's signal sets that limit to zero.
 * The call then ends with EINTR or, if libc tries it again, with a timeout.
 *
 * Even with a limit of zero, the kernel lets a thread sleep until the next timer interrupt. That is
 * no rest, so such a thread is counted as timing out, and the scheduler waits for it. */

#include "clock.h"

#define CHECK_INTERVAL (5 * SECOND) /* How often threads look whether the scheduler still lives */

/* Unlike pthread_cleanup_push, these handlers run at a longjmp too. */
EXPORT void _pthread_cleanup_push(struct _pthread_cleanup_buffer *, void (*)(void *), void *);
EXPORT void _pthread_cleanup_pop(struct _pthread_cleanup_buffer *, int runs_it);

/* The child of a vfork may be killed in a wait, and must leave none behind in its parent's list. */
static PER_THREAD struct wait *volatile innermost_waits[2];
#define innermost innermost_waits[is_vfork_child()]
static PER_THREAD _Atomic bool is_timing_out;

bool is_in_a_wait(void) { return innermost; }

static void count_timeout(void)
{
    struct wait *wait = innermost;
    bool is_so = wait && IS_OVER(wait) && !wait->takes_mutex;
    if (this_process)
        this_process->threads_timing_out += is_so - atomic_exchange(&is_timing_out, is_so);
}

/* A wait for a condition variable cannot be counted, since it may then truly rest, on its mutex.
 * It gets a limit below zero, with which libc does not ask the kernel. */
static void end_limit(struct wait *wait) { wait->limit.tv_sec = wait->takes_mutex ? -1 : 0; }

static void handle_wakeup(int number, siginfo_t *details, void *context)
{
    if (details->si_code != SI_WAKING) {
        forward_signal(number, details, context);
        return;
    }
    for (struct wait *wait = innermost; wait; wait = wait->outer)
        if (wait->entry && wait->entry->state == FIRED)
            end_limit(wait);
    count_timeout();
}

void init_waits(void)
{
    reserve_signal(WAKING_SIGNAL, handle_wakeup, SA_ONSTACK | SA_RESTART);
    is_timing_out = false;
    for (struct wait *wait = innermost; wait; wait = wait->outer) {
        wait->entry = NULL;
        wait->has_suspended_outer = false;
        end_limit(wait);
    }
}

static bool take_back(struct entry *entry)
{
    return entry && atomic_compare_exchange_strong(&entry->state, &(uint32_t){WAITING}, CLAIMED);
}

static void leave(void *argument)
{
    KEEP_ERRNO;
    struct wait *wait = argument;
    struct entry *entry = wait->entry;
    /* If the signal is on its way, it must not interrupt the program's next call. */
    if (entry && !take_back(entry) && entry->state == FIRED && entry->needs_signal) {
        wait->was_blocked |= mask_signal(SIG_UNBLOCK, WAKING_SIGNAL);
        for (nanoseconds end = real_now() + SECOND; !IS_OVER(wait) && real_now() < end;)
            kernel(SYS_sched_yield);
    }
    innermost = wait->outer;
    count_timeout();
    if (entry)
        free_entry(entry);
    if (wait->was_blocked)
        mask_signal(SIG_BLOCK, WAKING_SIGNAL);
    if (wait->has_suspended_outer)
        submit_entry(wait->outer->entry);
}

/* The entry is left for the caller to complete and submit. There is none if the wait is over. */
static void enter(struct wait *wait, nanoseconds deadline, enum kind kind, bool has_passed)
{
    static PER_THREAD pid_t last_child;
    KEEP_ERRNO;
    struct entry *entry = NULL;
    while (!has_passed && is_in_a_run() && !(entry = claim_entry(kind)))
        kernel(SYS_nanosleep, &(struct timespec){1}, NULL);
    if (is_vfork_child() && last_child != getpid()) {
        last_child = getpid();
        innermost = NULL;
    }
    *wait = (struct wait){{entry ? UINT32_MAX : 0}, entry, innermost, NEVER};
    _pthread_cleanup_push(&wait->cleanup, leave, wait);
    if (is_vfork_child()) /* libc's list is the parent's too. `end_wait` still runs the handler. */
        _pthread_cleanup_pop(&wait->cleanup, false);
    innermost = wait;
    if (wait->outer) {
        wait->outer->interrupted_at = MIN(wait->outer->interrupted_at, run->now);
        wait->has_suspended_outer = take_back(wait->outer->entry);
    }
    count_timeout();
    if (entry) {
        entry->deadline = deadline;
        entry->order = thread_identity();
    }
}

void begin_wait(struct wait *wait, nanoseconds deadline, enum awaited what)
{
    enter(wait, deadline, TIMEOUT, deadline <= run->now);
    wait->takes_mutex = what == CONDITION_VARIABLE;
    if (!wait->entry) {
        end_limit(wait);
        count_timeout();
    } else {
        if (what == EXTERNAL)
            wait->entry->held_until = real_now() + MIN(deadline - run->now, LONGEST_GRACE);
        wait->entry->needs_signal = true;
        wait->was_blocked = mask_signal(SIG_UNBLOCK, WAKING_SIGNAL);
        submit_entry(wait->entry);
    }
}

void end_wait(struct wait *wait) { _pthread_cleanup_pop(&wait->cleanup, true); }

/* Gives false after a signal handler. Threads check together, or many would never all sleep. */
static bool sleep_on(struct entry *entry)
{
    KEEP_ERRNO;
    while (entry->state == WAITING && has_scheduler()) {
        struct timespec rest = timespec_of(CHECK_INTERVAL - real_now() % CHECK_INTERVAL);
        if (kernel(SYS_futex, &entry->state, FUTEX_WAIT, WAITING, &rest) && errno == EINTR)
            return false;
    }
    return true;
}

void await_entry(struct entry *entry)
{
    submit_entry(entry);
    while (!sleep_on(entry))
        continue;
}

int sleep_until(nanoseconds deadline, struct timespec *left)
{
    struct wait wait;
    int cancel_type;
    bool has_come = true;
    pthread_testcancel();
    enter(&wait, deadline, TIMEOUT, deadline <= run->now);
    if (wait.entry) {
        submit_entry(wait.entry);
        pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, &cancel_type);
        has_come = sleep_on(wait.entry);
        pthread_setcanceltype(cancel_type, NULL);
    }
    end_wait(&wait);
    nanoseconds woken_at = MIN(wait.interrupted_at, run->now);
    struct timespec rest = timespec_of(deadline - MIN(deadline, woken_at));
    if (has_come && deadline > run->now) /* The run has ended. */
        return NEXT(clock_nanosleep)(CLOCK_MONOTONIC, 0, &rest, left);
    KEEP_ERRNO;
    return has_come ? 0 : store_time(left, rest) ? EFAULT : EINTR;
}

void let_others_finish(nanoseconds deadline, enum kind kind, uint64_t order)
{
    struct wait wait;
    enter(&wait, deadline, kind, false);
    if (wait.entry) {
        wait.entry->order = order;
        await_entry(wait.entry);
    }
    end_wait(&wait);
}
