/* An SDL2 and a GLFW animation. It declares the little that it uses, so that the runtime libraries
 * will do. */

#include <time.h>

#include "client.h"

int SDL_Init(unsigned), SDL_GL_SetAttribute(int, int), SDL_PollEvent(void *);
void *SDL_CreateWindow(const char *, int, int, int, int, unsigned), *SDL_GL_CreateContext(void *);
void SDL_GL_SwapWindow(void *), SDL_Delay(unsigned);
unsigned SDL_GetTicks(void);
int SDL_AddTimer(unsigned, unsigned (*)(unsigned, void *), void *);
enum {
    TIMER = 1,
    VIDEO = 0x20,
    MAJOR_VERSION = 17,
    MINOR_VERSION = 18,
    PROFILE = 21,
    ES = 4,
    OPENGL = 2
};

int glfwInit(void);
void *glfwCreateWindow(int, int, const char *, void *, void *);
void glfwWindowHint(int, int), glfwMakeContextCurrent(void *), glfwSwapBuffers(void *);
void glfwSwapInterval(int), glfwWaitEventsTimeout(double);
double glfwGetTime(void);
enum { CLIENT_API = 0x22001, ES_API = 0x30002, CREATION_API = 0x2200b, EGL_API = 0x36002 };

/* The picture holds all 24 low bits of the number. */
static void show(unsigned number)
{
    clear((number & 255) / 255.f, (number >> 8 & 255) / 255.f, (number >> 16 & 255) / 255.f, 1);
}

static unsigned count_up(unsigned interval, void *count)
{
    return ++*(_Atomic unsigned *)count, interval;
}

/* It limits itself to 40 frames a second, and has a timer in another thread. */
static void sdl(void)
{
    static _Atomic unsigned count;
    REQUIRE(SDL_Init(VIDEO | TIMER) == 0);
    SDL_GL_SetAttribute(PROFILE, ES);
    SDL_GL_SetAttribute(MAJOR_VERSION, 2);
    SDL_GL_SetAttribute(MINOR_VERSION, 0);
    void *window = SDL_CreateWindow("SDL", 0, 0, 64, 48, OPENGL);
    REQUIRE(window && SDL_GL_CreateContext(window));
    SDL_AddTimer(7, count_up, &count);
    for (;;) {
        unsigned start = SDL_GetTicks();
        for (long event[8]; SDL_PollEvent(event);)
            continue;
        show(start + (count << 16));
        SDL_GL_SwapWindow(window);
        unsigned taken = SDL_GetTicks() - start;
        if (taken < 25)
            SDL_Delay(25 - taken);
    }
}

static void glfw(void)
{
    REQUIRE(glfwInit());
    glfwWindowHint(CLIENT_API, ES_API);
    glfwWindowHint(CREATION_API, EGL_API);
    void *window = glfwCreateWindow(64, 48, "GLFW", NULL, NULL);
    REQUIRE(window);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    srand(time(NULL));
    for (;;) {
        show(glfwGetTime() * 1e4 + (rand() % 256 << 16));
        glfwSwapBuffers(window);
        glfwWaitEventsTimeout(0.005);
    }
}

int main(int argc, char **argv)
{
    SCENARIO(sdl);
    SCENARIO(glfw);
}
