/* Prints the result and errno of calls that take a time, and how long each took.
 * It runs on the real clock too, so the kernel is the judge of what is right. */

#include "clock.h"

#include <linux/futex.h>
#include <netdb.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <threads.h>

#define BRIEF 20
#define SHOW(call) \
    do { \
        long long start = now(); \
        errno = 0; \
        long result = (long)(call); \
        printf("%s: %ld, %d\t%lld\n", #call, result, result < 0 ? errno : 0, now() - start); \
    } while (0)
#define INTERRUPTED(call) SHOW((ualarm(BRIEF * 1000, BRIEF * 1000), call)); ualarm(0, 0)
#define TIMER(ms) (&(struct itimerspec){.it_value = SPAN(ms)})

ssize_t __recv_chk(int socket, void *memory, size_t size, size_t room, int flags);

static struct timespec too_fine = {0, 1000000000}, negative = {-1}, past, hour = {3600};
static struct timespec endless = {INT64_MAX, 999999999};
static uint64_t word;

static void sleeps(void)
{
    SHOW(nanosleep(&too_fine, NULL));
    SHOW(nanosleep(NULL, NULL));
    SHOW(thrd_sleep(&negative, NULL));
    SHOW(clock_nanosleep(CLOCK_TAI, TIMER_ABSTIME, &past, NULL));
    SHOW(clock_nanosleep(CLOCK_REALTIME_COARSE, 0, &hour, NULL));
    SHOW(clock_nanosleep(99, 0, &hour, NULL));
    INTERRUPTED(nanosleep(&endless, NULL));
    INTERRUPTED(thrd_sleep(&hour, NULL) == -1);
    INTERRUPTED(sleep(3600) / 100);
    INTERRUPTED(clock_nanosleep(CLOCK_BOOTTIME, TIMER_ABSTIME, &endless, NULL));
}

static void waits(void)
{
    sem_t semaphore;
    sigset_t signals = {0};
    fd_set none = {0};
    struct timeval rest = {INT64_MAX / 2};
    struct epoll_event event;
    int set = epoll_create1(0);
    sem_init(&semaphore, 0, 0);
    sigaddset(&signals, SIGUSR1);
    SHOW(ppoll(NULL, 0, &too_fine, NULL));
    SHOW(poll(&(struct pollfd){999}, 1, 3600000));
    SHOW(select(-1, NULL, NULL, NULL, &(struct timeval){1}));
    SHOW(select(0, NULL, NULL, NULL, &(struct timeval){0, -1}));
    SHOW(select(1 << 20, &none, NULL, NULL, &(struct timeval){0, BRIEF * 1000}));
    SHOW(epoll_wait(set, &event, 0, 3600000));
    SHOW(epoll_wait(-1, &event, 1, 3600000));
    SHOW(sem_timedwait(&semaphore, &too_fine));
    SHOW(sem_timedwait(&semaphore, &negative));
    SHOW(sem_clockwait(&semaphore, CLOCK_BOOTTIME, &hour));
    SHOW((sem_post(&semaphore), sem_timedwait(&semaphore, &past)));
    SHOW(sigtimedwait(&signals, NULL, &past));
    SHOW(sigtimedwait(&signals, NULL, &SPAN(BRIEF)));
    SHOW(syscall(SYS_futex, &word, FUTEX_WAIT, 1, &hour));
    SHOW(syscall(SYS_futex, &word, FUTEX_WAIT, 0, &past));
    SHOW(syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, 0, &past, NULL, 0));
    INTERRUPTED(select(0, NULL, NULL, NULL, &rest));
    INTERRUPTED(epoll_wait(set, &event, 1, 3600000));
    INTERRUPTED(sem_timedwait(&semaphore, in(CLOCK_REALTIME, 3600)));
    INTERRUPTED(sigtimedwait(&signals, NULL, &hour));
    INTERRUPTED(syscall(SYS_futex, &word, FUTEX_WAIT, 0, &hour));
}

