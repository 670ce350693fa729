/* What the files of libpyegl-clock.so share. docs/repeatable.md explains the whole.
 *
 * The library intercepts functions that signal handlers and allocators call. So it allocates
 * nothing on those paths, and goes straight to the kernel for its own needs. It starts no thread
 * and keeps no descriptor. Unless it says otherwise, a function here leaves errno alone. */

#pragma once

#undef _FORTIFY_SOURCE /* These two would rename the functions that we define. */
#undef _FILE_OFFSET_BITS
#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sem.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/times.h>
#include <sys/timex.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

#include "table.h"

#define EXPORT __attribute__((visibility("default")))
#define PER_THREAD __thread __attribute__((tls_model("initial-exec")))
#define ALIAS(name, function) __asm__(".globl " #name "; .set " #name ", " #function)
#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define EACH(item, array) \
    for (__typeof__(&(array)[0]) item = (array); item < (array) + LENGTH(array); item++)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MASK_SIZE sizeof(uint64_t) /* That of the kernel's sigset_t */
#define MICROSECOND ((nanoseconds)1000)
#define MILLISECOND (1000 * MICROSECOND)

/* Older headers lack these system calls, whose numbers are the same on every processor. */
enum { IO_URING_SETUP = 425, EPOLL_PWAIT2 = 441, FUTEX_WAITV = 449, FUTEX2_WAIT = 455 };

/* The function that the program would have got without us. */
#define NEXT(name) ({ \
    static void *_Atomic found; \
    if (!found) \
        found = find_next(#name, VERSION_OF(#name)); \
    (__typeof__(&name))found; \
})
/* Before glibc 2.36 that is its oldest version, unless one is named. These have changed. */
#define VERSION_OF(name) \
    (!__builtin_strcmp(name, "pthread_cond_timedwait") ? "GLIBC_2.3.2" \
     : !__builtin_strncmp(name, "timer_", 6)           ? "GLIBC_2.3.3" \
     : !__builtin_strncmp(name, "posix_spawn", 11)     ? "GLIBC_2.15" : NULL)
#define kernel NEXT(syscall)

/* Puts errno back as it was, when the function returns. */
#define KEEP_ERRNO __attribute__((cleanup(restore_errno))) int errno_before = errno
static inline void restore_errno(const int *before) { errno = *before; }

/* Turns 0 or an errno into the 0 or -1 that most calls give. */
static inline int result_of(int error) { return error ? errno = error, -1 : 0; }

/* Defines what a program built with _FORTIFY_SOURCE calls. Its buffer has `room` bytes. */
#define FORTIFIED(type, name, parameters, size, call) \
    EXPORT type name parameters { return (size) <= room ? call : (__chk_fail(), -1); }
EXPORT void __chk_fail(void);

/* Whether the call that we intercept gets the run's time and randomness, not the real ones. */
#define IS_REPEATABLE is_repeatable(CALLER)
#define CALLER __builtin_return_address(0)

/* ---- run.c ---- */

extern struct run *run;
extern struct process *this_process;
/* Joins the run at the first call. Both are false for good once the scheduler has gone. */
bool is_in_a_run(void);
bool has_scheduler(void);
/* Until its exec, such a child has its parent's memory, and so its place and its variables. */
bool is_vfork_child(void);
/* Makes the run say that it is not repeatable. */
void report(enum cause cause);
/* Gives a CLAIMED entry with no deadline, whose order is by process and then by claim. If the table
 * is full, it reports that and gives NULL. The child of a bare clone joins the run here. */
struct entry *claim_entry(enum kind kind);
/* Makes it WAITING, and wakes the scheduler. */
void submit_entry(struct entry *entry);
void free_entry(struct entry *entry); /* It must be the caller's own, and not WAITING. */
/* Waits for the answer, which replaces the words, and gives the first. It is 0 for a refusal, and
 * outside a run. Unless `descriptor` is -1, the scheduler gets a copy of it. */
int64_t ask_scheduler(enum kind request, int descriptor, int64_t words[WORDS]);
#define ASK(request, file, ...) ask_scheduler(request, file, (int64_t[WORDS]){__VA_ARGS__})

