/* Each scenario checks calls that take or give a time against their man pages. */

#include "clock.h"

#include <aio.h>
#include <dirent.h>
#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <mqueue.h>
#include <setjmp.h>
#include <stddef.h>
#include <sys/auxv.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/random.h>
#include <sys/sem.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/sysinfo.h>
#include <sys/timex.h>
#include <threads.h>

#ifndef SYS_close_range
#define SYS_close_range 436
#endif

static char **arguments;
static atomic_int count;
static uint64_t ticks;

/* ---- Threads ---- */

static void *work_and_count(void *milliseconds)
{
    work((intptr_t)milliseconds / 1e3);
    count++;
    return NULL;
}

static void *start_another(void *unused)
{
    start_thread(work_and_count, (void *)5);
    REQUIRE(count++ == 1);
    return NULL;
}

static int count_in_c11(void *unused) { return count++, 42; }

static void *yield_until_counted(void *unused)
{
    while (count)
        sched_yield();
    return NULL;
}

static void new_thread_runs_first(void)
{
    start_thread(start_another, NULL);
    REQUIRE(count == 2);
    for (intptr_t n = 0; n < 20; n++) {
        start_thread(work_and_count, (void *)(n % 3));
        REQUIRE(count == n + 3);
    }
    thrd_t thread;
    int result;
    REQUIRE(thrd_create(&thread, count_in_c11, NULL) == thrd_success && count == 23);
    REQUIRE(thrd_join(thread, &result) == thrd_success && result == 42);
    pthread_t spinner = start_thread(yield_until_counted, NULL);
    count = 0;
    REQUIRE(!pthread_join(spinner, NULL) && now() == 0);
}

static void slow_new_thread(void)
{
    start_thread(work_and_count, (void *)900);
    printf("%d\n", count);
}

static void *sleep_and_count(void *unused)
{
    TAKES(1000, !sleep(1));
    count++;
    return NULL;
}

static void many_threads(void)
{
    for (int n = 0; n < 1100; n++)
        start_thread(sleep_and_count, NULL);
    TAKES(2000, !sleep(2) && count == 1100);
}

static void *sleep_for_ever(void *unused)
{
    for (;;)
        sleep(30);
}

static void slow_loader(void)
{
    start_thread(sleep_for_ever, NULL);
    work(atof(arguments[2]));
    printf("%lld\n", now());
}

static void *fail_in_a_day(void *unused)
{
    sleep(86400);
    REQUIRE(false);
}

static void *wait_in_poll(void *unused) { return (void *)(intptr_t)poll(NULL, 0, 500); }

static void cancellation(void)
{
    void *result;
    pthread_t threads[] = {start_thread(fail_in_a_day, NULL), start_thread(wait_in_poll, NULL)};
    for (int n = 0; n < 2; n++)
        TAKES(0, !pthread_cancel(threads[n]) && !pthread_join(threads[n], &result)
                     && result == PTHREAD_CANCELED);
    TAKES(1000, !sleep(1));
}

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed;

static void *signal_every_second(void *unused)
{
    for (int n = 0; n < 20; n++)
        REQUIRE(!sleep(1) && !pthread_cond_signal(&changed));
    return NULL;
}

/* glibc has two versions of these, and the older would ruin a variable that the newer has made. */
static void condition_variable(void)
{
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&changed, &steady);
    pthread_mutex_lock(&guard);
    start_thread(signal_every_second, NULL);
    for (int n = 0; n < 20; n++)
        TAKES(1000, !pthread_cond_timedwait(&changed, &guard, in(CLOCK_MONOTONIC, 5)));
    TAKES(5000, pthread_cond_timedwait(&changed, &guard, in(CLOCK_MONOTONIC, 5)) == ETIMEDOUT);
}

static void *tick_beside(void *unused)
{
    for (;;)
        usleep(1000);
}

/* A thread's timers come this much late, even those that are already due at a time near zero. */
static void delay_timers(clockid_t clock)
{
    double uptime = 0;
    FILE *file = fopen("/proc/uptime", "r");
    REQUIRE(clock == -1 || fscanf(file, "%lf", &uptime) == 1);
    REQUIRE(!fclose(file) && !prctl(PR_SET_TIMERSLACK, (long)((uptime + 0.05) * 1e9)));
}

