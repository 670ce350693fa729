"""The driver among forks, other libraries' contexts, and programs that must start quickly."""

import ctypes
import multiprocessing
import os
import sys
import threading

import pytest

import egl
from egl import api, driver
from egl.base.system_egl import host_library
from egl.driver.host import current, library
from egl.tokens import *
from support import GREEN, colours, gl, in_process, in_thread, pyegl, quietly, run


def render_in_a_worker():
    with egl.Display(platform="headless") as display:
        config = display.choose_config(red_size=8)
        surface = display.create_pbuffer_surface(config, 200, 200)
        with display.create_context(config).current(surface):
            gl.clear(GREEN)
            return colours(surface.read_pixels())


def fork_after_all_that_needs_no_context():
    threads = len(os.listdir("/proc/self/task"))
    display = egl.Display()
    config = display.choose_config(red_size=8, depth_size=24)
    assert config.max_pbuffer_width * config.max_pbuffer_height >= config.max_pbuffer_pixels > 0
    assert display.extensions and egl.devices() and api.eglGetDisplayDriverConfig(display.handle)
    display.create_pbuffer_surface(config, 8, 8).close()
    surfaces = [
        display.create_pbuffer_surface(config, 5000, 8),
        display.create_window_surface(config, display.open_window(8, 8, config)),
    ]
    assert not driver.has_made_context()
    assert len(os.listdir("/proc/self/task")) == threads
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(render_in_a_worker) == {GREEN}
    for surface in surfaces:
        with display.create_context(config).current(surface):
            gl.clear(GREEN)
            assert colours(surface.read_pixels()) == {GREEN}
    print(driver.has_made_context())


def test_workers_render_if_the_parent_has_made_no_context(egl_rig):
    quiet = {"PYTHONWARNINGS": "ignore::DeprecationWarning"}
    assert in_process(fork_after_all_that_needs_no_context, env=quiet) == "True\n"


@pytest.mark.egl_platforms("x11")
@pytest.mark.parametrize("kind", ["glx", "system_egl"])
def test_calls_that_bind_nothing_leave_another_librarys_context_current(egl_rig, client, kind):
    program, variables = client("neighbour", "-lGLX"), {"REAL_EGL": host_library()}
    assert quietly(pyegl("run", "--", program, kind, env=variables)) == "done\n"


def ask_for_the_renderer_under_glx():
    from OpenGL import GLX
    from OpenGL.raw.GLX._types import Display

    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = ctypes.POINTER(Display)
    connection = xlib.XOpenDisplay(None)
    config = GLX.glXChooseFBConfig(connection, 0, None, ctypes.c_int())[0]
    theirs = GLX.glXCreateNewContext(connection, config, GLX.GLX_RGBA_TYPE, None, True)
    size = (ctypes.c_int * 5)(GLX.GLX_PBUFFER_WIDTH, 1, GLX.GLX_PBUFFER_HEIGHT, 1)
    pbuffer = GLX.glXCreatePbuffer(connection, config, size)
    assert GLX.glXMakeContextCurrent(connection, pbuffer, pbuffer, theirs)
    with egl.Display() as display:
        surface = display.create_pbuffer_surface(display.choose_config(), 3, 2)
        print(display.renderer.split()[0], surface.read_pixels().shape)
    assert GLX.glXGetCurrentContext()


@pytest.mark.egl_platforms("x11")
def test_the_renderer_and_pixels_can_be_read_under_glx(egl_rig):
    said = in_process(ask_for_the_renderer_under_glx, env={"PYOPENGL_PLATFORM": "glx"})
    assert said == "llvmpipe (2, 3, 4)\n"


WITHOUT_NUMPY = """
import sys
import threading
import egl
from egl.api import *
from egl.base.pixels import ARGB8888, Buffer, Rect
from egl.base.pixels.conversion import make_opaque

display = egl.Display(platform="headless")
for config in display.choose_configs(surface_type=EGL_LOCK_SURFACE_BIT_KHR):
    texture = {"texture_format": EGL_TEXTURE_RGB, "texture_target": EGL_TEXTURE_2D}
    surface = display.create_pbuffer_surface(config, 7, 5, **texture)
    assert eglLockSurfaceKHR(display.handle, surface.handle, None)
    assert eglQuerySurface64KHR(display.handle, surface.handle, EGL_BITMAP_POINTER_KHR)
    assert eglUnlockSurfaceKHR(display.handle, surface.handle)
    with display.create_context(config).current():
        surface.bind_texture()
make_opaque(Buffer((3, 3), ARGB8888), Rect(1, 1, 2, 2))
print([name for name in ("numpy", "pycparser") if name in sys.modules])
"""


def test_locking_and_binding_a_texture_load_no_slow_module():
    assert quietly(run(sys.executable, "-c", WITHOUT_NUMPY)) == "[]\n"