/* ---- libraries.c, loader.c ---- */

struct library { const char *path; uintptr_t start, end; };
/* The program itself has the empty path, and so has code that belongs to no file. */
struct library library_at(void *address);
/* Gives the next definition after ours, in that version if there is such a one. It must exist. */
void *find_next(const char *name, const char *version);
/* Gives the definition that the caller would have got from a library that may be private to it. */
void *find_in(const char *library, const char *name, void *caller);
/* True of GL drivers, window systems' libraries and allocators. */
bool is_real_library(const char *path);
bool keeps_real_time(void *caller);
/* A number for the library that calls. It is the same in every run, which its address is not. */
uint64_t library_identity(void *caller);

/* ---- threads.c ---- */

/* False within pyegl, in the threads that it starts, and for libraries that keep real time. */
bool is_repeatable(void *caller);
/* Changes how many calls deep this thread is in pyegl, and gives the new depth. */
EXPORT int pyegl_real_time(int change);
/* The clock stands while a thread is counted as in pyegl, even asleep. Gives the change made. */
EXPORT int pyegl_count_thread(int change);
/* A number that is the same in every run, because it follows from who started whom. */
uint64_t thread_identity(void);
/* Gives a process's only thread the identity and the random numbers of a new one. */
void init_first_thread(void);

/* ---- signals.c, dispatch.c, syscall.c ---- */

typedef void signal_handler(int number, siginfo_t *details, void *context);
/* Installs a handler for good. What the program sets for that signal is only remembered. */
void reserve_signal(int number, signal_handler *handler, int flags);
/* Does what the program has asked for, with a reserved signal that turns out not to be ours. */
signal_handler forward_signal;
/* Blocks or unblocks one signal in this thread. Says whether it was blocked. */
bool mask_signal(int how, int number);
/* Gives the mask less that signal, if it is a reserved one. NULL stays NULL. */
const sigset_t *without(int number, const sigset_t *mask, sigset_t *copy);
#define WITHOUT(number, mask) without(number, mask, &(sigset_t){0})
#define WITHOUT_RESERVED(mask) WITHOUT(SIGSYS, WITHOUT(WAKING_SIGNAL, mask))
/* Sends this thread's inline system calls to `system_call`. False if the kernel cannot. */
bool start_dispatch(void);
/* While it is paused, they go straight to the kernel. */
void pause_dispatch(bool is_paused);
/* Like syscall(), errno included, but on the run's clock if the caller is. */
long system_call(void *caller, long number, long arguments[6]);

/* ---- clocks.c ---- */

/* CLOCK_MONOTONIC as the scheduler reads it. */
nanoseconds real_now(void);
/* If the deadline is yet to come, the last reading served to set it, and is no sign of a loop. */
nanoseconds discount_reading(nanoseconds deadline);
#define RELATIVE INT32_MAX /* A clock that reads zero now, on which a timeout is a deadline */
/* Whether the run has its own version of that clock, and whether it is one of processor time. */
bool is_known(clockid_t clock);
bool counts_work(clockid_t clock);
/* Whether the kernel can read a timespec or timeval there, and whether it takes that time. */
bool is_readable(const void *time);
bool is_valid(const struct timespec *time);
/* Gives 0, or -1 and EFAULT, as the kernel would. It stores nothing at NULL. */
int store_time(struct timespec *to, struct timespec time);
/* These convert. What is too large to count is cut to a century or more. */
nanoseconds span_of(const struct timespec *time);
struct timespec timespec_of(nanoseconds span);
nanoseconds after(const struct timespec *span);   /* The deadline that is so far from now */
struct timespec time_until(nanoseconds deadline); /* Never less than zero */
nanoseconds run_time_of(clockid_t clock, const struct timespec *time); /* When it will read that */
nanoseconds reading_of(clockid_t clock, nanoseconds when);             /* What it reads then */

/* ---- waits.c ---- */

