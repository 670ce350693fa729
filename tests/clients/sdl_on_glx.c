/* An SDL program that shows green only on GLX. A macro says what it needs of that. */

#include <GL/glx.h>
#include <SDL2/SDL.h>

static void clear(float red, float green)
{
    glClearColor(red, green, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

int main(void)
{
    SDL_Init(SDL_INIT_VIDEO);
    SDL_GL_SetAttribute(SDL_GL_ACCUM_GREEN_SIZE, 8);
    SDL_Window *window = SDL_CreateWindow("SDL", 0, 0, 64, 48, SDL_WINDOW_OPENGL);
    SDL_GL_CreateContext(window);
#if defined ACCUMULATION
    clear(0, 1);
    glAccum(GL_LOAD, 1);
    clear(1, 0);
    glAccum(GL_RETURN, 1);
#elif defined FRONT_BUFFER
    clear(1, 0);
    glDrawBuffer(GL_FRONT);
    clear(0, 1);
    glFlush();
    glDrawBuffer(GL_BACK);
    clear(1, 0);
#elif defined GLX_CALLS
    int is_current = glXGetCurrentContext() && glXGetCurrentDrawable();
    clear(!is_current, is_current);
#endif
    SDL_GL_SwapWindow(window);
}
