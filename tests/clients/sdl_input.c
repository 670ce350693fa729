/* An SDL2 program that prints its input with the number of the frame that first shows it.
 * Escape turns it red, a click turns it blue, and q ends it. With an argument, it draws on demand. */

#include <stdint.h>

#include "client.h"

union event {
    struct { uint32_t type, time, window, state; int32_t scancode, symbol; uint16_t modifiers; } key;
    struct { uint32_t type, time, window; char text[32]; } text;
    struct { uint32_t type, time, window, mouse; uint8_t button, rest[3]; int32_t x, y; } mouse;
    struct { uint32_t type, time, window; uint8_t kind; int32_t width, height; } window;
    char size[56];
};

int SDL_Init(unsigned);
int SDL_GL_SetAttribute(int, int);
void *SDL_CreateWindow(const char *, int, int, int, int, unsigned);
void *SDL_GL_CreateContext(void *);
void SDL_GL_SwapWindow(void *);
int SDL_PollEvent(union event *);
int SDL_WaitEvent(union event *);
const char *SDL_GetKeyName(int32_t);

enum { VIDEO = 0x20, MAJOR_VERSION = 17, MINOR_VERSION = 18, PROFILE = 21, ES = 4 };
enum { OPENGL = 2, RESIZABLE = 0x20, CENTRED = 0x2FFF0000, CONTROL = 0xC0, SIZE_CHANGED = 6 };
enum { WINDOW = 0x200, KEY_DOWN = 0x300, TEXT = 0x303, MOTION = 0x400, BUTTON_DOWN = 0x401 };

static float red, blue;

static void hear(const union event *event, int frame)
{
    if (event->key.type == KEY_DOWN) {
        const char *prefix = event->key.modifiers & CONTROL ? "ctrl+" : "";
        printf("%d key %s%s\n", frame, prefix, SDL_GetKeyName(event->key.symbol));
        red = red || event->key.symbol == '\033';
        if (event->key.symbol == 'q')
            exit(7);
    } else if (event->key.type == TEXT) {
        printf("%d text %s\n", frame, event->text.text);
    } else if (event->key.type == MOTION) {
        printf("%d move %d,%d\n", frame, event->mouse.x, event->mouse.y);
    } else if (event->key.type == BUTTON_DOWN) {
        printf("%d click %d,%d,%d\n", frame, event->mouse.x, event->mouse.y, event->mouse.button);
        blue = 1;
    } else if (event->key.type == WINDOW && event->window.kind == SIZE_CHANGED) {
        printf("%d size %dx%d\n", frame, event->window.width, event->window.height);
    }
}

int main(int argc, char **argv)
{
    union event event;
    REQUIRE(SDL_Init(VIDEO) == 0);
    SDL_GL_SetAttribute(PROFILE, ES);
    SDL_GL_SetAttribute(MAJOR_VERSION, 2);
    SDL_GL_SetAttribute(MINOR_VERSION, 0);
    void *window = SDL_CreateWindow("SDL", CENTRED, CENTRED, 120, 80, OPENGL | RESIZABLE);
    REQUIRE(window && SDL_GL_CreateContext(window));
    for (int frame = 1;; frame++) {
        if (argc > 1 && frame > 1)
            SDL_WaitEvent(NULL);
        while (SDL_PollEvent(&event))
            hear(&event, frame);
        clear(red, 0, blue, 1);
        SDL_GL_SwapWindow(window);
    }
}
