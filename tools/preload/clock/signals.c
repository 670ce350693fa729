/* Keeps two signals for the clock, and lets the program use them as well.
 *
 * The waking signal is blocked in the program's handlers, so that it interrupts only the wait that
 * it is meant for. SIGSYS is never blocked, since an inline system call would then be fatal. */

#include "clock.h"

static bool is_reserved[NSIG];
static struct sigaction programs_actions[NSIG];

void reserve_signal(int number, signal_handler *handler, int flags)
{
    struct sigaction ours = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags};
    if (!is_reserved[number])
        is_reserved[number] = !NEXT(sigaction)(number, &ours, &programs_actions[number]);
}

void forward_signal(int number, siginfo_t *details, void *context)
{
    struct sigaction action = programs_actions[number];
    if (action.sa_flags & SA_RESETHAND)
        programs_actions[number].sa_handler = SIG_DFL;
    if (action.sa_handler == SIG_DFL) {
        NEXT(sigaction)(number, &action, NULL);
        raise(number);
    } else if (action.sa_handler != SIG_IGN) {
        action.sa_sigaction(number, details, context);
    }
}

bool mask_signal(int how, int number)
{
    uint64_t signals = 1ull << (number - 1), before;
    kernel(SYS_rt_sigprocmask, how, &signals, &before, sizeof signals);
    return before & signals;
}

/* It reads no more than the kernel would, which is all that an inline system call may have. */
const sigset_t *without(int number, const sigset_t *mask, sigset_t *copy)
{
    if (!mask || !is_reserved[number])
        return mask;
    *copy = (sigset_t){{mask->__val[0]}};
    sigdelset(copy, number);
    return copy;
}

EXPORT int sigaction(int number, const struct sigaction *new, struct sigaction *old)
{
    struct sigaction action = new ? *new : (struct sigaction){0};
    if (!is_in_a_run() || is_vfork_child())
        return NEXT(sigaction)(number, new, old);
    if (number > 0 && number < NSIG && is_reserved[number]) {
        if (old)
            *old = programs_actions[number];
        if (new)
            programs_actions[number] = action;
        return 0;
    }
    without(SIGSYS, &action.sa_mask, &action.sa_mask);
    sigaddset(&action.sa_mask, WAKING_SIGNAL);
    int result = NEXT(sigaction)(number, new ? &action : NULL, old);
    if (!result && old)
        sigdelset(&old->sa_mask, WAKING_SIGNAL);
    return result;
}

/* libc's own would not come through the function above. But only it knows of siginterrupt. */
static sighandler_t set_handler(__typeof__(signal) in_libc, int number, sighandler_t handler)
{
    struct sigaction new = {.sa_handler = handler}, old;
    if (number > 0 && number < NSIG && is_reserved[number] && handler != SIG_ERR) {
        new.sa_flags = in_libc == NEXT(signal) ? SA_RESTART : SA_RESETHAND | SA_NODEFER;
        return sigaction(number, &new, &old) ? SIG_ERR : old.sa_handler;
    }
    sighandler_t before = in_libc(number, handler);
    if (before != SIG_ERR && !sigaction(number, NULL, &new))
        sigaction(number, &new, NULL);
    return before;
}

EXPORT sighandler_t signal(int number, sighandler_t handler)
{
    return set_handler(NEXT(signal), number, handler);
}
ALIAS(bsd_signal, signal);

EXPORT sighandler_t sysv_signal(int number, sighandler_t handler)
{
    return set_handler(NEXT(sysv_signal), number, handler);
}
ALIAS(__sysv_signal, sysv_signal); /* It is `signal` in a program that was built as strict C. */

EXPORT int sigignore(int number) { return signal(number, SIG_IGN) == SIG_ERR ? -1 : 0; }

EXPORT int sigprocmask(int how, const sigset_t *mask, sigset_t *before)
{
    return NEXT(sigprocmask)(how, WITHOUT(SIGSYS, mask), before);
}

EXPORT int pthread_sigmask(int how, const sigset_t *mask, sigset_t *before)
{
    return NEXT(pthread_sigmask)(how, WITHOUT(SIGSYS, mask), before);
}

EXPORT int signalfd(int file, const sigset_t *signals, int flags)
{
    return NEXT(signalfd)(file, WITHOUT_RESERVED(signals), flags);
}

EXPORT int sigsuspend(const sigset_t *mask)
{
    sigset_t copy = *WITHOUT(SIGSYS, mask);
    if (is_in_a_run() && is_in_a_wait())
        sigaddset(&copy, WAKING_SIGNAL);
    return NEXT(sigsuspend)(&copy);
}
