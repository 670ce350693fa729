/* Notices connections to the window system, and hands their traffic to x11.c and wayland.c. */

#include "links.h"

#include <stddef.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/un.h>

static struct link links[MOST_LINKS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

ino_t inode_of(int descriptor)
{
    struct stat facts;
    return kernel(SYS_fstat, descriptor, &facts) ? 0 : facts.st_ino;
}

bool is_open(const struct link *link)
{
    return link->protocol && inode_of(link->socket) == link->inode;
}

uint32_t milliseconds_at(moment when) { return reading_of(CLOCK_MONOTONIC, when) / MILLISECOND; }

/* Toolkits take a second press of a key at the very same time for an echo, and drop it. */
uint32_t input_time(struct link *link, bool is_key_press)
{
    uint32_t now = milliseconds_at(run->now), earliest = link->last_input_time + is_key_press;
    return link->last_input_time = now > earliest ? now : earliest;
}

static struct link *find(int socket)
{
    EACH(link, links)
        if (link->protocol && link->socket == socket && is_open(link))
            return link;
    return NULL;
}

void forget_links(void)
{
    lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    forget_frame_events();
}

static pid_t peer_of(int socket)
{
    struct ucred peer = {0};
    getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer});
    return peer.pid;
}

static bool is_watched(pid_t process)
{
    EACH(server, run->servers)
        if (*server == process)
            return true;
    return find_process(process);
}

/* Whether it is a connection whose other end may belong to a process that rest.c does not see. */
bool leads_outside(int descriptor)
{
    struct sockaddr_storage address;
    int error = errno;
    bool is_connected = !kernel(SYS_getpeername, descriptor, &address, &(socklen_t){sizeof address});
    pid_t peer = is_connected ? peer_of(descriptor) : 0;
    bool is_outside = is_connected && address.ss_family != AF_NETLINK && !find(descriptor)
                   && !(peer && is_watched(peer));
    errno = error;
    return is_outside;
}

static void watch(pid_t process)
{
    if (!process || is_watched(process))
        return;
    EACH(server, run->servers) {
        pid_t before = *server;
        if ((!before || is_gone(before)) && atomic_compare_exchange_strong(server, &before, process))
            return;
    }
}

static void add_link(int socket, const struct protocol *protocol)
{
    pthread_mutex_lock(&lock);
    EACH(link, links) {
        if (is_open(link))
            continue;
        *link = (struct link){NULL, socket, link - links, inode_of(socket), peer_of(socket)};
        protocol->begin(link);
        link->protocol = protocol;
        break;
    }
    pthread_mutex_unlock(&lock);
}

static const struct protocol *protocol_at(const struct sockaddr_un *address, socklen_t size)
{
    char path[sizeof address->sun_path + 1] = "";
    memcpy(path, address->sun_path, LESSER(size - offsetof(struct sockaddr_un, sun_path), sizeof path - 1));
    if (strstr(path + 1, "/.X11-unix/X")) /* The first byte of an abstract address is zero. */
        return &x11;
    const char *compositor = getenv("WAYLAND_DISPLAY"), *name = basename(path);
    bool is_named = compositor && *name && !strcmp(name, basename(compositor));
    return is_named || !strncmp(name, "wayland-", strlen("wayland-")) ? &wayland : NULL;
}

EXPORT int connect(int socket, __CONST_SOCKADDR_ARG address, socklen_t size)
{
    if (NEXT(connect)(socket, address, size))
        return -1;
    if (!is_in_a_run() || address.__sockaddr__->sa_family != AF_UNIX)
        return 0;
    const struct protocol *protocol = protocol_at(address.__sockaddr_un__, size);
    if (protocol)
        watch(peer_of(socket));
    /* pyegl's own connection to an X server is left alone. On Wayland it shares the program's. */
    if (protocol == &wayland || (protocol && is_repeatable(NULL)))
        add_link(socket, protocol);
    return 0;
}

EXPORT ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
    struct link *link = find(socket);
    if (!link)
        return NEXT(sendmsg)(socket, message, flags);
    ssize_t size = link->protocol->send(link, message, flags);
    if (size > 0 && is_repeatable(NULL))
        await_server(link->server);
    return size;
}

EXPORT ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
    struct link *link = flags & MSG_PEEK ? NULL : find(socket);
    return link ? link->protocol->receive(link, message, flags) : NEXT(recvmsg)(socket, message, flags);
}

/* libxcb uses these two as well. */
EXPORT ssize_t writev(int socket, const struct iovec *parts, int count)
{
    struct msghdr message = {.msg_iov = (struct iovec *)parts, .msg_iovlen = count};
    return find(socket) ? sendmsg(socket, &message, 0) : NEXT(writev)(socket, parts, count);
}

EXPORT ssize_t recv(int socket, void *memory, size_t size, int flags)
{
    struct msghdr message = {.msg_iov = &(struct iovec){memory, size}, .msg_iovlen = 1};
    return find(socket) ? recvmsg(socket, &message, flags) : NEXT(recv)(socket, memory, size, flags);
}
