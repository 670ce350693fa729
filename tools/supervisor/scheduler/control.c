/* What the scheduler cannot do to the table in Python: a quick search, and compare-and-swap.
 * table.py says what each function promises. */

#include "../../preload/clock/clock.h"

/* libc has no functions for these, and their numbers depend on the processor. */
EXPORT const int pyegl_system_calls[] = {SYS_futex, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo};

static bool comes_before(const struct entry *one, const struct entry *other)
{
    if (one->deadline != other->deadline)
        return one->deadline < other->deadline;
    return one->kind != other->kind ? one->kind < other->kind : one->order < other->order;
}

EXPORT int pyegl_first_entry(struct run *run, nanoseconds *held_until)
{
    struct entry *first = NULL;
    *held_until = 0;
    for (struct entry *entry = run->entries; entry < run->entries + run->entries_used; entry++) {
        if (entry->state != WAITING)
            continue;
        if (entry->held_until > *held_until)
            *held_until = entry->held_until;
        if (entry->deadline <= run->now + LONGEST_WAIT && (!first || comes_before(entry, first)))
            first = entry;
    }
    return first ? first - run->entries : -1;
}

EXPORT bool pyegl_swap_state(struct entry *entry, uint32_t old, uint32_t new)
{
    return atomic_compare_exchange_strong(&entry->state, &old, new);
}