def test_a_plain_run_loads_no_slow_module_before_it_starts_the_program():
    script = """if True:
        import os, sys
        os.execve = lambda *arguments: sys.exit(print(*sys.modules))
        for name in ("collections", "contextlib", "enum", "functools", "typing"):
            sys.modules.pop(name, None)
        sys.argv = ["pyegl", "run", "--", "true"]
        from egl_tools.__main__ import main
        main()
    """
    loaded = set(quietly(run(sys.executable, "-c", script)).split())
    assert "egl.abi.loading" in loaded
    assert not loaded & {"click", "collections", "contextlib", "enum", "functools", "typing"}


IMPORT_BESIDE_THE_DRIVER = """
import sys
from egl.abi.driver_loader import loading_driver
from egl.base import c_library

def extensions():
    files = (getattr(each, "__file__", None) or "" for each in list(sys.modules.values()))
    return {each for each in files if each.endswith(".so")}

with loading_driver():
    before, address = extensions(), c_library.CLibrary.address
    code = (c_library.CLibrary.__init__.__code__, address.__code__)
    needs_loader = lambda frame: frame.f_code in code and frame.f_locals["name"] is not None
    sys.setprofile(lambda frame, *_: needs_loader(frame) and print(frame.f_locals["name"]))
    import egl.api, egl.api.c_calls
    sys.setprofile(None)
print(extensions() - before)
"""


def test_no_import_of_the_core_waits_for_the_thread_that_loads_the_driver():
    assert quietly(run(sys.executable, "-c", IMPORT_BESIDE_THE_DRIVER)) == "set()\n"


SET_A_VARIABLE_LATE = """
import ctypes, os
lib = ctypes.CDLL("libEGL.so.1")
pointer = lambda function, *arguments: ctypes.c_void_p(function(*arguments))
for name in ("eglGetDisplay", "eglCreateContext", "eglGetProcAddress"):
    getattr(lib, name).restype = ctypes.c_void_p
display = pointer(lib.eglGetDisplay, None)
os.environ["MESA_GLES_VERSION_OVERRIDE"] = "3.0"
assert lib.eglInitialize(display, None, None)
context = pointer(lib.eglCreateContext, display, None, None, (ctypes.c_int * 3)(0x3098, 2, 0x3038))
assert lib.eglMakeCurrent(display, None, None, context)
get_string = ctypes.CFUNCTYPE(ctypes.c_char_p, ctypes.c_int)(lib.eglGetProcAddress(b"glGetString"))
print(get_string(0x1F02))
"""


def test_the_driver_heeds_a_variable_that_is_set_after_it_was_loaded_early():
    done = pyegl(
        "run", "--", sys.executable, "-c", SET_A_VARIABLE_LATE, env={"EGL_PLATFORM": "headless"}
    )
    assert "OpenGL ES 3.0 " in quietly(done)


def release_after_glvnd_has_forgotten():
    libc, key, seen = ctypes.CDLL(None), ctypes.c_uint(), []
    host = driver.open_driver(None)
    layout = host.layouts[0]
    context = host.create_context(driver.ContextRequest(EGL_OPENGL_ES_API, (2, 0)), layout, None)
    storage = host.create_storage(layout, (4, 4), srgb=False)

    @ctypes.CFUNCTYPE(None, ctypes.c_void_p)
    def at_thread_exit(_):
        seen.append(library.host().eglGetCurrentContext())
        host.bind(context, storage, storage)
        host.bind(None)
        ended.set()

    def leave_it_current():
        host.bind(context, storage, storage)
        libc.pthread_setspecific(key, ctypes.c_void_p(1))

    ended = threading.Event()
    libc.pthread_key_create(ctypes.byref(key), at_thread_exit)  # Later keys' destructors run later.
    in_thread(leave_it_current)
    assert ended.wait(60)
    host.bind(context, storage, storage)
    print(seen)


def test_a_dying_thread_can_release_its_context_by_binding_it_again():
    assert in_process(release_after_glvnd_has_forgotten) == "[0]\n"


@pytest.mark.egl_platforms("x11")
def test_drawing_in_another_librarys_context_begins_no_frame_of_ours(egl_scene):
    egl_scene.surface.swap_buffers()
    size, system = egl_scene.surface.size, library.host()
    egl_scene.resize(90, 70)
    ours = current.context()
    display = ours.display.handle
    theirs = system.eglCreateContext(
        display, 0, 0, library.attribute_list({EGL_CONTEXT_MAJOR_VERSION: 3})
    )
    assert system.eglMakeCurrent(display, 0, 0, theirs)
    ctypes.CDLL("libGLESv2.so.2").glClear(0)
    found = system.eglGetCurrentContext(), egl_scene.surface.size
    system.eglMakeCurrent(*ours.binding)
    system.eglDestroyContext(display, theirs)
    assert found == (theirs, size)
