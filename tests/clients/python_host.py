"""Scenarios for a Python of any version that reaches EGL by ctypes, and never imports `egl`."""

import ctypes
import sys
import threading

library = ctypes.CDLL("libEGL.so.1")
handle = ctypes.c_void_p
for name in ("eglGetDisplay", "eglCreateContext"):
    getattr(library, name).restype = handle
library.eglQueryString.restype = ctypes.c_char_p


def start():
    display = handle(library.eglGetDisplay(None))
    assert library.eglInitialize(display, None, None)
    assert library.eglQueryString(display, 0x3053) == b"pyegl"
    es_2 = (ctypes.c_int * 3)(0x3098, 2, 0x3038)
    return display, handle(library.eglCreateContext(display, None, None, es_2))


def keeps_its_imports():
    before = sys.path[:], set(sys.modules), sys.meta_path[:]
    start()
    assert (sys.path, set(sys.modules), sys.meta_path) == before


def waits_for_a_native_thread_with_the_gil():
    holding_the_gil, thread, result = ctypes.PyDLL(None), handle(), handle()
    holding_the_gil.pthread_create(ctypes.byref(thread), None, library.eglGetDisplay, None)
    holding_the_gil.pthread_join(thread, ctypes.byref(result))
    assert result.value == start()[0].value


def starts_in_many_threads_at_once():
    together, started = threading.Barrier(4), []
    threads = [
        threading.Thread(target=lambda: started.append((together.wait(), start())))
        for _ in range(4)
    ]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert len(started) == 4


def takes_over_from_an_ended_thread():
    display, context = start()
    for _ in range(20):
        thread = threading.Thread(
            target=library.eglMakeCurrent, args=(display, None, None, context)
        )
        thread.start()
        thread.join()
        assert library.eglMakeCurrent(display, None, None, context)
        assert library.eglReleaseThread()


class Renderer:
    def __init__(self):
        self.display, self.context = start()
        self.library = library

    def __del__(self):
        bound = self.library.eglMakeCurrent(self.display, None, None, self.context)
        print(bound, self.library.eglTerminate(self.display))


if sys.argv[1] == "ends_in_a_finalizer":
    [__import__(module) for module in sys.argv[2:]]
    renderer = Renderer()
else:
    globals()[sys.argv[1]]()
    print("done")
