/* Tells the scheduler of each program that is about to start. It sees any child on real time that
 * lasts, but would miss one that is soon over. */

#include "clock.h"

#include <spawn.h>

static void announce_program(const char *path, char *const *variables)
{
    bool has_library = false, has_table = false;
    char folder[1024] = "";
    if (!path || !is_repeatable(NULL))
        return;
    for (; variables && *variables; variables++) {
        has_library |= strstr(*variables, "LD_PRELOAD=") && strstr(*variables, "libpyegl-clock");
        has_table |= strstr(*variables, "PYEGL_CLOCK=") == *variables;
    }
    size_t place = run->changes++ % LENGTH(run->programs);
    kernel(SYS_getcwd, folder, sizeof folder);
    snprintf(run->programs[place], sizeof *run->programs, "%d\n%s\n%s\n%s",
             has_library && has_table, folder, path, getenv("PATH") ?: "/bin:/usr/bin");
    ASK(STARTING, -1, place);
}

#define STARTER(name, variables, parameters, ...) \
    EXPORT int name parameters \
    { \
        announce_program(path, variables); \
        return NEXT(name)(__VA_ARGS__); \
    }
#define SPAWNER(name) \
    STARTER(name, env, (pid_t *id, const char *path, const posix_spawn_file_actions_t *actions, \
                        const posix_spawnattr_t *settings, char *const args[], char *const env[]), \
            id, path, actions, settings, args, env)

STARTER(execv, environ, (const char *path, char *const args[]), path, args)
STARTER(execvp, environ, (const char *path, char *const args[]), path, args)
STARTER(execve, env, (const char *path, char *const args[], char *const env[]), path, args, env)
STARTER(execvpe, env, (const char *path, char *const args[], char *const env[]), path, args, env)
SPAWNER(posix_spawn)
SPAWNER(posix_spawnp)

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
