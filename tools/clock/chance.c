/* Seeded chance. Each thread has a sequence of its own, so the order of threads does not matter. */

#include "clock.h"

#include <sys/random.h>

static PER_THREAD uint64_t draws;

/* One step of SplitMix64, by Steele, Lea and Flood. */
uint64_t scramble(uint64_t number)
{
    number += 0x9e3779b97f4a7c15;
    number = (number ^ number >> 30) * 0xbf58476d1ce4e5b9;
    number = (number ^ number >> 27) * 0x94d049bb133111eb;
    return number ^ number >> 31;
}

static uint64_t draw(void) { return scramble(thread_identity() ^ scramble(draws++)); }

void restart_chance(void) { draws = 0; }

void fill_by_chance(void *memory, size_t size)
{
    for (size_t done = 0; done < size; done += sizeof(uint64_t)) {
        uint64_t number = draw();
        memcpy((char *)memory + done, &number, LESSER(sizeof number, size - done));
    }
}

EXPORT ssize_t getrandom(void *memory, size_t size, unsigned flags)
{
    if (!IS_REPEATABLE || !memory)
        return NEXT(getrandom)(memory, size, flags);
    fill_by_chance(memory, size);
    return size;
}

EXPORT int getentropy(void *memory, size_t size)
{
    if (!IS_REPEATABLE || !memory || size > 256)
        return NEXT(getentropy)(memory, size);
    fill_by_chance(memory, size);
    return 0;
}

EXPORT uint32_t arc4random(void) { return IS_REPEATABLE ? draw() : NEXT(arc4random)(); }

EXPORT void arc4random_buf(void *memory, size_t size)
{
    (IS_REPEATABLE ? fill_by_chance : NEXT(arc4random_buf))(memory, size);
}

EXPORT uint32_t arc4random_uniform(uint32_t bound)
{
    if (!IS_REPEATABLE)
        return NEXT(arc4random_uniform)(bound);
    return bound ? draw() % bound : 0;
}

/* libstdc++'s std::random_device would ask the processor itself. */
EXPORT unsigned random_device_value(void *device) __asm__("_ZNSt13random_device9_M_getvalEv");
EXPORT unsigned random_device_value(void *device)
{
    return IS_REPEATABLE ? draw() : NEXT(arc4random)();
}
