/* Follows a Wayland connection far enough to know which messages carry a time. */

#include "connections.h"

enum interface {
    OTHER, DISPLAY, REGISTRY, COMPOSITOR, SURFACE, PRESENTATION,
    SEAT, POINTER, KEYBOARD, TOUCH, RELATIVE_POINTERS, RELATIVE_POINTER,
};
enum { SYNC = 0, BIND = 0, DESTROY = 0, FRAME = 3, COMMIT = 6, FEEDBACK = 1 }; /* Requests */
enum { DELETE_ID = 1, KEY = 3 }; /* Events */
enum { BUFFER = 4096, HEAD = 24 /* Every time lies within this many bytes of its message. */ };

static const struct { const char *name; enum interface kind; } globals[] = {
    {"wl_compositor", COMPOSITOR},
    {"wl_seat", SEAT},
    {"wp_presentation", PRESENTATION},
    {"zwp_relative_pointer_manager_v1", RELATIVE_POINTERS},
};

/* Requests whose first argument is a new object. */
static const struct { enum interface parent; int opcode; enum interface child; } constructors[] = {
    {DISPLAY, 1, REGISTRY}, {COMPOSITOR, 0, SURFACE}, {RELATIVE_POINTERS, 1, RELATIVE_POINTER},
    {SEAT, 0, POINTER},     {SEAT, 1, KEYBOARD},      {SEAT, 2, TOUCH},
};

static const struct { enum interface kind; int opcode, argument; } timed_events[] = {
    {POINTER, 2, 0} /* motion */, {POINTER, 3, 1} /* button */,
    {POINTER, 4, 0} /* axis */,   {POINTER, 7, 0} /* axis_stop */,
    {TOUCH, 0, 1} /* down */,     {TOUCH, 1, 1} /* up */,
    {TOUCH, 2, 0} /* motion */,   {KEYBOARD, KEY, 1},
};

static struct wayland_state {
    uint8_t kinds[1 << 16]; /* By id. A client takes the lowest that are free. */
    uint32_t compositor;
    _Alignas(4) char unsent[1 << 16]; /* The start of a request. The largest one fits. */
    size_t unsent_size;
    size_t rest; /* What is still to come of a message whose head has passed. */
} states[MAX_CONNECTIONS];

static enum interface kind_of(const struct wayland_state *state, uint32_t object)
{
    return object < LENGTH(state->kinds) ? state->kinds[object] : OTHER;
}

static void note(struct wayland_state *state, uint32_t object, enum interface kind)
{
    if (object < LENGTH(state->kinds))
        state->kinds[object] = kind;
    else
        report(WAYLAND_NOT_FOLLOWED);
    if (kind == COMPOSITOR)
        state->compositor = object;
}

static void edit_request(struct connection *conn, struct message *request)
{
    struct wayland_state *state = &states[conn->number];
    enum interface kind = kind_of(state, request->object);
    int opcode = request->opcode;
    if (kind == DISPLAY && opcode == SYNC && !conn->wakeup_id)
        conn->wakeup_id = request->arguments[0];
    EACH(constructor, constructors)
        if (constructor->parent == kind && constructor->opcode == opcode)
            note(state, request->arguments[0], constructor->child);
    if (kind == REGISTRY && opcode == BIND) { /* A number, a name, a version and the id */
        EACH(global, globals)
            if (!strcmp(global->name, (char *)&request->arguments[2]))
                note(state, request->arguments[request->size / 4 - 3], global->kind);
    } else if ((kind == SURFACE && opcode == FRAME)
               || (kind == PRESENTATION && opcode == FEEDBACK)) {
        intercept(conn, request, state->compositor, kind == PRESENTATION);
    } else if (kind == SURFACE && (opcode == COMMIT || opcode == DESTROY)) {
        conn->has_committed = true;
        commit_frame_events(conn, request->object, opcode == DESTROY);
    }
}

