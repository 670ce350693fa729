/* The end of a frame, and Wayland's frame callbacks and presentation feedback, which come then.
 *
 * The compositor would send them at its next video frame, so it never sees these requests. It is
 * asked for an empty wl_region in their place, which keeps the object's id in use. When the event
 * is due, the scheduler destroys that region. The compositor answers with wl_display.delete_id,
 * which wakes the program however it waits, and we put the scheduler's event in front of it. */

#include "connections.h"

enum { CREATE_REGION = 1 };

/* Each pending event is an entry, which stays CLAIMED until its surface is committed. */
#define EACH_EVENT(entry, conn, wanted_state) \
    for (struct entry *entry = run->entries; entry < run->entries + run->entries_used; entry++) \
        if (entry->state == wanted_state && entry->kind == FRAME_EVENT \
            && &run->processes[entry->process] == this_process \
            && entry->words[SOCKET_INODE] == (int64_t)conn->inode)

/* The end of the present frame, which is always later than now. Frames follow each other evenly,
 * and are counted from the first tick so that rounding does not add up. */
static nanoseconds next_tick(void)
{
    __int128 first = run->first_tick, rate = run->millihertz;
    __int128 ticks = (run->now - first) * rate / (1000 * SECOND) + 1;
    return first + (ticks * 1000 * SECOND + rate - 1) / rate;
}

void intercept(struct connection *conn, struct message *request, uint32_t factory, bool is_feedback)
{
    uint32_t surface = is_feedback ? request->arguments[0] : request->object;
    uint32_t object = request->arguments[is_feedback];
    struct entry *entry = conn->has_wakeup && is_in_a_run() ? claim_entry(FRAME_EVENT) : NULL;
    if (!entry) {
        report(WAYLAND_NOT_FOLLOWED);
        return;
    }
    int64_t words[WORDS] = {conn->inode, object, conn->wakeup_id, surface, is_feedback};
    memcpy(entry->words, words, sizeof words);
    *request = (struct message){factory, CREATE_REGION, 12};
    request->arguments[0] = object;
}

void commit_frame_events(struct connection *conn, uint32_t surface, bool is_destroyed)
{
    EACH_EVENT(entry, conn, CLAIMED) {
        if (entry->words[SURFACE_ID] != surface)
            continue;
        entry->words[IS_DISCARDED] = is_destroyed;
        entry->deadline = next_tick();
        entry->thread = gettid();
        submit_entry(entry);
    }
}

/* Makes what this thread has committed due at `end`, and has the compositor send some event. */
static void end_wayland_frame(nanoseconds end)
{
    pthread_mutex_lock(&connections_lock);
    EACH(conn, connections) {
        if (!conn->has_wakeup || !is_open(conn))
            continue;
        EACH_EVENT(entry, conn, WAITING)
            if (end > run->now && entry->thread == gettid())
                entry->deadline = end;
        /* After a swap Mesa always gets some event, and es2gears_wayland sleeps until then. */
        if (conn->has_committed)
            send_wakeup(conn, (struct msghdr){0});
        conn->has_committed = false;
    }
    pthread_mutex_unlock(&connections_lock);
}

/* binding.py decides when, from what it reads in the table. */
EXPORT void pyegl_end_frame(nanoseconds end)
{
    if (!is_in_a_run())
        return;
    end_wayland_frame(end);
    /* It waits outside pyegl, so that a signal handler which runs meanwhile gets the run's time. */
    int depth = pyegl_real_time(0);
    pyegl_real_time(-depth);
    let_others_finish(end, END_OF_FRAME, thread_identity());
    pyegl_real_time(depth);
}

size_t room_for_frame_events(struct connection *conn)
{
    size_t room = 0;
    EACH_EVENT(entry, conn, WAITING) /* It may fire while we read. */
        room += LARGEST_FRAME_EVENT;
    EACH_EVENT(entry, conn, FIRED)
        room += LARGEST_FRAME_EVENT;
    return room;
}

size_t write_frame_event(struct connection *conn, uint32_t object, struct message *event)
{
    EACH_EVENT(entry, conn, FIRED) {
        if (entry->words[OBJECT_ID] != object)
            continue;
        size_t size = ((struct message *)entry->event)->size;
        memcpy(event, entry->event, size);
        free_entry(entry);
        return size;
    }
    return 0;
}
