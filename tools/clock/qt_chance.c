/* Qt seeds QRandomGenerator, and so QML's Math.random, from the processor. Qt 5 stops that when
 * QT_NO_CPU_FEATURE says so, but Qt 6.4 does not, so we draw for its two shared generators. */

#include "clock.h"

#define FILL_RANGE "_ZN16QRandomGenerator10_fillRangeEPvx"

static uint64_t (*fill_range_in_qt)(void *generator, void *words, long long count);
static void *(*global_generator)(void), *(*system_generator)(void);

/* RTLD_NEXT would miss a Qt that was loaded for one module alone, as Python's bindings are. */
static void find_qt(void)
{
    void *qt = dlopen("libQt6Core.so.6", RTLD_LAZY | RTLD_NOLOAD) ?: RTLD_NEXT;
    fill_range_in_qt = dlsym(qt, FILL_RANGE);
    global_generator = dlsym(qt, "_ZN18QRandomGenerator646globalEv");
    system_generator = dlsym(qt, "_ZN18QRandomGenerator646systemEv");
}

/* With no `words`, the one or two that are wanted are the result. */
EXPORT uint64_t fill_range(void *generator, void *words, long long count) __asm__(FILL_RANGE);
EXPORT uint64_t fill_range(void *generator, void *words, long long count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_qt);
    if (!IS_REPEATABLE || (generator != system_generator() && generator != global_generator()))
        return fill_range_in_qt(generator, words, count);
    uint64_t result = 0;
    fill_by_chance(words ? words : &result, count * sizeof(uint32_t));
    return result;
}