/* A wait ends with a real timeout of zero, whose interrupt may be late on a busy machine. */
static void late_timer_interrupts(void)
{
    sem_t never;
    int word = 0;
    sem_init(&never, 0, 0);
    start_thread(tick_beside, NULL);
    pthread_mutex_lock(&guard);
    delay_timers(-1);
    TAKES(7, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT, 0, &SPAN(7)), ETIMEDOUT));
    TAKES(0, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT, 0, &SPAN(0)), ETIMEDOUT));
    delay_timers(CLOCK_MONOTONIC);
    TAKES(7, !clock_nanosleep(CLOCK_MONOTONIC, 0, &SPAN(7), NULL));
    delay_timers(CLOCK_MONOTONIC);
    TAKES(1000, FAILS(sem_clockwait(&never, CLOCK_MONOTONIC, in(CLOCK_MONOTONIC, 1)), ETIMEDOUT));
    delay_timers(CLOCK_MONOTONIC);
    TAKES(1000, pthread_cond_clockwait(&changed, &guard, CLOCK_MONOTONIC, in(CLOCK_MONOTONIC, 1)));
}

static void *hold_guard(void *unused)
{
    REQUIRE(!sleep(1) && !pthread_mutex_lock(&guard) && !sleep(9) && !pthread_mutex_unlock(&guard));
    return NULL;
}

static void timeout_while_the_mutex_is_held(void)
{
    pthread_mutex_lock(&guard);
    start_thread(hold_guard, NULL);
    TAKES(10000, pthread_cond_timedwait(&changed, &guard, in(CLOCK_REALTIME, 2)) == ETIMEDOUT);
}

static void loops_that_wait_for_the_clock(void)
{
    timer_t timer;
    struct itimerspec left = {.it_value = SPAN(2)};
    struct timespec deadline = *in(CLOCK_REALTIME, 0);
    pthread_mutex_lock(&guard);
    while (now() == 0)
        pthread_cond_timedwait(&changed, &guard, &deadline);
    REQUIRE(!timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_NONE}, &timer));
    REQUIRE(!timer_settime(timer, 0, &left, NULL));
    while (left.it_value.tv_nsec)
        timer_gettime(timer, &left);
    REQUIRE(now() == 3);
}

/* As a call into pyegl does that waits for a server, or for a lock. */
static void *sleep_in_pyegl(void *milliseconds)
{
    int (*real_time)(int) = dlsym(RTLD_DEFAULT, "pyegl_real_time");
    real_time(1);
    usleep((intptr_t)milliseconds * 1000);
    count++;
    real_time(-1);
    return NULL;
}

static void spin_beside_a_call(void)
{
    start_thread(sleep_in_pyegl, (void *)100);
    while (now() == 0)
        continue;
    REQUIRE(count == 1);
}

static void stalled_call(void)
{
    start_thread(sleep_in_pyegl, (void *)3600000);
    TAKES(1000, !sleep(1));
}

/* ---- Descriptors ---- */

static int entries_in(const char *path)
{
    int entries = 0;
    DIR *folder = opendir(path);
    while (readdir(folder))
        entries++;
    closedir(folder);
    return entries - 2;
}

static void takes_no_descriptor_or_thread(void)
{
    int lowest = dup(1), descriptors = entries_in("/proc/self/fd") - 1;
    close(lowest);
    alarm(25);
    for (int n = 0; n < 20000; n++) {
        REQUIRE(open("/dev/null", O_RDONLY) == lowest && dup(lowest) > lowest);
        REQUIRE(!close(lowest) && !syscall(SYS_close_range, lowest + 1, ~0, 0));
    }
    REQUIRE(entries_in("/proc/self/task") == 1 && entries_in("/proc/self/fd") <= descriptors);
    REQUIRE(alarm(0) == 25);
}

static int timer_in(int milliseconds, int interval)
{
    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    struct itimerspec setting = {SPAN(interval), SPAN(milliseconds)};
    REQUIRE(!timerfd_settime(timer, 0, &setting, NULL));
    return timer;
}

static bool expires(int timer, uint64_t times)
{
    return read(timer, &ticks, sizeof ticks) == sizeof ticks && ticks == times;
}

