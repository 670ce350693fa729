"""A GLFW program that prints its input as sdl_input.c does, and changes colour alike."""

import ctypes

import glfw

colour = {"red": 0, "blue": 0}
COLOR_BUFFER_BIT = 0x4000


def on_key(window, key, scancode, action, modifiers):
    if (key, action) == (glfw.KEY_ESCAPE, glfw.PRESS):
        print(frame, "key Escape")
        colour["red"] = 1


def on_button(window, button, action, modifiers):
    if action == glfw.PRESS:
        print(frame, "click {:g},{:g},{}".format(*glfw.get_cursor_pos(window), button + 1))
        colour["blue"] = 1


def gl(name, *parameters):
    return ctypes.CFUNCTYPE(None, *parameters)(glfw.get_proc_address(name))


assert glfw.init()
glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 2)
glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.EGL_CONTEXT_API)
window = glfw.create_window(120, 80, "GLFW", None, None)
glfw.make_context_current(window)
glfw.set_key_callback(window, on_key)
glfw.set_char_callback(window, lambda window, code: print(frame, "text", chr(code)))
glfw.set_mouse_button_callback(window, on_button)
frame = 0
while True:
    frame += 1
    glfw.poll_events()
    gl("glClearColor", *[ctypes.c_float] * 4)(colour["red"], 0, colour["blue"], 1)
    gl("glClear", ctypes.c_uint)(COLOR_BUFFER_BIT)
    glfw.swap_buffers(window)
