/* Reads and writes. A socket may have a timeout of its own, or lead to a server. */

#include "connections.h"

EXPORT int setsockopt(int socket, int level, int option, const void *value, socklen_t size)
{
    if (level == SOL_SOCKET && IS_REPEATABLE) {
        run->has_socket_timeouts |= option == SO_RCVTIMEO || option == SO_SNDTIMEO;
        if (option == SO_TIMESTAMP || option == SO_TIMESTAMPNS || option == SO_TIMESTAMPING)
            report(SOCKET_TIMESTAMPS);
    }
    return NEXT(setsockopt)(socket, level, option, value, size);
}

bool socket_times_out(int socket, short event, int flags)
{
    if (!is_repeatable(NULL) || !run->has_socket_timeouts || flags & MSG_DONTWAIT)
        return false;
    struct timeval limit = {0};
    int error = errno, option = event == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO;
    getsockopt(socket, SOL_SOCKET, option, &limit, &(socklen_t){sizeof limit});
    errno = error;
    if (!timerisset(&limit) || fcntl(socket, F_GETFL) & O_NONBLOCK)
        return false;
    struct timespec span = {limit.tv_sec, limit.tv_usec * MICROSECOND};
    int ready = ppoll(&(struct pollfd){socket, event}, 1, &span, NULL);
    if (!ready)
        errno = EAGAIN;
    return ready <= 0;
}

static bool may_send(int socket, int flags)
{
    note_request(socket);
    return !socket_times_out(socket, POLLOUT, flags);
}

/* A socket that does not listen is refused at once. */
static bool may_accept(int socket)
{
    int is_listening = false;
    getsockopt(socket, SOL_SOCKET, SO_ACCEPTCONN, &is_listening, &(socklen_t){sizeof is_listening});
    return !is_listening || !socket_times_out(socket, POLLIN, 0);
}

EXPORT ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
    struct connection *conn = find_connection(socket);
    if (!may_send(socket, flags))
        return -1;
    if (!conn)
        return NEXT(sendmsg)(socket, message, flags);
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
    return may_send(socket, 0) ? NEXT(writev)(socket, parts, count) : -1;
}

/* Defines a function that waits no longer than the timeout of its parameter `socket`. */
#define LIMITED(type, name, may_go_on, parameters, ...) \
    EXPORT type name parameters { return may_go_on ? NEXT(name)(socket, __VA_ARGS__) : -1; }

LIMITED(ssize_t, write, may_send(socket, 0), (int socket, const void *bytes, size_t size),
        bytes, size)
LIMITED(ssize_t, send, may_send(socket, flags),
        (int socket, const void *bytes, size_t size, int flags), bytes, size, flags)
LIMITED(ssize_t, sendto, may_send(socket, flags),
        (int socket, const void *bytes, size_t size, int flags, __CONST_SOCKADDR_ARG to,
         socklen_t to_size), bytes, size, flags, to, to_size)
LIMITED(int, sendmmsg, may_send(socket, flags),
        (int socket, struct mmsghdr *list, unsigned count, int flags), list, count, flags)
LIMITED(ssize_t, readv, !socket_times_out(socket, POLLIN, 0),
        (int socket, const struct iovec *parts, int count), parts, count)
LIMITED(int, accept, may_accept(socket), (int socket, __SOCKADDR_ARG from, socklen_t *size),
        from, size)
LIMITED(int, accept4, may_accept(socket),
        (int socket, __SOCKADDR_ARG from, socklen_t *size, int flags), from, size, flags)

EXPORT ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
    struct connection *conn = flags & MSG_PEEK ? NULL : find_connection(socket);
    if (socket_times_out(socket, POLLIN, flags))
        return -1;
    return conn ? conn->protocol->receive(conn, message, flags)
                : NEXT(recvmsg)(socket, message, flags);
}

/* As in the kernel, `left` is looked at only after each message. */
EXPORT int recvmmsg(int socket, struct mmsghdr *list, unsigned count, int flags,
                    struct timespec *left)
{
    if (!IS_REPEATABLE || !count || (left && !is_valid(left)))
        return NEXT(recvmmsg)(socket, list, count, flags, left);
    nanoseconds deadline = left ? after(left) : NEVER;
    unsigned done = 0;
    while (!socket_times_out(socket, POLLIN, flags)
           && NEXT(recvmmsg)(socket, list + done, 1, flags, NULL) == 1) {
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
    if (socket_times_out(socket, POLLIN, flags))
        return -1;
    return NEXT(recvfrom)(socket, memory, size, flags, from, from_size);
}

EXPORT ssize_t recv(int socket, void *memory, size_t size, int flags)
{
    return recvfrom(socket, memory, size, flags, NULL, NULL);
}

/* Programs that were built with _FORTIFY_SOURCE call these two. */
EXPORT ssize_t __recvfrom_chk(int socket, void *memory, size_t size, size_t room, int flags,
                              __SOCKADDR_ARG from, socklen_t *from_size)
{
    CHECK_ROOM(size, room);
    return recvfrom(socket, memory, size, flags, from, from_size);
}

EXPORT ssize_t __recv_chk(int socket, void *memory, size_t size, size_t room, int flags)
{
    return __recvfrom_chk(socket, memory, size, room, flags, NULL, NULL);
}

/* The scheduler's copy must go too, or epoll and the compositor would take it to be open still. */
EXPORT int close(int descriptor)
{
    bool has_copy = timerfd_mark(descriptor) || find_connection(descriptor);
    note_connection(descriptor, false);
    int result = NEXT(close)(descriptor);
    if (has_copy && is_in_a_run())
        ASK(CLOSED, -1);
    return result;
}