static void timerfd_duplicated(void)
{
    struct itimerspec left;
    int timer = timer_in(5000, 7000), copy = dup(timer);
    close(timer);
    REQUIRE(!timerfd_gettime(copy, &left) && left.it_value.tv_sec == 5);
    REQUIRE(left.it_interval.tv_sec == 7);
    TAKES(5000, expires(copy, 1));
    REQUIRE(!timerfd_settime(copy, 0, &(struct itimerspec){{1}, {1}}, &left));
    REQUIRE(left.it_value.tv_sec == 7);
    TAKES(3000, !sleep(3) && expires(copy, 3));
    REQUIRE(FAILS(write(copy, &ticks, sizeof ticks), EINVAL));
    REQUIRE(FAILS(timerfd_settime(copy, 99, &left, NULL), EINVAL));
    left = (struct itimerspec){{2}, *in(CLOCK_MONOTONIC, -5)};
    REQUIRE(!timerfd_settime(copy, TFD_TIMER_ABSTIME, &left, NULL));
    TAKES(0, poll(&(struct pollfd){copy, POLLIN}, 1, 0) == 1 && expires(copy, 3));
}

static void timerfd_closed(void)
{
    struct epoll_event event = {EPOLLIN};
    int set = epoll_create1(0), timer = timer_in(1, 1);
    REQUIRE(!epoll_ctl(set, EPOLL_CTL_ADD, timer, &event));
    REQUIRE(!syscall(SYS_close_range, timer, timer, 0) && eventfd(0, EFD_NONBLOCK) == timer);
    TAKES(3600000, !epoll_wait(set, &event, 1, 3600000) && FAILS(read(timer, &ticks, 8), EAGAIN));
    timer = timer_in(1, 0);
    REQUIRE(!epoll_ctl(set, EPOLL_CTL_ADD, timer, &event) && epoll_wait(set, &event, 1, 9) == 1);
    REQUIRE(!close(timer) && !epoll_wait(set, &event, 1, 0));
}

static void many_timerfds(void)
{
    int timers[300];
    for (int n = 0; n < 300; n++)
        timers[n] = timer_in(n + 1, 0);
    for (int n = 0; n < 300; n++)
        TAKES(1, expires(timers[n], 1));
}

static void endless_random_stream(void)
{
    static char bytes[5 << 20];
    FILE *streams[] = {fopen("/dev/urandom", "rb"), fdopen(open("/dev/random", O_RDONLY), "r")};
    for (int n = 0; n < 2; n++)
        REQUIRE(fread(bytes, sizeof bytes, 1, streams[n]) == 1 && getc(streams[n]) != EOF
                && !fclose(streams[n]));
}

/* ---- fork and exec ---- */

static void timers_before_exec(void)
{
    timer_t timer;
    REQUIRE(!timer_create(CLOCK_MONOTONIC, NULL, &timer)); /* This one must not outlive the exec. */
    REQUIRE(!timer_settime(timer, 0, &(struct itimerspec){.it_value = {1}}, NULL));
    REQUIRE(!alarm(9) && dup2(timer_in(4000, 0), 77) == 77);
    execl("/proc/self/exe", "clock_calls", "timers_after_exec", NULL);
}

static void timers_after_exec(void)
{
    TAKES(4000, expires(77, 1));
    on_signal(SIGALRM, ignore);
    TAKES(5000, FAILS(pause(), EINTR));
}

static void timers_and_fork(void)
{
    int timer = timer_in(2000, 0), status;
    alarm(60);
    if (!fork()) {
        REQUIRE(!alarm(0));
        TAKES(2000, expires(timer, 1));
        _exit(0);
    }
    close(timer);
    TAKES(2000, wait(&status) > 0 && !status && alarm(0) == 58);
    if (!syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0))
        _exit(poll(NULL, 0, 3000));
    TAKES(3000, wait(&status) > 0 && !status);
}

static void waits_after_vfork(void)
{
    int status;
    start_thread(sleep_and_count, NULL);
    alarm(60);
    if (!vfork()) {
        REQUIRE(!usleep(200000) && !poll(NULL, 0, 300) && !alarm(2));
        execl("/bin/sleep", "sleep", "9", NULL);
    }
    REQUIRE(now() == 500);
    TAKES(2000, wait(&status) > 0 && WTERMSIG(status) == SIGALRM);
    REQUIRE(count == 1 && alarm(0) == 58);
}

/* The child's wait lay on the stack that this overwrites. */
static void *wait_after_scribbling(void *unused)
{
    volatile char stack[16384];
    for (size_t n = 0; n < sizeof stack; n++)
        stack[n] = 0x55;
    TAKES(1000, !poll(NULL, 0, 1000));
    pthread_exit(NULL);
}

static void *outlive_vfork_children(void *unused)
{
    for (int n = 0; n < 2; n++) {
        if (!vfork()) {
            alarm(1);
            _exit(poll(NULL, 0, 5000));
        }
        REQUIRE(wait(NULL) > 0);
    }
    return wait_after_scribbling(NULL);
}