struct wait {
    struct timespec limit; /* For the real call. It is far off until the wait is over, then zero. */
    struct entry *entry;
    struct wait *outer; /* The one that a signal handler has interrupted to make this one */
    nanoseconds interrupted_at;
    bool was_blocked, has_suspended_outer, takes_mutex;
    struct _pthread_cleanup_buffer cleanup;
};
#define IS_OVER(wait) (*(volatile time_t *)&(wait)->limit.tv_sec <= 0)
/* For something outside the run, the clock stands for a while of real time first. */
enum awaited { INTERNAL, EXTERNAL, CONDITION_VARIABLE };
/* Until `end_wait`, a longjmp or a cancellation, the deadline interrupts this thread's call.
 * Afterwards, no signal of that wait is left to come. */
void begin_wait(struct wait *wait, nanoseconds deadline, enum awaited what);
void end_wait(struct wait *wait);
/* Whether this thread is between the two, and so, if it runs at all, in a signal handler. */
bool is_in_a_wait(void);
/* A cancellation point. Gives 0 or an errno. With EINTR, it stores the time that was left. */
int sleep_until(nanoseconds deadline, struct timespec *left);
/* Waits its turn even if the deadline has passed. No signal or cancellation ends it. */
void let_others_finish(nanoseconds deadline, enum kind kind, uint64_t order);
/* Submits it, and waits until it is FIRED or the scheduler has gone. */
void await_entry(struct entry *entry);
/* Sets up the waking signal. In the child of a fork, ends the waits that are the parent's. */
void init_waits(void);

/* Makes `call`, whose time limit is `wait.limit`, last until the deadline. Once that has come, the
 * call is repeated with a limit of zero, so its results are those of a real timeout. */
#define WAIT(deadline, what, call) ({ \
    struct wait wait; \
    int error_before = errno; \
    begin_wait(&wait, deadline, what); \
    __auto_type result = call; \
    if (result == -1 && errno == EINTR && IS_OVER(&wait)) { \
        errno = error_before; \
        result = call; \
    } \
    end_wait(&wait); \
    result; \
})

/* ---- sockets.c, timers.c, children.c ---- */

/* Says whether the socket has that timeout. If so, the run's clock takes the kernel's place. */
bool begin_socket_wait(struct wait *wait, int socket, int option);
void end_socket_wait(struct wait *wait, int socket, int option); /* It undoes that. */
/* Makes `call` between the two. As in the kernel, a partial transfer gives its count. */
#define SOCKET_CALL(socket, option, call, timeout_error) ({ \
    struct wait wait; \
    bool has_timeout = begin_socket_wait(&wait, socket, option); \
    __auto_type result = call; \
    if (has_timeout && result < 0 && errno == EINTR && IS_OVER(&wait)) \
        errno = timeout_error; \
    if (has_timeout) \
        end_socket_wait(&wait, socket, option); \
    result; \
})
#define SENDING(socket, call) SOCKET_CALL(socket, SO_SNDTIMEO, call, EAGAIN)
#define RECEIVING(socket, call) SOCKET_CALL(socket, SO_RCVTIMEO, call, EAGAIN)
/* Gives the number by which the scheduler knows it, if it is one of the run's timerfds, or 0. */
long timerfd_mark(int descriptor);
/* Held while a POSIX timer is made. */
extern pthread_mutex_t timer_lock;
/* As in execveat(2). glibc has had it only since 2.34. */
int execveat(int folder, const char *path, char *const args[], char *const env[], int flags);

/* ---- random.c, random_files.c ---- */

/* One step of SplitMix64, by Steele, Lea and Flood. */
uint64_t splitmix64(uint64_t number);
/* Draws from the sequence of this thread and the caller's library. */
void fill_random(void *caller, void *memory, size_t size);
/* Starts all of this thread's sequences anew. */
void reset_random(void);

/* ---- connections.c, external.c ---- */

/* Whether the socket is connected, and neither to the window system nor to a process of the run. */
bool leads_outside(int socket);
bool has_external_member(int epoll_set); /* Whether that is so of one that this process added */
/* It guards the connections and all Wayland state, and keeps each write to a compositor whole. */
extern pthread_mutex_t connections_lock;
