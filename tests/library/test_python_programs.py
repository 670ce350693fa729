"""Python libraries that load libEGL.so.1 themselves."""

import ctypes
import signal
import sys

import pytest

from support import GREEN, PYEGL, colours, in_process, pyegl, python_calling, quietly, running


def draw_with_pyopengl(installs):
    if installs:
        from egl.abi import install

        install()
        install()
    from OpenGL import EGL, GLES2

    display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
    EGL.eglInitialize(display, None, None)
    config, count = EGL.EGLConfig(), EGL.EGLint()
    wanted = [EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_RED_SIZE, 8, EGL.EGL_NONE]
    EGL.eglChooseConfig(display, wanted, ctypes.pointer(config), 1, ctypes.pointer(count))
    surface = EGL.eglCreatePbufferSurface(
        display, config, [EGL.EGL_WIDTH, 1, EGL.EGL_HEIGHT, 1, EGL.EGL_NONE]
    )
    context = EGL.eglCreateContext(
        display, config, EGL.EGL_NO_CONTEXT, [EGL.EGL_CONTEXT_CLIENT_VERSION, 2, EGL.EGL_NONE]
    )
    EGL.eglMakeCurrent(display, surface, surface, context)
    from support import gl

    GLES2.glClearColor(0, 1, 0, 1)
    GLES2.glClear(GLES2.GL_COLOR_BUFFER_BIT)
    print(EGL.eglQueryString(display, EGL.EGL_VENDOR).decode(), *gl.read_rgba()[0, 0])


def draw_with_moderngl(installs):
    import egl.abi

    if installs:
        egl.abi.install()
    import moderngl

    context = moderngl.create_standalone_context(backend="egl")
    (framebuffer := context.simple_framebuffer((1, 1))).use()
    framebuffer.clear(0, 1, 0, 1)
    print("pyegl" if egl.current_context() else "system", *framebuffer.read(components=4))
    context.release()


@pytest.mark.parametrize("draw", [draw_with_pyopengl, draw_with_moderngl])
def test_it_draws_with_no_display(draw):
    assert in_process(draw, True) == "pyegl 0 255 0 255\n"
    assert quietly(pyegl("run", "--", *python_calling(draw, False))) == "pyegl 0 255 0 255\n"


def install_late():
    import egl.abi

    egl.Display()
    with pytest.raises(egl.NotInitialized, match="already loaded"):
        egl.abi.install()
    print("refused")


def test_installing_too_late_is_refused():
    assert in_process(install_late) == "refused\n"


def draw_with_glfw():
    import glfw
    from OpenGL import GLES2

    import egl

    assert glfw.init()
    glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
    glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.EGL_CONTEXT_API)
    glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 2)
    glfw.window_hint(glfw.DECORATED, False)
    glfw.make_context_current(window := glfw.create_window(64, 48, "GLFW", None, None))
    assert egl.current_context()
    for _ in range(5):
        glfw.poll_events()
        GLES2.glClearColor(0, 1, 0, 1)
        GLES2.glClear(GLES2.GL_COLOR_BUFFER_BIT)
        glfw.swap_buffers(window)
    input("ready\n")
    glfw.terminate()


@pytest.mark.egl_platforms("x11", "wayland")
def test_a_glfw_program_draws(look_at_toolkit, egl_platform):
    variant = {"PYGLFW_LIBRARY_VARIANT": egl_platform}
    with running(PYEGL, "run", "--", *python_calling(draw_with_glfw), env=variant) as process:
        assert process.stdout.readline() == "ready\n", process.stderr.read()
        picture = look_at_toolkit()
        process.communicate("\n")
    assert (colours(picture), process.returncode) == ({GREEN}, 0)


def wait_for_ever_through_c():
    import egl
    from egl.observer import Observer, observers

    class Announce(Observer):
        def calling(self, command):
            print(command, flush=True)

    display = egl.Display()
    handles = [ctypes.c_void_p(each.handle) for each in (display, display.create_reusable_sync())]
    observers.append(Announce())
    try:
        ctypes.CDLL("libEGL.so").eglClientWaitSync(*handles, 0, ctypes.c_uint64(-1))
    except KeyboardInterrupt:
        sys.exit(5)


def test_ctrl_c_inside_a_c_call_reaches_the_python_that_made_it():
    with running(PYEGL, "run", "--", *python_calling(wait_for_ever_through_c)) as process:
        assert process.stdout.readline() == "eglClientWaitSync\n"
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("", 5)


def interrupt_a_callback_and_call_through_c():
    from egl.api.c_calls import c_callback
    from egl.base import c_link

    def interrupted():
        raise KeyboardInterrupt

    c_callback("eglGetError", "int", [], interrupted)()
    print(hex(ctypes.CFUNCTYPE(ctypes.c_int)(c_link.runtime.pyegl_export(b"eglGetError"))()))


def test_an_interrupt_outside_the_library_is_not_raised_by_a_later_call():
    assert in_process(interrupt_a_callback_and_call_through_c) == "0x3003\n"