static void killed_after_vfork(void)
{
    TAKES(3000, !pthread_join(start_thread(outlive_vfork_children, NULL), NULL));
}

/* ---- Signals ---- */

static void stopped_child(void)
{
    int status;
    pid_t child = fork();
    if (!child)
        _exit(poll(NULL, 0, 2000) || now() != 6000);
    TAKES(6000, !sleep(1) && !kill(child, SIGSTOP) && !sleep(5));
    TAKES(0, !kill(child, SIGCONT) && waitpid(child, &status, 0) == child && !status);
}

static void traced_child(void)
{
    pid_t child = fork();
    if (!child)
        _exit(ptrace(PTRACE_TRACEME, 0, NULL, NULL) || raise(SIGSTOP));
    TAKES(5000, waitpid(child, NULL, 0) == child && !sleep(5) && !kill(child, SIGKILL));
}

static void all_signals_by_descriptor(void)
{
    sigset_t all;
    REQUIRE(!sigfillset(&all) && !sigprocmask(SIG_BLOCK, &all, NULL));
    TAKES(3000, !poll(&(struct pollfd){signalfd(-1, &all, 0), POLLIN}, 1, 3000));
}

static void park(int number)
{
    sigset_t none;
    sigemptyset(&none);
    sigsuspend(&none);
    count++;
}

static void *wait_a_second(void *unused)
{
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_cond_t never = PTHREAD_COND_INITIALIZER;
    pthread_mutex_lock(&mutex);
    REQUIRE(pthread_cond_timedwait(&never, &mutex, in(CLOCK_REALTIME, 1)) == ETIMEDOUT);
    return (void *)(intptr_t)now();
}

static void parked_thread(void)
{
    void *woken_at;
    on_signal(SIGUSR1, park);
    on_signal(SIGUSR2, ignore);
    pthread_t thread = start_thread(wait_a_second, NULL);
    TAKES(5000, !pthread_kill(thread, SIGUSR1) && !sleep(5) && !count);
    REQUIRE(!pthread_kill(thread, SIGUSR2) && !pthread_join(thread, &woken_at));
    REQUIRE((intptr_t)woken_at == 5000);
}

static int handler_wait;

static void poll_in_handler(int number) { TAKES(handler_wait, !poll(NULL, 0, handler_wait)); }

static void nested_waits(void)
{
    struct timespec left;
    signal(SIGALRM, poll_in_handler);
    handler_wait = 10;
    TAKES(1000, !ualarm(100000, 0) && wait_a_second(NULL));
    TAKES(110, !ualarm(100000, 0) && FAILS(poll(NULL, 0, 1000), EINTR));
    TAKES(110, !ualarm(100000, 0) && FAILS(nanosleep(&SPAN(1000), &left), EINTR));
    REQUIRE(!left.tv_sec && left.tv_nsec == 900000000);
    handler_wait = 3000;
    TAKES(3100, !ualarm(100000, 0) && wait_a_second(NULL));
}

static sigjmp_buf outside;

static void jump_out(int number) { siglongjmp(outside, 1); }

static void wait_left_by_longjmp(void)
{
    on_signal(SIGALRM, jump_out);
    for (volatile int n = 0; n < 2; n++) {
        int timer = timer_in(9000, 0);
        if (!sigsetjmp(outside, true))
            alarm(1), n ? sleep(2) : poll(NULL, 0, 2000);
        TAKES(8000, poll(&(struct pollfd){timer, POLLIN}, 1, -1) == 1);
    }
}

static void count_signal(int number) { count++; }

static void read_date_in_pyegl(int number)
{
    int (*real_time)(int) = dlsym(RTLD_DEFAULT, "pyegl_real_time");
    real_time(1);
    count = time(NULL) != 1704110401;
    real_time(-1);
}

static void pyegl_keeps_real_time_in_a_handler(void)
{
    on_signal(SIGALRM, read_date_in_pyegl);
    alarm(1);
    TAKES(1000, sleep(2) && count);
}

static void *do_nothing(void *unused) { return NULL; }

static void threads_until_an_alarm(void)
{
    on_signal(SIGALRM, count_signal);
    ualarm(1000, 0);
    while (!count)
        pthread_join(start_thread(do_nothing, NULL), NULL);
}

