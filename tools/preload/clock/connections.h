/* A connection to a window system. Times are replaced in its bytes, so it does not matter
 * which library speaks the protocol, or how the program loaded that library. */

#pragma once

#include "clock.h"

#define MAX_CONNECTIONS 64

struct connection {
    const struct protocol *_Atomic protocol;
    int socket, number;
    ino_t inode;
    pid_t server; /* As the scheduler knows it, or 0 */
    uint32_t last_input_time;
    bool has_committed, has_wakeup; /* These three are for Wayland. */
    uint32_t wakeup_id;
};

/* `send` and `receive` keep the promises of sendmsg and recvmsg. */
struct protocol {
    void (*begin)(struct connection *conn); /* Forgets the one that had its number before. */
    ssize_t (*send)(struct connection *conn, const struct msghdr *message, int flags);
    ssize_t (*receive)(struct connection *conn, struct msghdr *message, int flags);
};

extern const struct protocol wayland, x11;

extern struct connection connections[MAX_CONNECTIONS];

/* Whether its descriptor is still the socket that was connected. */
bool is_open(const struct connection *conn);
/* Gives the open connection with that descriptor, or NULL. */
struct connection *find_connection(int socket);
/* The time for an input event that is read now. It never goes back. */
uint32_t input_time(struct connection *conn, bool is_key_press);
/* Gives the protocol of the window system at that address, or NULL. */
const struct protocol *protocol_at(const struct sockaddr_un *address, socklen_t size);
/* Notes whether the program has connected it to something outside the run. */
void note_connection(int descriptor, bool is_external);
/* If it leads outside the run, the clock gives the answer time to come. */
void note_request(int descriptor);

/* ---- wayland.c, frames.c: these need connections_lock ---- */

/* A message is 32-bit words: the object, the size and opcode, and then the arguments. */
struct message { uint32_t object; uint16_t opcode, size; uint32_t arguments[]; };

#define DISPLAY_ID 1

/* Takes over a request for a frame callback or for feedback, and rewrites it. It may shrink. */
void intercept(struct connection *conn, struct message *request, uint32_t factory, bool feedback);
/* Makes the surface's events due at the next tick. */
void commit_frame_events(struct connection *conn, uint32_t surface, bool is_destroyed);
/* The most that `write_frame_event` may add to what is read now, in bytes. */
size_t room_for_frame_events(struct connection *conn);
/* The compositor has deleted this object. Writes the event that comes first. Gives its size. */
size_t write_frame_event(struct connection *conn, uint32_t object, struct message *event);
/* Asks for an event that means nothing, and sends along the descriptors of `carrier`. */
ssize_t send_wakeup(struct connection *conn, struct msghdr carrier);
