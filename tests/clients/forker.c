/* Forks without pause while another thread makes its first EGL call, as Firefox does. Like every
 * real allocator, this program's is locked for the length of a fork. */

#include <EGL/egl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

extern void *__libc_malloc(size_t);
static pthread_mutex_t allocating = PTHREAD_MUTEX_INITIALIZER;
static atomic_int rounds;

static void lock(void) { pthread_mutex_lock(&allocating); }
static void unlock(void) { pthread_mutex_unlock(&allocating); }

void *malloc(size_t size)
{
    lock();
    void *memory = __libc_malloc(size);
    unlock();
    return memory;
}

static int has_egl(void) { return eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS) != NULL; }

static void *keep_calling(void *unused)
{
    while (rounds < 5 && has_egl())
        rounds = rounds ?: 1;
    return NULL;
}

int main(void)
{
    pthread_t thread;
    alarm(100);
    pthread_atfork(lock, unlock, unlock);
    pthread_create(&thread, NULL, keep_calling, NULL);
    for (int status; rounds < 5; rounds += rounds > 0) {
        int is_started = rounds > 0;
        pid_t child = fork();
        if (!child)
            _exit(is_started && !has_egl());
        if (waitpid(child, &status, 0) != child || status)
            return 1;
    }
    return pthread_join(thread, NULL);
}