static void clocks_signals_are_the_programs_too(void)
{
    sigset_t all;
    for (int number = 1; number <= SIGRTMAX; number++)
        signal(number, SIG_DFL);
    TAKES(5, !poll(NULL, 0, 5));
    on_signal(SIGRTMAX - 1, count_signal);
    on_signal(SIGSYS, count_signal);
    TAKES(5, !poll(NULL, 0, 5) && !count);
    REQUIRE(!raise(SIGRTMAX - 1) && !raise(SIGSYS) && count == 2);
    sigfillset(&all);
    TAKES(5, !sigprocmask(SIG_SETMASK, &all, NULL) && !poll(NULL, 0, 5));
}

static void note_time(union sigval value) { count = now() + value.sival_int; }

static void posix_timers(void)
{
    timer_t timer;
    siginfo_t details;
    sigset_t wanted = {0};
    struct itimerspec left;
    struct sigevent in_thread = {{.sival_int = 7}, .sigev_notify = SIGEV_THREAD};
    in_thread.sigev_notify_function = note_time;
    REQUIRE(!timer_create(CLOCK_REALTIME, &in_thread, &timer));
    REQUIRE(!timer_settime(timer, 0, &(struct itimerspec){.it_value = {2}}, NULL));
    REQUIRE(!sleep(3) && count == 2007 && !timer_delete(timer));

    sigaddset(&wanted, SIGRTMIN);
    sigprocmask(SIG_BLOCK, &wanted, NULL);
    REQUIRE(!timer_create(CLOCK_MONOTONIC, &(struct sigevent){{.sival_int = 9}, SIGRTMIN}, &timer));
    REQUIRE(!timer_settime(timer, 0, &(struct itimerspec){{2}, {2}}, NULL) && !sleep(9));
    REQUIRE(sigwaitinfo(&wanted, &details) == SIGRTMIN && timer_getoverrun(timer) == 3);
    REQUIRE(details.si_code == SI_TIMER && details.si_value.sival_int == 9);
    REQUIRE(!timer_gettime(timer, &left) && left.it_value.tv_sec == 1);
    TAKES(1000, sigwaitinfo(&wanted, NULL) == SIGRTMIN && !timer_getoverrun(timer));
    REQUIRE(!timer_delete(timer) && FAILS(timer_gettime(timer, &left), EINVAL));
    TAKES(9000, FAILS(sigtimedwait(&wanted, NULL, &SPAN(9000)), EAGAIN));
}

/* ---- Results ---- */

static void rarer_waits(void)
{
    char name[32], text[8];
    sprintf(name, "/pyegl-test-%d", getpid());
    mqd_t queue = mq_open(name, O_CREAT | O_RDWR, 0600, &(struct mq_attr){0, 1, sizeof text});
    REQUIRE(queue >= 0 && !mq_unlink(name));
    TAKES(5000, FAILS(mq_timedreceive(queue, text, 8, NULL, in(CLOCK_REALTIME, 5)), ETIMEDOUT));
    TAKES(0, !mq_timedsend(queue, "a", 1, 0, in(CLOCK_REALTIME, 5)));
    TAKES(5000, FAILS(mq_timedsend(queue, "b", 1, 0, in(CLOCK_REALTIME, 5)), ETIMEDOUT));

    int set = semget(IPC_PRIVATE, 1, 0600), ends[2];
    bool times_out = FAILS(semtimedop(set, &(struct sembuf){0, -1}, 1, &SPAN(5000)), EAGAIN);
    REQUIRE(!semctl(set, 0, IPC_RMID) && times_out && now() == 15000);

    REQUIRE(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    struct timeval limit = {600};
    REQUIRE(!setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit));
    TAKES(600000, FAILS(recv(ends[0], text, 1, 0), EAGAIN));
    TAKES(600000, FAILS(read(ends[0], text, 1), EAGAIN));

    struct aiocb request = {ends[1], .aio_buf = text, .aio_nbytes = 1};
    REQUIRE(!aio_read(&request));
    TAKES(600000, FAILS(aio_suspend(&(const struct aiocb *){&request}, 1, &SPAN(600000)), EAGAIN));
}

static void *work_then_send(void *socket)
{
    REQUIRE(!usleep(1000));
    work(0.06);
    return (void *)send((intptr_t)socket, "ab", 2, 0);
}

static void socket_timeouts(void)
{
    static char bytes[1 << 20];
    int ends[2];
    struct timeval limit = {600};
    REQUIRE(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
    REQUIRE(!setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit));
    TAKES(600000, (size_t)send(ends[0], bytes, sizeof bytes, 0) < sizeof bytes);
    REQUIRE(!getsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &limit, &(socklen_t){sizeof limit}));
    REQUIRE(limit.tv_sec == 600);

    limit = (struct timeval){0, 20000}; /* In real time, it would pass during the work. */
    REQUIRE(!setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit));
    start_thread(work_then_send, (void *)(intptr_t)ends[1]);
    TAKES(20, recv(ends[0], bytes, 9, MSG_WAITALL) == 2);
}

