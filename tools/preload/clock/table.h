/* The table that the processes of a run share with its scheduler. It is a file that starts as
 * zeros. layout.py has its fields, and the build makes layout.h from that.
 *
 * An entry is one thing that the scheduler owes a process: an answer, the end of a wait, or a
 * Wayland event. Its owner is the process that claimed it.
 *
 *     FREE -> CLAIMED      The owner has taken it, and fills it in. The scheduler passes it over.
 *     CLAIMED -> WAITING   The owner hands it in.
 *     WAITING -> CLAIMED   The wait has ended early, or a signal handler makes one of its own.
 *     WAITING -> FIRED     The scheduler has done its part.
 *     any -> FREE          The owner is done with it. The scheduler frees it if the owner has ended
 *                          or closed its connection. All its other fields are zeroed first.
 *
 * Invariants:
 *  1. Only the scheduler writes `now`. It never goes back, nor past a WAITING deadline.
 *  2. Requests are answered at once. Any other entry fires only while the run is idle, and is the
 *     first by (deadline, kind, order). None of these three depends on the speed of the machine.
 *  3. Each change of state that both sides may try is a compare-and-swap, so only one succeeds.
 *  4. The owner raises `changes` after each change, and before an entry is FREE. The scheduler
 *     fires only if that count has stood still since before it chose the entry.
 *  5. A thread has at most one WAITING wait, and nobody holds a lock on the table. So a thread that
 *     is stopped or killed holds up no other. */

#pragma once

#include <stdatomic.h>

#include "layout.h"

/* As a point in time, they count from the start of the run. */
typedef int64_t nanoseconds;
#define AT_ONCE INT64_MIN
