/* Reads and writes. A socket may have a timeout of its own, or lead to a server. */

#include "connections.h"

#include <termios.h>

#define POSTPONEMENT (1 << 30) /* In seconds */

EXPORT int setsockopt(int socket, int level, int option, const void *value, socklen_t size)
{
    if (level == SOL_SOCKET && IS_REPEATABLE) {
        run->has_socket_timeouts |= option == SO_RCVTIMEO || option == SO_SNDTIMEO;
        if (option == SO_TIMESTAMP || option == SO_TIMESTAMPNS || option == SO_TIMESTAMPING)
            report(SOCKET_TIMESTAMPS);
    }
    return NEXT(setsockopt)(socket, level, option, value, size);
}

/* With a VMIN of 1, the first byte ends a read before the timer has started: termios(3). */
EXPORT int tcsetattr(int terminal, int when, const struct termios *mode)
{
    int result = NEXT(tcsetattr)(terminal, when, mode);
    if (!result && !(mode->c_lflag & ICANON) && mode->c_cc[VTIME] && mode->c_cc[VMIN] != 1
        && IS_REPEATABLE)
        report(TERMINAL_TIMEOUT);
    return result;
}

/* Gives the timeout that the program has set, or 0, and makes the kernel's that much longer. */
static nanoseconds postpone_timeout(int socket, int option, time_t seconds)
{
    struct timeval limit = {0};
    KEEP_ERRNO;
    getsockopt(socket, SOL_SOCKET, option, &limit, &(socklen_t){sizeof limit});
    limit.tv_sec %= POSTPONEMENT; /* Another thread may be waiting on it too. */
    struct timeval longer = {limit.tv_sec + seconds, limit.tv_usec};
    if (timerisset(&limit))
        kernel(SYS_setsockopt, socket, SOL_SOCKET, option, &longer, sizeof longer);
    return limit.tv_sec * SECOND + limit.tv_usec * MICROSECOND;
}

bool begin_socket_wait(struct wait *wait, int socket, int option)
{
    if (option == SO_SNDTIMEO)
        note_request(socket);
    if (!is_repeatable(NULL) || !run->has_socket_timeouts)
        return false;
    nanoseconds timeout = postpone_timeout(socket, option, POSTPONEMENT);
    if (timeout)
        begin_wait(wait, run->now + timeout, leads_outside(socket) ? EXTERNAL : INTERNAL);
    return timeout;
}

void end_socket_wait(struct wait *wait, int socket, int option)
{
    end_wait(wait);
    postpone_timeout(socket, option, 0);
}

EXPORT ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
    struct connection *conn = find_connection(socket);
    if (!conn)
        return SENDING(socket, NEXT(sendmsg)(socket, message, flags));
    ssize_t size = conn->protocol->send(conn, message, flags);
    /* A program that sends a request and then looks for events must always find the same ones. */
    if (size > 0 && conn->server && is_repeatable(NULL))
        ASK(AWAIT_SERVER, -1, conn->server);
    return size;
}

EXPORT ssize_t writev(int socket, const struct iovec *parts, int count)
{
    struct msghdr message = {.msg_iov = (struct iovec *)parts, .msg_iovlen = count};
    if (find_connection(socket))
        return sendmsg(socket, &message, 0);
    return SENDING(socket, NEXT(writev)(socket, parts, count));
}

/* Defines a function that waits no longer than the timeout of its parameter `socket`. */
#define LIMITED(way, type, name, parameters, ...) \
    EXPORT type name parameters { return way(socket, NEXT(name)(socket, __VA_ARGS__)); }

LIMITED(SENDING, ssize_t, write, (int socket, const void *bytes, size_t size), bytes, size)
LIMITED(SENDING, ssize_t, send, (int socket, const void *bytes, size_t size, int flags),
        bytes, size, flags)
LIMITED(SENDING, ssize_t, sendto,
        (int socket, const void *bytes, size_t size, int flags, __CONST_SOCKADDR_ARG to,
         socklen_t to_size), bytes, size, flags, to, to_size)
LIMITED(SENDING, int, sendmmsg, (int socket, struct mmsghdr *list, unsigned count, int flags),
        list, count, flags)
LIMITED(RECEIVING, ssize_t, readv, (int socket, const struct iovec *parts, int count), parts, count)
LIMITED(RECEIVING, int, accept, (int socket, __SOCKADDR_ARG from, socklen_t *size), from, size)
LIMITED(RECEIVING, int, accept4, (int socket, __SOCKADDR_ARG from, socklen_t *size, int flags),
        from, size, flags)

EXPORT ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
    struct connection *conn = flags & MSG_PEEK ? NULL : find_connection(socket);
    return RECEIVING(socket, conn ? conn->protocol->receive(conn, message, flags)
                                  : NEXT(recvmsg)(socket, message, flags));
}

/* As in the kernel, `left` is looked at only after each message. */
EXPORT int recvmmsg(int socket, struct mmsghdr *list, unsigned count, int flags,
                    struct timespec *left)
{
    if (!IS_REPEATABLE || !count || (left && !is_valid(left)))
        return NEXT(recvmmsg)(socket, list, count, flags, left);
    nanoseconds deadline = left ? after(left) : NEVER;
    unsigned done = 0;
    while (RECEIVING(socket, NEXT(recvmmsg)(socket, list + done, 1, flags, NULL)) == 1) {
        store_time(left, time_until(deadline));
        if (++done == count || deadline <= run->now)
            break;
        flags |= flags & MSG_WAITFORONE ? MSG_DONTWAIT : 0;
    }
    return done ? (int)done : -1;
}

EXPORT ssize_t recvfrom(int socket, void *memory, size_t size, int flags, __SOCKADDR_ARG from,
                        socklen_t *from_size)
{
    struct msghdr message = {.msg_iov = &(struct iovec){memory, size}, .msg_iovlen = 1};
    if (!from_size && find_connection(socket))
        return recvmsg(socket, &message, flags);
    return RECEIVING(socket, NEXT(recvfrom)(socket, memory, size, flags, from, from_size));
}

EXPORT ssize_t recv(int socket, void *memory, size_t size, int flags)
{
    return recvfrom(socket, memory, size, flags, NULL, NULL);
}

FORTIFIED(ssize_t, __recv_chk, (int socket, void *memory, size_t size, size_t room, int flags),
          size, recv(socket, memory, size, flags))
FORTIFIED(ssize_t, __recvfrom_chk, (int socket, void *memory, size_t size, size_t room, int flags,
                                    __SOCKADDR_ARG from, socklen_t *from_size),
          size, recvfrom(socket, memory, size, flags, from, from_size))

/* The scheduler's copy must go too, or epoll and the compositor would take it to be open still. */
EXPORT int close(int descriptor)
{
    bool has_copy = timerfd_mark(descriptor) || find_connection(descriptor);
    note_connection(descriptor, false);
    int result = NEXT(close)(descriptor);
    if (has_copy)
        ASK(CLOSED, -1);
    return result;
}