static void *await_interruption(void *unused)
{
    count += sleep(9) > 0;
    return NULL;
}

static void interrupted_among_many(void)
{
    pthread_t threads[40];
    on_signal(SIGINT, ignore);
    for (int n = 0; n < 40; n++)
        threads[n] = start_thread(await_interruption, NULL);
    for (int n = 0; n < 40; n++) {
        REQUIRE(!pthread_setschedparam(threads[n], SCHED_IDLE, &(struct sched_param){0}));
        REQUIRE(!pthread_kill(threads[n], SIGINT));
        start_thread(sleep_for_ever, NULL); /* It returns once the run is idle. */
        REQUIRE(count == n + 1);
    }
}

static void results_and_errors(void)
{
    struct timespec left;
    struct timeval rest = {5};
    struct itimerval setting;
    struct sysinfo facts;
    errno = EDOM;
    REQUIRE(!sleep(1) && !poll(NULL, 0, 1000) && errno == EDOM);
    REQUIRE(!sysinfo(&facts) && facts.uptime == 1002);
    REQUIRE(FAILS(nanosleep(&(struct timespec){0, -1}, NULL), EINVAL));
    REQUIRE(clock_nanosleep(CLOCK_THREAD_CPUTIME_ID, 0, &SPAN(1), NULL) == EINVAL);
    REQUIRE(clock_nanosleep(CLOCK_MONOTONIC_RAW, 0, &SPAN(1), NULL) == ENOTSUP);
    REQUIRE(FAILS(getrandom(&ticks, 8, ~0), EINVAL));
    on_signal(SIGALRM, ignore);
    REQUIRE(!alarm(2) && FAILS(select(0, NULL, NULL, NULL, &rest), EINTR) && rest.tv_sec == 3);
    errno = EDOM;
    REQUIRE(!alarm(2) && clock_nanosleep(CLOCK_REALTIME, 0, &SPAN(5000), &left) == EINTR);
    REQUIRE(left.tv_sec == 3 && errno == EDOM);
    REQUIRE(!alarm(9999999) && !usleep(600000) && alarm(0) == 9999998);
    REQUIRE(!setitimer(ITIMER_REAL, &(struct itimerval){.it_interval = {3}}, NULL));
    REQUIRE(!getitimer(ITIMER_REAL, &setting) && !timerisset(&setting.it_interval));
}

static void timerfd_sent_and_left_unread(void)
{
    int ends[2], timer = timerfd_create(CLOCK_MONOTONIC, 0);
    union { struct cmsghdr head; char bytes[CMSG_SPACE(sizeof timer)]; } rights = {
        {CMSG_LEN(sizeof timer), SOL_SOCKET, SCM_RIGHTS}};
    struct msghdr message = {NULL, 0, &(struct iovec){&ticks, 1}, 1, &rights, sizeof rights};
    memcpy(CMSG_DATA(&rights.head), &timer, sizeof timer);
    REQUIRE(!timerfd_settime(timer, 0, &(struct itimerspec){SPAN(1), SPAN(1)}, NULL));
    REQUIRE(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends) && sendmsg(ends[0], &message, 0) == 1);
    REQUIRE(!close(timer) && !sleep(1) && recvmsg(ends[1], &message, 0) == 1);
    memcpy(&timer, CMSG_DATA(&rights.head), sizeof timer);
    REQUIRE(!sleep(3599) && read(timer, &ticks, sizeof ticks) == 8 && ticks == 3600000);
}

static void signal_left_pending(void)
{
    timer_t timer;
    sigset_t all;
    sigfillset(&all);
    REQUIRE(!sigprocmask(SIG_BLOCK, &all, NULL) && !timer_create(CLOCK_MONOTONIC, NULL, &timer));
    REQUIRE(!timer_settime(timer, 0, &(struct itimerspec){SPAN(1), SPAN(1)}, NULL));
    REQUIRE(!sleep(3600) && sigwaitinfo(&all, NULL) == SIGALRM);
    REQUIRE(timer_getoverrun(timer) == 3599999);
    TAKES(3600000, !timer_delete(timer) && !ualarm(1000, 1000) && !sleep(3600));
}

