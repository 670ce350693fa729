/* Notices connections to the window system, whose traffic then goes through x11.c or wayland.c. */

#include "connections.h"

#include <sys/stat.h>

struct connection connections[MAX_CONNECTIONS];
pthread_mutex_t connections_lock = PTHREAD_MUTEX_INITIALIZER;

static ino_t inode_of(int descriptor)
{
    struct stat facts;
    KEEP_ERRNO;
    return kernel(SYS_fstat, descriptor, &facts) ? 0 : facts.st_ino;
}

bool is_open(const struct connection *conn)
{
    return conn->protocol && inode_of(conn->socket) == conn->inode;
}

/* Toolkits take a second press of a key at the very same time for an echo, and drop it. */
uint32_t input_time(struct connection *conn, bool is_key_press)
{
    uint32_t now = reading_of(CLOCK_MONOTONIC, run->now) / MILLISECOND;
    uint32_t earliest = conn->last_input_time + is_key_press;
    return conn->last_input_time = now > earliest ? now : earliest;
}

struct connection *find_connection(int socket)
{
    EACH(conn, connections)
        if (conn->protocol && conn->socket == socket && is_open(conn))
            return conn;
    return NULL;
}

static void add_connection(int socket, const struct protocol *protocol)
{
    pid_t server = ASK(protocol == &wayland ? ADD_COMPOSITOR : ADD_SERVER, socket);
    struct connection *conn = connections;
    pthread_mutex_lock(&connections_lock);
    while (conn < connections + MAX_CONNECTIONS && is_open(conn))
        conn++;
    if (conn < connections + MAX_CONNECTIONS) {
        *conn = (struct connection){NULL, socket, conn - connections, inode_of(socket), server};
        protocol->begin(conn);
        conn->protocol = protocol;
    } else {
        report(TOO_MANY_CONNECTIONS);
    }
    pthread_mutex_unlock(&connections_lock);
}

const struct protocol *protocol_at(const struct sockaddr_un *address, socklen_t size)
{
    char path[sizeof address->sun_path + 1] = "";
    if (address->sun_family == AF_UNIX)
        memcpy(path, address->sun_path, MIN(size - sizeof address->sun_family, sizeof path - 1));
    if (strstr(path + 1, "/.X11-unix/X")) /* The first byte of an abstract address is zero. */
        return &x11;
    const char *compositor = getenv("WAYLAND_DISPLAY"), *name = basename(path);
    bool is_named = compositor && *name && !strcmp(name, basename(compositor));
    return is_named || !strncmp(name, "wayland-", strlen("wayland-")) ? &wayland : NULL;
}

EXPORT int connect(int socket, __CONST_SOCKADDR_ARG address, socklen_t size)
{
    int result = SOCKET_CALL(socket, SO_SNDTIMEO, NEXT(connect)(socket, address, size),
                             address.__sockaddr__->sa_family == AF_UNIX ? EAGAIN : EINPROGRESS);
    KEEP_ERRNO;
    if ((result && errno != EINPROGRESS) || !is_in_a_run())
        return result;
    bool is_programs = is_repeatable(NULL);
    const struct protocol *protocol = protocol_at(address.__sockaddr_un__, size);
    /* pyegl's own connection to an X server is left alone. On Wayland it shares the program's. */
    if (protocol == &wayland || (protocol && is_programs))
        add_connection(socket, protocol);
    else if (protocol)
        ASK(ADD_SERVER, socket);
    note_connection(socket, is_programs && (result || leads_outside(socket)));
    note_request(socket);
    return result;
}

/* A compositor that starts a client may hand it a connection. */
__attribute__((constructor)) static void add_inherited_connection(void)
{
    const char *number = getenv("WAYLAND_SOCKET");
    if (number && is_in_a_run() && inode_of(atoi(number)))
        add_connection(atoi(number), &wayland);
}