static void edit_event(struct connection *conn, struct message *event)
{
    enum interface kind = kind_of(&states[conn->number], event->object);
    bool is_key_press = kind == KEYBOARD && event->opcode == KEY && event->arguments[3];
    EACH(timed, timed_events)
        if (timed->kind == kind && timed->opcode == event->opcode)
            event->arguments[timed->argument] = input_time(conn, is_key_press);
    if (kind == RELATIVE_POINTER) {
        uint64_t microseconds = reading_of(CLOCK_MONOTONIC, run->now) / MICROSECOND;
        event->arguments[0] = microseconds >> 32, event->arguments[1] = microseconds;
    }
}

/* Copies between the parts of a message and one buffer, as far as both reach. */
static size_t copy(const struct msghdr *message, char *bytes, size_t size, bool into_message)
{
    size_t done = 0;
    for (size_t n = 0; n < message->msg_iovlen && done < size; n++) {
        void *part = message->msg_iov[n].iov_base;
        size_t step = MIN(message->msg_iov[n].iov_len, size - done);
        memcpy(into_message ? part : bytes + done, into_message ? bytes + done : part, step);
        done += step;
    }
    return done;
}

/* If part of a message were left over, a request of ours might land in the middle of it. */
static ssize_t send_whole(int socket, struct msghdr message, void *bytes, size_t size)
{
    struct iovec rest = {bytes, size};
    message.msg_iov = &rest, message.msg_iovlen = 1;
    while (rest.iov_len) {
        long sent = kernel(SYS_sendmsg, socket, &message, MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0) {
            rest = (struct iovec){(char *)rest.iov_base + sent, rest.iov_len - sent};
            message.msg_control = NULL, message.msg_controllen = 0;
        } else if (errno == EAGAIN) {
            kernel(SYS_ppoll, &(struct pollfd){socket, POLLOUT, 0}, 1L, NULL, NULL, 0L);
        } else if (errno != EINTR) {
            return -1;
        }
    }
    return size;
}

/* A wakeup ends the program's wait, and makes the compositor send all that it has put by. It takes
 * an id that the program will not use: that of its first sync, whose deletion we never pass on. */
ssize_t send_wakeup(struct connection *conn, struct msghdr carrier)
{
    uint32_t request[] = {DISPLAY_ID, 12 << 16 | SYNC, conn->wakeup_id};
    return send_whole(conn->socket, carrier, request, sizeof request);
}

/* Only whole requests are sent on. libwayland writes a single byte when it has many descriptors. */
static ssize_t send_requests(struct connection *conn, const struct msghdr *message, int flags)
{
    struct wayland_state *state = &states[conn->number];
    if (flags & MSG_DONTWAIT && !poll(&(struct pollfd){conn->socket, POLLOUT}, 1, 0)) {
        errno = EAGAIN;
        return -1;
    }
    pthread_mutex_lock(&connections_lock);
    char *bytes = state->unsent;
    size_t added = copy(message, bytes + state->unsent_size,
                        sizeof state->unsent - state->unsent_size, false);
    size_t size = state->unsent_size + added, taken = 0, kept = 0, step = sizeof(struct message);
    for (; size - taken >= sizeof(struct message); taken += step) {
        struct message *request = (void *)(bytes + taken);
        if ((step = request->size) < sizeof *request || step > size - taken)
            break;
        edit_request(conn, request);
        size_t new_size = request->size;
        memmove(bytes + kept, request, new_size);
        kept += new_size;
    }
    bool needs_carrier = !kept && message->msg_controllen;
    if (!kept && (step < sizeof(struct message) || (needs_carrier && !conn->has_wakeup))) {
        report(WAYLAND_NOT_FOLLOWED);
        conn->protocol = NULL;
        taken = kept = size;
    }
    ssize_t sent = !kept && needs_carrier ? send_wakeup(conn, *message)
                                          : send_whole(conn->socket, *message, bytes, kept);
    state->unsent_size = size - taken;
    memmove(bytes, bytes + taken, size - taken);
    pthread_mutex_unlock(&connections_lock);
    return sent < 0 ? -1 : (ssize_t)added;
}