static void all_signals_reset(void)
{
    for (int number = 1; number < NSIG; number++)
        sysv_signal(number, SIG_DFL);
    TAKES(1000, !poll(NULL, 0, 1000));
}

static void rarer_readings(void)
{
    struct rusage used;
    struct timex state = {0};
    struct ntptimeval date;
    clockid_t clock;
    REQUIRE(!sleep(7) && !getrusage(RUSAGE_SELF, &used));
    REQUIRE(used.ru_utime.tv_sec == 7 && !used.ru_utime.tv_usec && !timerisset(&used.ru_stime));
    REQUIRE(!pthread_getcpuclockid(pthread_self(), &clock) && in(clock, 0)->tv_sec == 7);
    REQUIRE(adjtimex(&state) >= 0 && state.time.tv_sec == time(NULL));
    REQUIRE(ntp_gettime(&date) >= 0 && date.time.tv_sec == time(NULL));
    TAKES(2000, !clock_getcpuclockid(0, &clock) && !clock_nanosleep(clock, 0, &SPAN(2000), NULL));
}

static void usage_of_work(void)
{
    struct rusage used;
    int calls = 0;
    if (!fork())
        work(0.02), _exit(0);
    REQUIRE(wait3(NULL, 0, &used) > 0);
    REQUIRE(!timerisset(&used.ru_utime) && !timerisset(&used.ru_stime));
    while (!getrusage(RUSAGE_SELF, &used) && !used.ru_utime.tv_sec)
        calls++;
    REQUIRE(calls == 1413 && now() == 0);
}

static void *send_each_second(void *socket)
{
    for (;;)
        REQUIRE(!sleep(1) && send((intptr_t)socket, "", 1, 0) == 1);
}

static void several_messages(void)
{
    int ends[2];
    struct mmsghdr list[9] = {0};
    struct timespec left = SPAN(2500);
    REQUIRE(!socketpair(AF_UNIX, SOCK_DGRAM, 0, ends));
    start_thread(send_each_second, (void *)(intptr_t)ends[1]);
    TAKES(3000, recvmmsg(ends[0], list, 9, 0, &left) == 3 && !left.tv_sec && !left.tv_nsec);
    left = SPAN(5000);
    TAKES(1000, recvmmsg(ends[0], list, 9, MSG_WAITFORONE, &left) == 1 && left.tv_sec == 4);
}

static void packet_times(void)
{
    setsockopt(socket(AF_UNIX, SOCK_DGRAM, 0), SOL_SOCKET, SO_TIMESTAMP, &(int){1}, sizeof(int));
}

static void profiler(void) { setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {9}}, NULL); }

static void start_by_list(void)
{
    REQUIRE(FAILS(execle("/no/such/program", "none", NULL, (char *[]){NULL}), ENOENT));
    execlp(arguments[2], "child", "one", "two", NULL);
}

/* Runs a command as on a kernel that lacks something: a call fails if an argument has a value. */
static void refusing(void)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, atoi(arguments[2]), 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
                 offsetof(struct seccomp_data, args) + 8 * atoi(arguments[3])),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, atoi(arguments[4]), 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    REQUIRE(!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0));
    REQUIRE(!prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){6, steps}));
    REQUIRE(!execv(arguments[5], arguments + 5));
}

/* ---- Ways round the loader ---- */

static void through_libcs_handle(void)
{
    void *libc = dlopen("libc.so.6", RTLD_NOW);
    __typeof__(&time) get_time = dlsym(libc, "time");
    __typeof__(&sleep) do_sleep = dlsym(libc, "sleep");
    REQUIRE(!do_sleep(3600) && get_time(NULL) == 1704110400 + 3600);
    REQUIRE(dlsym(libc, "strerror") == strerror && !dlerror() && !dlsym(libc, "none") && dlerror());
    REQUIRE(!getauxval(AT_SYSINFO_EHDR));
}

#ifdef __x86_64__
static long inline_call(long number, long a, long b, long c, long d)
{
    register long fourth __asm__("r10") = d, fifth __asm__("r8") = 0;
    __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c), "r"(fourth), "r"(fifth)
                     : "rcx", "r11", "memory");
    return number;
}
#define INLINE(name, a, b, c, d) inline_call(SYS_##name, (long)(a), (long)(b), (long)(c), (long)(d))

