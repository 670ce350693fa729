/* Our environment variables outlast a program that clears its own. */

#include <stdlib.h>
#include <string.h>

#include "runtime.h"

extern char **environ;
static char *at_start[32];

__attribute__((constructor)) static void keep_settings(void)
{
    size_t count = 0;
    for (char **entry = environ; entry && *entry; entry++)
        if (!strncmp(*entry, "PYEGL_", 6) && count < sizeof at_start / sizeof *at_start - 1)
            at_start[count++] = strdup(*entry);
}

const char *pyegl_setting(const char *name)
{
    const char *value = getenv(name);
    size_t length = strlen(name);
    for (char **entry = at_start; !value && *entry; entry++)
        if (!strncmp(*entry, name, length) && (*entry)[length] == '=')
            value = *entry + length + 1;
    return value;
}
