/* Gives X11's input events the run's time.
 *
 * Programs quote those times in requests, such as a grab, and the server would refuse them as too
 * early or too late. So on the way out they become CurrentTime. Bytes pass one by one through a
 * small state machine, because a read or a write may end anywhere. */

#include "connections.h"

enum { REPLY = 1, KEY_PRESS = 2, LEAVE_NOTIFY = 8, GENERIC_EVENT = 35, QUERY_EXTENSION = 98 };
static const char xinput_name[] = "XInputExtension";

/* Where the time is, by opcode: selections, grabs and the focus. */
static const uint8_t time_in_request[] = {
    [22] = 12, [24] = 20, [26] = 20, [27] = 4, [30] = 8, [31] = 8, [32] = 4, [35] = 4, [42] = 8,
};
static const uint8_t time_in_xinput_request[] = {[49] = 8, [51] = 8, [52] = 4, [53] = 4};

struct stream {
    union { uint8_t bytes[32]; uint16_t halves[16]; uint32_t words[8]; } head;
    uint64_t position, length; /* The length is 0 until enough of the head has passed. */
    uint32_t count;            /* A request's number. Message 0 is the connection setup. */
    uint32_t time;
};

static struct x11_state {
    struct stream in, out;
    _Atomic int32_t xinput_query; /* The number of the request that asked for the opcode. */
    _Atomic uint8_t xinput;
} states[MAX_CONNECTIONS];

static uint32_t padded(uint32_t length) { return (length + 3) & ~3u; }

static uint64_t request_length(const struct stream *out)
{
    if (!out->count)
        return out->position < 12 ? 0
                                  : 12 + padded(out->head.halves[3]) + padded(out->head.halves[4]);
    if (out->position < 4)
        return 0;
    if (out->head.halves[1])
        return 4 * out->head.halves[1];
    return out->position < 8 ? 0 : 4 * (uint64_t)out->head.words[1]; /* BIG-REQUESTS */
}

static uint64_t answer_length(const struct stream *in)
{
    if (in->position < 8)
        return 0;
    if (!in->count)
        return 8 + 4 * in->head.halves[3];
    bool has_more = in->head.bytes[0] == REPLY || (in->head.bytes[0] & 0x7f) == GENERIC_EVENT;
    return 32 + (has_more ? 4 * (uint64_t)in->head.words[1] : 0);
}

static void edit_request(struct connection *conn, struct stream *out, uint8_t *byte)
{
    struct x11_state *state = &states[conn->number];
    uint8_t major = out->head.bytes[0], minor = out->head.bytes[1], place = 0;
    if (major < LENGTH(time_in_request))
        place = time_in_request[major];
    else if (major == state->xinput && minor < LENGTH(time_in_xinput_request))
        place = time_in_xinput_request[minor];
    if (place && out->position - place < 4 && *byte)
        *byte = 0;
    if (major == QUERY_EXTENSION && out->position == 8 + strlen(xinput_name) - 1
        && !memcmp(out->head.bytes + 8, xinput_name, strlen(xinput_name)))
        state->xinput_query = (uint16_t)out->count;
}

static void edit_answer(struct connection *conn, struct stream *in, uint8_t *byte)
{
    struct x11_state *state = &states[conn->number];
    uint8_t type = in->head.bytes[0] & 0x7f, place = 0;
    if (type >= KEY_PRESS && type <= LEAVE_NOTIFY)
        place = 4;
    else if (type == GENERIC_EVENT && in->head.bytes[1] == state->xinput)
        place = 12, type = in->head.halves[4]; /* XInput 2 has the same number for a key press. */
    if (place && in->position == place)
        in->time = input_time(conn, type == KEY_PRESS);
    if (place && in->position - place < 4)
        *byte = ((uint8_t *)&in->time)[in->position - place];
    if (in->head.bytes[0] == REPLY && in->position == 9
        && in->head.halves[1] == state->xinput_query) {
        state->xinput = *byte;
        state->xinput_query = -1;
    }
}

static void pass_part(struct connection *conn, struct stream *stream, uint8_t *next, uint8_t *end)
{
    bool is_request = stream != &states[conn->number].in;
    while (next < end) {
        uint64_t step = 1;
        if (stream->position < sizeof stream->head) {
            stream->head.bytes[stream->position] = *next;
            if (stream->count)
                (is_request ? edit_request : edit_answer)(conn, stream, next);
        } else if (stream->length) {
            step = MIN(stream->length - stream->position, (uint64_t)(end - next));
        }
        next += step, stream->position += step;
        if (!stream->length)
            stream->length = is_request ? request_length(stream) : answer_length(stream);
        if (stream->length && stream->position >= stream->length)
            *stream = (struct stream){.count = stream->count + 1};
    }
}

static void pass(struct connection *conn, struct stream *stream, const struct msghdr *message,
                 ssize_t size)
{
    for (size_t n = 0; n < message->msg_iovlen && size > 0; size -= message->msg_iov[n++].iov_len) {
        uint8_t *start = message->msg_iov[n].iov_base;
        pass_part(conn, stream, start, start + MIN(message->msg_iov[n].iov_len, (size_t)size));
    }
}

static ssize_t send_requests(struct connection *conn, const struct msghdr *message, int flags)
{
    /* A copy of the state edits it all, and the true state follows only what the kernel took. */
    struct stream *out = &states[conn->number].out, ahead = *out;
    pass(conn, &ahead, message, INT64_MAX);
    ssize_t size = NEXT(sendmsg)(conn->socket, message, flags);
    pass(conn, out, message, size);
    return size;
}

static ssize_t receive_answers(struct connection *conn, struct msghdr *message, int flags)
{
    ssize_t size = NEXT(recvmsg)(conn->socket, message, flags);
    pass(conn, &states[conn->number].in, message, size);
    return size;
}

static void begin(struct connection *conn)
{
    states[conn->number] = (struct x11_state){.xinput_query = -1};
}

const struct protocol x11 = {begin, send_requests, receive_answers};