static void *wait_inline(void *unused)
{
    int word = 0, set = INLINE(epoll_create1, 0, 0, 0, 0);
    int timer = INLINE(timerfd_create, CLOCK_MONOTONIC, 0, 0, 0);
    struct itimerspec due = {.it_value = *in(CLOCK_MONOTONIC, 3600)};
    struct timespec time = SPAN(3600000);
    struct epoll_event event = {EPOLLIN};
    REQUIRE(!INLINE(timerfd_settime, timer, TFD_TIMER_ABSTIME, &due, 0));
    REQUIRE(!INLINE(epoll_ctl, set, EPOLL_CTL_ADD, timer, &event));
    TAKES(3600000, INLINE(epoll_pwait, set, &event, 1, -1) == 1);
    TAKES(3600000, INLINE(futex, &word, FUTEX_WAIT, 0, &time) == -ETIMEDOUT);
    TAKES(3600000, !INLINE(nanosleep, &time, 0, 0, 0));
    TAKES(3600000, !INLINE(ppoll, 0, 0, &time, 0) && !time.tv_sec);
    REQUIRE(!INLINE(clock_gettime, CLOCK_MONOTONIC, &time, 0, 0));
    REQUIRE(time.tv_sec == 1000 + now() / 1000);
    REQUIRE(INLINE(getrandom, &ticks, 8, 0, 0) == 8 && INLINE(close, -1, 0, 0, 0) == -EBADF);
    printf("%lx\n", ticks);
    return NULL;
}

static void inline_system_calls(void)
{
    sigset_t all, mask;
    sigfillset(&all);
    REQUIRE(!INLINE(rt_sigprocmask, SIG_BLOCK, &all, 0, 8));
    REQUIRE(!sigprocmask(SIG_BLOCK, &all, &mask) && sigismember(&mask, SIGUSR1));
    wait_inline(NULL);
    pthread_join(start_thread(wait_inline, NULL), NULL);
}

static void own_runtime(void)
{
    __asm__ volatile("mov $39, %%eax; syscall" ::: "rax", "rcx", "r11"); /* getpid */
    REQUIRE(!INLINE(sigaltstack, 0, &(stack_t){0}, 0, 0));
}
#endif

static void deep_binding(void) { REQUIRE(dlopen("libm.so.6", RTLD_NOW | RTLD_DEEPBIND)); }

static void io_uring(void) { syscall(SYS_io_uring_setup, 0, NULL); }

int main(int argc, char **argv)
{
    arguments = argv;
    SCENARIO(new_thread_runs_first);
    SCENARIO(many_threads);
    SCENARIO(slow_loader);
    SCENARIO(cancellation);
    SCENARIO(condition_variable);
    SCENARIO(takes_no_descriptor_or_thread);
    SCENARIO(timerfd_duplicated);
    SCENARIO(timerfd_closed);
    SCENARIO(many_timerfds);
    SCENARIO(endless_random_stream);
    SCENARIO(timers_before_exec);
    SCENARIO(timers_after_exec);
    SCENARIO(timers_and_fork);
    SCENARIO(stopped_child);
    SCENARIO(traced_child);
    SCENARIO(all_signals_by_descriptor);
    SCENARIO(parked_thread);
    SCENARIO(nested_waits);
    SCENARIO(wait_left_by_longjmp);
    SCENARIO(clocks_signals_are_the_programs_too);
    SCENARIO(pyegl_keeps_real_time_in_a_handler);
    SCENARIO(threads_until_an_alarm);
    SCENARIO(posix_timers);
    SCENARIO(rarer_waits);
    SCENARIO(results_and_errors);
    SCENARIO(timerfd_sent_and_left_unread);
    SCENARIO(signal_left_pending);
    SCENARIO(all_signals_reset);
    SCENARIO(rarer_readings);
    SCENARIO(slow_new_thread);
    SCENARIO(profiler);
    SCENARIO(start_by_list);
    SCENARIO(refusing);
    SCENARIO(through_libcs_handle);
#ifdef __x86_64__
    SCENARIO(inline_system_calls);
    SCENARIO(own_runtime);
#endif
    SCENARIO(deep_binding);
    SCENARIO(io_uring);
    SCENARIO(late_timer_interrupts);
    SCENARIO(timeout_while_the_mutex_is_held);
    SCENARIO(loops_that_wait_for_the_clock);
    SCENARIO(spin_beside_a_call);
    SCENARIO(stalled_call);
    SCENARIO(waits_after_vfork);
    SCENARIO(killed_after_vfork);
    SCENARIO(socket_timeouts);
    SCENARIO(interrupted_among_many);
    SCENARIO(usage_of_work);
    SCENARIO(several_messages);
    SCENARIO(packet_times);
    return 2;
}
