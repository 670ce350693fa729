/* Routes each call to the Python that serves the library: the program's own if it has imported
 * `egl`, and otherwise a private one. egl/abi/entry.py is the other side of this file. */

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "runtime.h"

struct python {
    unsigned number;
    function (*resolve)(const char *name);
    /* The program's Python can end, and can get a Ctrl-C. */
    int (*is_running)(void);
    void (*interrupt)(void);
};

static struct python private_python, programs_python;
static struct python *_Atomic serving;
static pthread_mutex_t choosing = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_key_t thread_end;

static _Atomic uintptr_t last_round = PTHREAD_DESTRUCTOR_ITERATIONS - 1;

static __thread unsigned known_to;
static __thread int is_interrupted, is_ending_python;

static void end_thread(void *rounds)
{
    /* The program's own destructors may still draw, so they get the first rounds. */
    if ((uintptr_t)rounds < last_round) {
        pthread_setspecific(thread_end, (char *)rounds + 1);
        return;
    }
    struct python *python = serving;
    if (python && python->number == known_to && (!python->is_running || python->is_running())) {
        struct caller_state saved;
        save_caller_state(&saved);
        python->resolve("end_thread")();
        restore_caller_state(&saved);
    }
}

/* For a driver whose own destructor leaves it unusable. Our key is older, and so comes first. */
EXPORT void pyegl_end_threads_early(void) { last_round = 1; }

/* A child must not inherit a half-started interpreter. */
static void prepare_fork(void)
{
    pthread_mutex_lock(&choosing);
    tell_private_python(BEFORE_FORK);
}

static void resume_parent(void)
{
    tell_private_python(IN_PARENT);
    pthread_mutex_unlock(&choosing);
}

static void resume_child(void)
{
    choosing = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    reset_descriptor_lock();
    tell_private_python(IN_CHILD);
}

/* This is no constructor, because the last to register is the first to prepare for a fork. We wait
 * for threads that allocate, so we must do that before the program's allocator locks itself. */
static void set_up(void)
{
    pthread_atfork(prepare_fork, resume_parent, resume_child);
    pthread_key_create(&thread_end, end_thread);
}

static void lock(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up);
    pthread_mutex_lock(&choosing);
}

static void unlock(void) { pthread_mutex_unlock(&choosing); }

/* A Python offers to serve. The private one gives way only while it has made no object. */
EXPORT int pyegl_serve(function (*resolve)(const char *), int (*is_running)(void), void (*interrupt)(void))
{
    static unsigned count;
    lock();
    int is_taken = serving == &programs_python
        || (serving && ((int (*)(void))serving->resolve("has_objects"))());
    if (!is_taken) {
        struct python *python = is_running ? &programs_python : &private_python;
        *python = (struct python){++count, resolve, is_running, interrupt};
        serving = python;
    }
    unlock();
    return !is_taken;
}

/* While the program's Python shuts down, only the thread that does so can enter it. */
EXPORT void pyegl_python_is_ending(void) { is_ending_python = 1; }

EXPORT void pyegl_python_has_ended(void)
{
    is_ending_python = 0;
    pyegl_watch(NULL);
    serving = private_python.resolve ? &private_python : NULL;
}

/* Only the call that was interrupted may raise it. A callback that is called directly has no such call. */
EXPORT void pyegl_interrupt(void) { is_interrupted = is_in_call(); }

int has_python(void) { return serving != NULL; }

static struct python *choose_python(void)
{
    /* The private Python offers to serve a moment before it is ready. */
    static _Atomic enum { UNTRIED, STARTING, TRIED } stage;
    if (!serving || stage == STARTING) {
        lock();
        if (!serving && stage == UNTRIED) {
            stage = STARTING;
            start_private_python();
            stage = TRIED;
        }
        unlock();
    }
    return serving;
}

function pyegl_enter(struct caller_state *saved, struct command *command)
{
    save_caller_state(saved);
    struct python *python = choose_python();
    if (!python || (python->is_running && !python->is_running() && !is_ending_python))
        return without_python(command->name);
    if (known_to != python->number) {
        known_to = python->number;
        python->resolve("begin_thread")();
        pthread_setspecific(thread_end, (void *)1);
    }
    if (command->python != python->number || !command->target) {
        command->target = python->resolve(command->name);
        command->python = python->number;
    }
    return command->target;
}

void pyegl_leave(struct caller_state *saved)
{
    /* A Ctrl-C cannot unwind through C, so it is raised again in the Python that called us. */
    if (is_interrupted && serving == &programs_python)
        programs_python.interrupt();
    is_interrupted = 0;
    restore_caller_state(saved);
}

function pyegl_export(const char *name)
{
    const struct export *each = exports;
    while (each->name && strcmp(each->name, name))
        each++;
    return each->address;
}