static void sockets(void)
{
    int ends[2];
    char bytes[1];
    struct timeval limit = {0, BRIEF * 1000};
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    SHOW(readv(ends[0], &(struct iovec){bytes, 1}, 1));
    SHOW(__recv_chk(ends[0], bytes, 1, 1, 0));
    SHOW(recvmmsg(ends[0], &(struct mmsghdr){0}, 1, 0, NULL));
    SHOW(recv(ends[0], bytes, 1, MSG_DONTWAIT));
    SHOW(read(ends[0], bytes, 0));
    SHOW(send(ends[0], "", 1, 0));
    SHOW(accept(ends[0], NULL, NULL));
    int server = socket(AF_UNIX, SOCK_STREAM, 0);
    setsockopt(server, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    SHOW(bind(server, &(struct sockaddr){AF_UNIX}, sizeof(sa_family_t)) || listen(server, 1));
    SHOW(accept(server, NULL, NULL));
    SHOW(send(ends[1], "", 1, 0));
    SHOW(recv(ends[0], &word, 8, MSG_WAITALL));
}

/* Nobody accepts, so the second connection finds the queue full. */
static void connect_in_vain(void *address, socklen_t size, sa_family_t family)
{
    struct timeval limit = {0, BRIEF * 1000};
    int server = socket(family, SOCK_STREAM, 0), client = socket(family, SOCK_STREAM, 0);
    SHOW(bind(server, address, size) || listen(server, 0));
    size = sizeof(struct sockaddr_un);
    SHOW(getsockname(server, address, &size));
    SHOW(connect(socket(family, SOCK_STREAM, 0), address, size));
    setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
    SHOW(connect(client, address, size));
}

/* The search never gets past its settings, which are in a pipe that nobody writes to. */
static void names(void)
{
    static struct gaicb search = {"localhost"};
    static char path[32];
    int ends[2];
    SHOW(pipe(ends));
    sprintf(path, "/proc/self/fd/%d", ends[0]);
    setenv("RESOLV_HOST_CONF", path, true);
    SHOW(getaddrinfo_a(GAI_NOWAIT, &(struct gaicb *){&search}, 1, NULL));
    SHOW(-gai_suspend(&(const struct gaicb *){&search}, 1, &SPAN(BRIEF)));
    close(ends[1]);
}

static void timers(void)
{
    timer_t timer;
    siginfo_t details;
    sigset_t signals = {0};
    struct itimerspec setting;
    int file = timerfd_create(CLOCK_REALTIME, 0);
    sigaddset(&signals, SIGUSR1);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1};
    SHOW(timer_create(CLOCK_MONOTONIC, &event, &timer) || timer_delete(timer));
    SHOW(timer_settime(timer, 0, TIMER(1), NULL));
    SHOW(timer_create(CLOCK_MONOTONIC_RAW, &event, &timer));
    SHOW(timer_create(CLOCK_BOOTTIME, &event, &timer));
    SHOW(timer_settime(timer, 0, &(struct itimerspec){too_fine, hour}, NULL));
    SHOW(timer_settime(timer, TIMER_ABSTIME, TIMER(1), NULL));
    SHOW(sigtimedwait(&signals, &details, &(struct timespec){1}));
    SHOW(details.si_timerid * 100 - details.si_code);
    SHOW(timer_gettime(timer, &setting) || setting.it_value.tv_nsec);
    SHOW(timerfd_create(CLOCK_TAI, 0));
    SHOW(timerfd_settime(file, 64, TIMER(1), NULL));
    SHOW(timerfd_settime(file, 0, NULL, NULL));
    SHOW(timerfd_settime(file, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, TIMER(1), NULL));
    SHOW(read(file, &word, 4));
    SHOW(read(file, &word, 8) + word);
    SHOW(timerfd_settime(file, 0, &(struct itimerspec){endless, SPAN(BRIEF)}, NULL));
    SHOW(read(file, &word, 8) + word);
    SHOW(timerfd_gettime(file, &setting) || setting.it_value.tv_sec < 3600);
    SHOW(timerfd_settime(file, 0, &(struct itimerspec){.it_value = endless}, NULL));
    SHOW(timerfd_gettime(file, &setting) || setting.it_value.tv_sec < 3600);
    SHOW(setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 1000000}}, NULL));
    SHOW(setitimer(9, &(struct itimerval){.it_value = {1}}, NULL));
    SHOW((int)ualarm(1000000, 0));
    SHOW((alarm(4000000000), alarm(0) / 1000000));
}

