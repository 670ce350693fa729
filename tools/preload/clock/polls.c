/* Waits for descriptors that have a timeout. */

#include "clock.h"

#define MILLISECONDS(n) ((n) < 0 ? NULL : (struct timespec[]){timespec_of((n) * MILLISECOND)})

static bool is_ours(void *caller, const struct timespec *span)
{
    return span && is_repeatable(caller) && is_valid(span) && span_of(span);
}

static int poll_for(void *caller, struct pollfd *watched, nfds_t count, const struct timespec *span,
                    const sigset_t *mask)
{
    mask = WITHOUT_RESERVED(mask);
    if (!is_ours(caller, span))
        return NEXT(ppoll)(watched, count, span, mask);
    enum awaited what = INTERNAL;
    for (nfds_t n = 0; watched && n < count; n++)
        if (leads_outside(watched[n].fd))
            what = EXTERNAL;
    return WAIT(after(span), what, NEXT(ppoll)(watched, count, &wait.limit, mask));
}

EXPORT int ppoll(struct pollfd *watched, nfds_t count, const struct timespec *span,
                 const sigset_t *mask)
{
    return poll_for(CALLER, watched, count, span, mask);
}

EXPORT int poll(struct pollfd *watched, nfds_t count, int milliseconds)
{
    return poll_for(CALLER, watched, count, MILLISECONDS(milliseconds), NULL);
}
ALIAS(__poll, poll);

FORTIFIED(int, __poll_chk, (struct pollfd *watched, nfds_t count, int ms, size_t room),
          count * sizeof *watched, poll_for(CALLER, watched, count, MILLISECONDS(ms), NULL))
FORTIFIED(int, __ppoll_chk, (struct pollfd *watched, nfds_t count, const struct timespec *span,
                             const sigset_t *mask, size_t room),
          count * sizeof *watched, poll_for(CALLER, watched, count, span, mask))

EXPORT int pselect(int count, fd_set *in, fd_set *out, fd_set *odd, const struct timespec *span,
                   const sigset_t *mask)
{
    mask = WITHOUT_RESERVED(mask);
    if (!is_ours(CALLER, span))
        return NEXT(pselect)(count, in, out, odd, span, mask);
    enum awaited what = INTERNAL;
    for (int n = 0; n < MIN(count, FD_SETSIZE); n++) /* `count` may exceed a set. */
        if (((in && FD_ISSET(n, in)) || (out && FD_ISSET(n, out))) && leads_outside(n))
            what = EXTERNAL;
    return WAIT(after(span), what, NEXT(pselect)(count, in, out, odd, &wait.limit, mask));
}

EXPORT int select(int count, fd_set *in, fd_set *out, fd_set *odd, struct timeval *left)
{
    if (!IS_REPEATABLE || !is_readable(left) || left->tv_sec < 0 || left->tv_usec < 0)
        return NEXT(select)(count, in, out, odd, left);
    struct timespec span = {MIN(left->tv_sec, NEVER / 2) + left->tv_usec / 1000000,
                            left->tv_usec % 1000000 * MICROSECOND};
    nanoseconds deadline = after(&span);
    int ready = pselect(count, in, out, odd, &span, NULL);
    span = time_until(deadline);
    TIMESPEC_TO_TIMEVAL(left, &span);
    return ready;
}
ALIAS(__select, select);

static int epoll_for(void *caller, int set, struct epoll_event *events, int most, int milliseconds,
                     const struct timespec *span, const sigset_t *mask)
{
    mask = WITHOUT_RESERVED(mask);
    if (!is_ours(caller, span))
        return NEXT(epoll_pwait)(set, events, most, milliseconds, mask);
    return WAIT(after(span), has_external_member(set) ? EXTERNAL : INTERNAL,
                NEXT(epoll_pwait)(set, events, most, IS_OVER(&wait) ? 0 : -1, mask));
}

EXPORT int epoll_pwait(int set, struct epoll_event *events, int most, int ms, const sigset_t *mask)
{
    return epoll_for(CALLER, set, events, most, ms, MILLISECONDS(ms), mask);
}

EXPORT int epoll_wait(int set, struct epoll_event *events, int most, int ms)
{
    return epoll_for(CALLER, set, events, most, ms, MILLISECONDS(ms), NULL);
}

EXPORT int epoll_pwait2(int set, struct epoll_event *events, int most, const struct timespec *span,
                        const sigset_t *mask)
{
    if (!is_ours(CALLER, span))
        return kernel(EPOLL_PWAIT2, set, events, most, span, WITHOUT_RESERVED(mask), MASK_SIZE);
    return epoll_for(CALLER, set, events, most, -1, span, mask);
}
