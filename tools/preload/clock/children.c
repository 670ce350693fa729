/* Tells the scheduler of each program that is about to start. It sees any child on real time that
 * lasts, but would miss one that is soon over. */

#include "clock.h"

#include <spawn.h>

#define IN_PATH (getenv("PATH") ?: "/bin:/usr/bin")

/* The path starts from the descriptor `folder`, or from one of the folders in `search`. */
static void announce(int folder, const char *path, const char *search, char *const *variables)
{
    bool has_library = false, has_table = false;
    if (!path || !is_repeatable(NULL))
        return;
    for (; variables && *variables; variables++) {
        has_library |= strstr(*variables, "LD_PRELOAD=") && strstr(*variables, "libpyegl-clock");
        has_table |= strstr(*variables, "PYEGL_CLOCK=") == *variables;
    }
    size_t place = run->changes++ % LENGTH(run->programs);
    snprintf(run->programs[place], sizeof *run->programs, "%s\n%s", path, search);
    ASK(STARTING, -1, place, folder, has_library && has_table);
}

EXPORT int execveat(int folder, const char *path, char *const args[], char *const env[], int flags)
{
    announce(folder, path, "", env);
    return kernel(SYS_execveat, folder, path, args, env, flags);
}

/* Defines a function that starts a program. `program` has the arguments of `announce`. */
#define STARTER(type, name, program, parameters, ...) \
    EXPORT type name parameters \
    { \
        announce program; \
        return NEXT(name)(__VA_ARGS__); \
    }
#define LISTS char *const args[], char *const env[]
#define SPAWNER(name, search) \
    STARTER(int, name, (AT_FDCWD, path, search, env), \
            (pid_t *id, const char *path, const posix_spawn_file_actions_t *actions, \
             const posix_spawnattr_t *settings, LISTS), id, path, actions, settings, args, env)
#define SHELL (AT_FDCWD, "/bin/sh", "", environ)

STARTER(int, execve, (AT_FDCWD, path, "", env), (const char *path, LISTS), path, args, env)
STARTER(int, execvpe, (AT_FDCWD, path, IN_PATH, env), (const char *path, LISTS), path, args, env)
STARTER(int, fexecve, (file, "", "", env), (int file, LISTS), file, args, env)
STARTER(int, system, SHELL, (const char *command), command)
STARTER(FILE *, popen, SHELL, (const char *command, const char *mode), command, mode)
SPAWNER(posix_spawn, "")
SPAWNER(posix_spawnp, IN_PATH)

EXPORT int execv(const char *path, char *const args[]) { return execve(path, args, environ); }
EXPORT int execvp(const char *path, char *const args[]) { return execvpe(path, args, environ); }

/* libc's own would not come through the functions above. */
#define LISTER(name, call) \
    EXPORT int name(const char *path, const char *first, ...) \
    { \
        va_list rest; \
        size_t count = 1; \
        for (va_start(rest, first); first && va_arg(rest, char *);) \
            count++; \
        va_end(rest); \
        char *args[count + 1]; \
        args[0] = (char *)first; \
        va_start(rest, first); \
        for (size_t n = 1; args[n - 1]; n++) \
            args[n] = va_arg(rest, char *); \
        int result = call; \
        va_end(rest); \
        return result; \
    }

LISTER(execl, execv(path, args))
LISTER(execlp, execvp(path, args))
LISTER(execle, execve(path, args, va_arg(rest, char **)))
