/* Qt reads X11's events in a thread of their own, which races with the thread that uses them.
 * So an event that was waited for is handed over only once all other threads are at rest. */

#include "clock.h"

EXPORT void *xcb_wait_for_event(void *connection)
{
    static __typeof__(&xcb_wait_for_event) _Atomic in_xcb;
    if (!in_xcb)
        in_xcb = find_in("libxcb.so.1", "xcb_wait_for_event", CALLER);
    void *event = in_xcb(connection);
    if (event && IS_REPEATABLE)
        let_others_finish(run->now, TIMEOUT);
    return event;
}