/* Only calls for which libc leaves the address to the kernel are here. */
static void bad_addresses(void)
{
    void *volatile bad = (void *)8;
    timer_t timer;
    int file = timerfd_create(CLOCK_MONOTONIC, 0);
    timer_create(CLOCK_MONOTONIC, NULL, &timer);
    SHOW(nanosleep(bad, NULL));
    SHOW(-clock_nanosleep(CLOCK_MONOTONIC, 0, bad, NULL));
    INTERRUPTED(nanosleep(&hour, bad));
    SHOW(clock_gettime(CLOCK_PROCESS_CPUTIME_ID, bad));
    SHOW(sigtimedwait(&(sigset_t){0}, NULL, bad));
    SHOW(setitimer(ITIMER_REAL, bad, NULL));
    SHOW(setitimer(ITIMER_REAL, &(struct itimerval){0}, bad));
    SHOW(getitimer(ITIMER_REAL, bad));
    SHOW(timer_settime(timer, 0, bad, NULL));
    SHOW(timer_settime(timer, 0, TIMER(0), bad));
    SHOW(timer_gettime(timer, bad));
    SHOW(timerfd_settime(file, 0, bad, NULL));
    SHOW(timerfd_settime(file, 0, TIMER(0), bad));
    SHOW(timerfd_gettime(file, bad));
    SHOW(timerfd_gettime(file, NULL));
    SHOW(getrusage(RUSAGE_SELF, bad));
    SHOW(recvmmsg(file, &(struct mmsghdr){0}, 1, 0, bad));
    SHOW(syscall(SYS_clock_gettime, CLOCK_MONOTONIC, bad));
    SHOW(syscall(SYS_gettimeofday, bad, NULL));
    SHOW(syscall(SYS_times, bad));
    SHOW(syscall(SYS_futex, &word, FUTEX_WAIT, 1, bad));
    SHOW(syscall(SYS_ppoll, NULL, 0L, bad, NULL, 8L));
    SHOW(syscall(SYS_pselect6, 0L, NULL, NULL, NULL, bad, NULL));
#ifdef SYS_time
    SHOW(syscall(SYS_time, bad));
    SHOW(syscall(SYS_select, 0L, NULL, NULL, NULL, bad));
#endif
}

static void others(void)
{
    SHOW(clock_gettime(99, &past));
    SHOW(getrusage(9, &(struct rusage){0}));
    SHOW(getentropy(&word, 257));
    SHOW(getrandom(&word, 0, 0));
    SHOW(signal(SIGKILL, ignore));
    SHOW(signal(SIGUSR2, SIG_ERR));
    int ends[2];
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    SHOW(pipe(ends) || siginterrupt(SIGALRM, true) || signal(SIGALRM, ignore) == SIG_ERR);
    INTERRUPTED(read(ends[0], &word, 1));
    SHOW(execl("/no/such/program", "none", NULL));
}

int main(void)
{
    on_signal(SIGALRM, ignore);
    sleeps();
    waits();
    sockets();
    connect_in_vain(&(struct sockaddr_un){AF_UNIX}, sizeof(sa_family_t), AF_UNIX);
    struct sockaddr_in loopback = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    connect_in_vain(&loopback, sizeof loopback, AF_INET);
    timers();
    bad_addresses();
    others();
    names();
}
