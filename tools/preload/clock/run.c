/* Joins the run that this process belongs to, and talks to its scheduler. */

#include "clock.h"

struct run *run;
struct process *this_process;
static struct sockaddr_un scheduler = {AF_UNIX};
static bool *has_joined; /* A fork wipes it, and a vfork does not. */

static void join_run(void);

void report(enum cause cause) { run->causes |= 1u << cause; }

bool is_vfork_child(void) { return this_process && this_process->id != getpid(); }

struct entry *claim_entry(enum kind kind)
{
    static _Atomic uint32_t claimed;
    if (this_process && !*has_joined)
        join_run();
    for (uint32_t n = 0; n < LENGTH(run->entries); n++) {
        struct entry *entry = &run->entries[n];
        uint32_t state = FREE, used = run->entries_used;
        if (entry->state != FREE || !atomic_compare_exchange_strong(&entry->state, &state, CLAIMED))
            continue;
        while (used <= n && !atomic_compare_exchange_weak(&run->entries_used, &used, n + 1))
            continue;
        int place = this_process ? this_process - run->processes : 0;
        entry->kind = kind;
        entry->process = place;
        entry->thread = gettid();
        entry->deadline = NEVER;
        entry->order = run->processes[place].serial << 32 | claimed++;
        return entry;
    }
    report(TABLE_FULL);
    return NULL;
}

void submit_entry(struct entry *entry)
{
    atomic_compare_exchange_strong(&entry->state, &(uint32_t){CLAIMED}, WAITING);
    run->changes++;
    kernel(SYS_futex, &run->changes, FUTEX_WAKE, 1);
}

void free_entry(struct entry *entry)
{
    entry->state = CLAIMED;
    memset(&entry->kind, 0, sizeof *entry - sizeof entry->state);
    run->changes++;
    entry->state = FREE;
}

/* The kernel adds our id as the scheduler knows it. The socket is open only within calls that make
 * a descriptor anyway, or while the process has one thread. */
static bool send_datagram(struct entry *entry, int descriptor)
{
    uint32_t number = entry - run->entries;
    union { struct cmsghdr head; char bytes[CMSG_SPACE(sizeof(int))]; } rights = {
        {CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS}};
    memcpy(CMSG_DATA(&rights.head), &descriptor, sizeof(int));
    struct msghdr message = {&scheduler, sizeof scheduler, &(struct iovec){&number, sizeof number},
                             1, &rights, descriptor < 0 ? 0 : sizeof rights};
    long sender = kernel(SYS_socket, AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    long sent = TEMP_FAILURE_RETRY(kernel(SYS_sendmsg, sender, &message, MSG_NOSIGNAL));
    kernel(SYS_close, sender);
    if (sent < 0)
        report(NO_DESCRIPTOR);
    return sent > 0;
}

int64_t ask_scheduler(enum kind request, int descriptor, int64_t words[WORDS])
{
    KEEP_ERRNO;
    struct entry *entry = request == JOIN || is_in_a_run() ? claim_entry(request) : NULL;
    if (!entry)
        return 0;
    entry->deadline = AT_ONCE;
    memcpy(entry->words, words, sizeof entry->words);
    if (request >= AWAIT_SERVER || send_datagram(entry, descriptor))
        await_entry(entry);
    memcpy(words, entry->words, sizeof entry->words);
    bool is_answered = entry->state == FIRED;
    free_entry(entry);
    return is_answered ? words[0] : 0;
}

/* The kernel clears the holder's id from a robust mutex when that thread ends. */
bool has_scheduler(void) { return run->scheduler[0] & FUTEX_TID_MASK; }

static void join_run(void)
{
    KEEP_ERRNO;
    this_process = NULL;
    *has_joined = true;
    timer_lock = connections_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    init_waits();
    int64_t place = has_scheduler() ? ASK(JOIN, -1, start_dispatch()) : 0;
    if (place) {
        run->processes[place].id = getpid();
        this_process = &run->processes[place];
        init_first_thread();
    }
}

static void announce_child(void) { ASK(FORKED, -1); }

static void open_run(void)
{
    KEEP_ERRNO;
    const char *path = getenv("PYEGL_CLOCK");
    int file = path ? kernel(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC) : -1;
    if (file < 0)
        return;
    long access = PROT_READ | PROT_WRITE;
    run = (void *)kernel(SYS_mmap, 0L, sizeof *run, access, MAP_SHARED, file, 0L);
    has_joined = (void *)kernel(SYS_mmap, 0L, 1L, access, MAP_PRIVATE | MAP_ANONYMOUS, -1L, 0L);
    kernel(SYS_close, file);
    if (run == MAP_FAILED || has_joined == MAP_FAILED)
        return;
    kernel(SYS_madvise, has_joined, 1L, MADV_WIPEONFORK);
    snprintf(scheduler.sun_path, sizeof scheduler.sun_path, "%s.socket", path);
    join_run();
}

/* Other libraries' constructors run before ours, so the first call from anywhere opens the run.
 * No second thread can exist by then, because starting one comes through here too. */
bool is_in_a_run(void)
{
    static bool has_looked;
    if (!has_looked && environ) {
        has_looked = true;
        open_run();
    }
    return this_process && has_scheduler();
}

EXPORT struct run *pyegl_run(void) { return is_in_a_run() ? run : NULL; }

__attribute__((constructor)) static void start(void)
{
    if (is_in_a_run())
        pthread_atfork(NULL, announce_child, join_run);
}
