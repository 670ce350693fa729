/* Seeded randomness. Each library has a sequence of its own in each thread. So the order of threads
 * does not matter, nor whether a toolkit had to fill its cache and drew a name for the file. */

#include "clock.h"

#include <sys/random.h>

static PER_THREAD uint64_t draws[61]; /* By library. A few may share a count. */

uint64_t splitmix64(uint64_t number)
{
    number += 0x9e3779b97f4a7c15;
    number = (number ^ number >> 30) * 0xbf58476d1ce4e5b9;
    number = (number ^ number >> 27) * 0x94d049bb133111eb;
    return number ^ number >> 31;
}

void reset_random(void) { memset(draws, 0, sizeof draws); }

void fill_random(void *caller, void *memory, size_t size)
{
    uint64_t library = library_identity(caller), seed = splitmix64(thread_identity() + library);
    for (size_t done = 0; done < size; done += sizeof(uint64_t)) {
        uint64_t number = splitmix64(seed ^ splitmix64(draws[library % LENGTH(draws)]++));
        memcpy((char *)memory + done, &number, MIN(sizeof number, size - done));
    }
}

/* The real ones come from the kernel too, since glibc has had arc4random only since 2.36. */
static void fill(void *caller, char *memory, size_t size)
{
    for (size_t done = 0; done < size; done += 256) /* No signal cuts this much short. */
        system_call(caller, SYS_getrandom, (long[6]){(long)memory + done, MIN(size - done, 256)});
}

static uint64_t draw(void *caller)
{
    uint64_t number;
    fill(caller, (char *)&number, sizeof number);
    return number;
}

EXPORT ssize_t getrandom(void *memory, size_t size, unsigned flags)
{
    return system_call(CALLER, SYS_getrandom, (long[6]){(long)memory, size, flags});
}

EXPORT int getentropy(void *memory, size_t size)
{
    if (size > 256)
        return result_of(EIO);
    return system_call(CALLER, SYS_getrandom, (long[6]){(long)memory, size}) < 0 ? -1 : 0;
}

EXPORT uint32_t arc4random(void) { return draw(CALLER); }

EXPORT void arc4random_buf(void *memory, size_t size) { fill(CALLER, memory, size); }

EXPORT uint32_t arc4random_uniform(uint32_t bound) { return bound ? draw(CALLER) % bound : 0; }

/* libstdc++'s std::random_device would ask the processor itself. */
EXPORT unsigned random_device_value(void *device) __asm__("_ZNSt13random_device9_M_getvalEv");
EXPORT unsigned random_device_value(void *device) { return draw(CALLER); }
