/* Saves the caller's state before a call into Python, and restores it after. */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "runtime.h"

/* LeakSanitizer's, and those of the clock of `pyegl run --repeatable`, where they are loaded. */
__attribute__((weak)) EXPORT void __lsan_disable(void);
__attribute__((weak)) EXPORT void __lsan_enable(void);
__attribute__((weak)) EXPORT int pyegl_real_time(int change);

static pthread_mutex_t holding = PTHREAD_MUTEX_INITIALIZER;
static atomic_int holders;
static int is_held[3];
static __thread int depth;

/* If the program has closed a standard descriptor, our next socket would take its number and get
 * the program's output. A descriptor that can be neither read nor written holds the place. */
static int hold_standard_descriptors(void)
{
    struct pollfd standard[] = {{.fd = 0}, {.fd = 1}, {.fd = 2}};
    poll(standard, 3, 0);
    if (!((standard[0].revents | standard[1].revents | standard[2].revents) & POLLNVAL) && !holders)
        return 0;
    pthread_mutex_lock(&holding);
    holders++;
    int lowest;
    while ((lowest = open("/dev/null", O_PATH | O_CLOEXEC)) >= 0 && lowest < 3)
        is_held[lowest] = 1;
    close(lowest);
    pthread_mutex_unlock(&holding);
    return 1;
}

static void free_standard_descriptors(void)
{
    pthread_mutex_lock(&holding);
    if (!--holders)
        for (int n = 0; n < 3; n++) {
            if (is_held[n] && fcntl(n, F_GETFL) & O_PATH) /* The program may have replaced it. */
                close(n);
            is_held[n] = 0;
        }
    pthread_mutex_unlock(&holding);
}

/* A child of a fork has no other thread, but may have the lock as one of them left it. */
void reset_descriptor_lock(void) { holding = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER; }

int is_in_call(void) { return depth > 0; }

int checks_for_leaks(void) { return __lsan_disable != NULL; }

void save_caller_state(struct caller_state *saved)
{
    saved->error_number = errno;
    depth++;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &saved->cancel_state);
    /* Python expects to round to the nearest, and never to trap. */
    fegetenv(&saved->floating_point);
    fesetenv(FE_DFL_ENV);
    if (pyegl_real_time)
        pyegl_real_time(1);
    if (checks_for_leaks())
        __lsan_disable(); /* An interpreter that never ends never frees what it started with. */
    saved->holds_descriptors = hold_standard_descriptors();
}

void restore_caller_state(struct caller_state *saved)
{
    if (saved->holds_descriptors)
        free_standard_descriptors();
    if (checks_for_leaks())
        __lsan_enable();
    if (pyegl_real_time)
        pyegl_real_time(-1);
    fesetenv(&saved->floating_point);
    pthread_setcancelstate(saved->cancel_state, NULL);
    depth--;
    errno = saved->error_number;
}