/* Says whether the event must be left out. libwayland 1.24 waits on until it has dispatched one, so
 * a wakeup becomes the only event that does nothing: that the display's own id is free. */
static bool hide_wakeup(struct connection *conn, struct message *event)
{
    if (conn->has_wakeup && event->object == conn->wakeup_id) {
        *event = (struct message){DISPLAY_ID, DELETE_ID, event->size};
        event->arguments[0] = DISPLAY_ID;
        return false;
    }
    bool is_hidden = event->object == DISPLAY_ID && event->opcode == DELETE_ID
                  && event->arguments[0] == conn->wakeup_id;
    conn->has_wakeup |= is_hidden;
    return is_hidden;
}

/* How many of these bytes can be taken without cutting through the head of a message. */
static size_t clean_cut(const char *bytes, size_t size, size_t position)
{
    while (position < size) {
        const struct message *event = (void *)(bytes + position);
        if (size - position < sizeof *event || size - position < MIN(event->size, (size_t)HEAD))
            return position;
        position += event->size < sizeof *event ? size : event->size;
    }
    return size;
}

static size_t edit_events(struct connection *conn, char *in, size_t size, char *out)
{
    struct wayland_state *state = &states[conn->number];
    size_t written = 0;
    for (size_t position = 0, step; position < size; position += step) {
        struct message *event = (void *)(in + position);
        if (!state->rest && hide_wakeup(conn, event)) {
            step = event->size;
            continue;
        }
        if (!state->rest) {
            state->rest = event->size < sizeof *event ? size : event->size;
            edit_event(conn, event);
            if (event->object == DISPLAY_ID && event->opcode == DELETE_ID
                && event->arguments[0] != DISPLAY_ID) {
                note(state, event->arguments[0], OTHER);
                written += write_frame_event(conn, event->arguments[0], (void *)(out + written));
            }
        }
        step = MIN(state->rest, size - position);
        memcpy(out + written, event, step);
        state->rest -= step, written += step;
    }
    return written;
}

static ssize_t receive_events(struct connection *conn, struct msghdr *message, int flags)
{
    static _Alignas(4) char in[BUFFER], out[BUFFER];
    /* If the caller wants to wait, that happens here, outside the lock. */
    if (NEXT(recv)(conn->socket, &(char){0}, 1, flags | MSG_PEEK) < 0)
        return -1;

    pthread_mutex_lock(&connections_lock);
    size_t room = 0, reserve = room_for_frame_events(conn);
    for (size_t n = 0; n < message->msg_iovlen; n++)
        room = MIN(room + message->msg_iov[n].iov_len, (size_t)BUFFER);
    /* At most, each delete_id of 12 bytes grows to 48. */
    room = (room - MIN(reserve, room - room / 4)) & ~3ul;
    long size = kernel(SYS_recvfrom, conn->socket, in, room, MSG_PEEK | MSG_DONTWAIT, NULL, NULL);
    if (size > 0 && !(size = clean_cut(in, size & ~3l, states[conn->number].rest)))
        errno = EAGAIN, size = -1;
    if (size > 0) {
        struct msghdr ours = *message;
        ours.msg_iov = &(struct iovec){in, size}, ours.msg_iovlen = 1;
        size = kernel(SYS_recvmsg, conn->socket, &ours, flags);
        message->msg_controllen = ours.msg_controllen, message->msg_flags = ours.msg_flags;
    }
    if (size > 0 && !(size = copy(message, out, edit_events(conn, in, size, out), true)))
        errno = EAGAIN, size = -1;
    pthread_mutex_unlock(&connections_lock);
    return size;
}

static void begin(struct connection *conn)
{
    memset(&states[conn->number], 0, sizeof *states);
    note(&states[conn->number], DISPLAY_ID, DISPLAY);
}

const struct protocol wayland = {begin, send_requests, receive_events};
