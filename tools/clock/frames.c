/* A swap lasts until a frame's length has passed since the swap before. */

#include "clock.h"

static int64_t millihertz = 60000;

__attribute__((constructor)) static void read_rate(void)
{
    const char *text = getenv("PYEGL_CLOCK_MILLIHERTZ");
    if (text && atoll(text) > 0)
        millihertz = atoll(text);
}

/* Counted from the first beat, so that rounding does not add up: 60 frames make exactly a second. */
static moment beat(int64_t number)
{
    return run->first_beat + ((__int128)number * 1000 * SECOND + millihertz - 1) / millihertz;
}

moment frame_length(void) { return 1000 * SECOND / millihertz; }

moment next_beat(void)
{
    return beat((__int128)(run->now - run->first_beat) * millihertz / (1000 * SECOND) + 1);
}

EXPORT int pyegl_is_repeatable(void) { return is_in_a_run(); }

EXPORT void pyegl_end_frame(void)
{
    moment end = beat(++run->beats);
    if (end < run->now) { /* The program slept for longer than a frame. */
        run->first_beat = end = run->now;
        run->beats = 0;
    }
    run->painter = gettid();
    EACH(thread, run->restless)
        if (*thread == run->painter)
            *thread = 0;
    hasten_frame_events(end);
    send_echoes();

    int change = count_as_in_pyegl(-1);
    let_others_finish(end, FRAME_TURN);
    count_as_in_pyegl(-change);
}
