/* Opening /dev/urandom or /dev/random gives a file of seeded bytes. */

#include "clock.h"

/* The file holds this much. For read() and for stdio it has no end. */
#define SIZE (4 << 20)
#define SEALS (F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE)

/* To seed a device that is written too would shift the numbers behind stored references. */
static bool gets_seeded(void *caller, const char *path, int access)
{
    bool is_device = path && (!strcmp(path, "/dev/urandom") || !strcmp(path, "/dev/random"));
    if (!is_device || !is_repeatable(caller))
        return false;
    if (access == O_RDWR)
        report(WRITABLE_RANDOM_DEVICE);
    return access == O_RDONLY;
}

static int open_seeded(void *caller, bool closes_on_exec)
{
    char bytes[4096];
    int file = memfd_create("pyegl-random", MFD_ALLOW_SEALING | (closes_on_exec ? MFD_CLOEXEC : 0));
    for (long done = 0; file >= 0 && done < SIZE; done += sizeof bytes) {
        fill_random(caller, bytes, sizeof bytes);
        kernel(SYS_pwrite64, file, bytes, sizeof bytes, done);
    }
    if (file >= 0)
        fcntl(file, F_ADD_SEALS, SEALS);
    return file;
}

static bool is_seeded(int file)
{
    char link[32], target[32] = "";
    KEEP_ERRNO;
    if (kernel(SYS_fcntl, file, F_GET_SEALS) != SEALS)
        return false;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, target, sizeof target - 1) > 0 && strstr(target, "pyegl-random");
}

EXPORT ssize_t read(int file, void *memory, size_t size)
{
    ssize_t count = RECEIVING(file, NEXT(read)(file, memory, size));
    if (count < 0 || (size_t)count == size || !IS_REPEATABLE || !is_seeded(file))
        return count;
    fill_random(CALLER, (char *)memory + count, size - count);
    return size;
}

FORTIFIED(ssize_t, __read_chk, (int file, void *memory, size_t size, size_t room),
          size, read(file, memory, size))

static ssize_t read_stream(void *file, char *to, size_t size) { return read((long)file, to, size); }
static int close_stream(void *file) { return close((long)file); }

/* An ordinary stream would read behind our back, and so come to the end of the file. */
EXPORT FILE *fdopen(int file, const char *mode)
{
    if (!IS_REPEATABLE || !is_seeded(file))
        return NEXT(fdopen)(file, mode);
    cookie_io_functions_t functions = {.read = read_stream, .close = close_stream};
    FILE *stream = fopencookie((void *)(long)file, mode, functions);
    if (stream)
        stream->_fileno = file; /* C++ streams read from the descriptor. */
    return stream;
}

__attribute__((constructor)) static void extend_standard_input(void)
{
    if (is_in_a_run() && is_seeded(STDIN_FILENO))
        stdin = fdopen(STDIN_FILENO, "r") ?: stdin;
}

#define OPENER(name, parameters, ...) \
    EXPORT int name parameters \
    { \
        va_list rest; \
        va_start(rest, flags); \
        mode_t mode = __OPEN_NEEDS_MODE(flags) ? va_arg(rest, mode_t) : 0; \
        va_end(rest); \
        if (gets_seeded(CALLER, path, flags & O_ACCMODE)) \
            return open_seeded(CALLER, flags & O_CLOEXEC); \
        return NEXT(name)(__VA_ARGS__, mode); \
    }

OPENER(open, (const char *path, int flags, ...), path, flags)
OPENER(openat, (int folder, const char *path, int flags, ...), folder, path, flags)

EXPORT FILE *fopen(const char *path, const char *mode)
{
    if (!gets_seeded(CALLER, path, strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY))
        return NEXT(fopen)(path, mode);
    int file = open_seeded(CALLER, strchr(mode, 'e'));
    return file < 0 ? NULL : fdopen(file, mode);
}

/* With 64 bits these are the same. Programs built with _FORTIFY_SOURCE call the last two. */
ALIAS(open64, open);
ALIAS(openat64, openat);
ALIAS(fopen64, fopen);
ALIAS(__open_2, open);
ALIAS(__open64_2, open);
