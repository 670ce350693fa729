/* An SDL2 program. It declares the little that it uses, so that the runtime library will do. */

#include "client.h"

int SDL_Init(unsigned);
int SDL_GL_SetAttribute(int, int);
void *SDL_CreateWindow(const char *, int, int, int, int, unsigned);
void *SDL_GL_CreateContext(void *);
void SDL_GL_SwapWindow(void *);
void SDL_PumpEvents(void);
void SDL_Quit(void);

enum { VIDEO = 0x20, MAJOR_VERSION = 17, MINOR_VERSION = 18, PROFILE = 21, ES = 4, OPENGL = 2 };

int main(void)
{
    REQUIRE(SDL_Init(VIDEO) == 0);
    SDL_GL_SetAttribute(PROFILE, ES);
    SDL_GL_SetAttribute(MAJOR_VERSION, 2);
    SDL_GL_SetAttribute(MINOR_VERSION, 0);
    void *window = SDL_CreateWindow("SDL", 0, 0, 64, 48, OPENGL);
    REQUIRE(window && SDL_GL_CreateContext(window));
    REQUIRE(!strcmp(eglQueryString(eglGetCurrentDisplay(), EGL_VENDOR), "pyegl"));
    for (int n = 0; n < 5; n++) {
        SDL_PumpEvents();
        clear(0, 1, 0, 1);
        SDL_GL_SwapWindow(window);
    }
    pause_for_test();
    SDL_Quit();
    puts("done");
}
