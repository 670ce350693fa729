/* What the scheduler cannot do to the table in Python. */

#include "../../preload/clock/clock.h"

/* libc has no functions for these, and their numbers depend on the processor. */
EXPORT const int pyegl_system_calls[] = {SYS_futex, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo};

EXPORT bool pyegl_swap_state(struct entry *entry, uint32_t old, uint32_t new)
{
    return atomic_compare_exchange_strong(&entry->state, &old, new);
}
