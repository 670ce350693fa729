"""Loads the system's driver while the private Python imports pyegl. They take equally long."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from threading import Lock, Thread

from egl.base.c_library import CLibrary, is_loaded
from egl.base.errors import Error
from egl.base.system_egl import host_library
from egl.base.threads import signals_blocked
from egl.tokens import EGL_EXTENSIONS

# A driver that calls an EGL function by name reaches us, and waits until we have started.
_TIMEOUT = 2
# The dynamic loader does one thing at a time. So these come first, and no module of the core
# opens a library or looks up a function as it is imported.
_EXTENSION_MODULES = ("_struct", "mmap", "select")
_OTHER_DRIVERS = (
    "LIBGL_DRIVERS_PATH",
    "__EGL_VENDOR_LIBRARY_DIRS",
    "__EGL_VENDOR_LIBRARY_FILENAMES",
)


@contextmanager
def loading_driver() -> Iterator[None]:
    for name in _EXTENSION_MODULES:
        import_module(name)
    turn = Lock()  # The first to take it loads the driver, and keeps it.
    with suppress(Error, RuntimeError), signals_blocked():
        path = host_library()
        loader = Thread(target=_load, args=[path, _dri_driver(path), turn.acquire], daemon=True)
        loader.start()
    yield
    if not turn.acquire(blocking=False):
        loader.join(_TIMEOUT)


def _load(path: str, dri_driver: str | None, take_turn: Callable[..., bool]) -> None:
    """This must not read `os.environ`, which can wait for the dynamic loader with the GIL held."""
    # If a library's constructor has called us, this waits until the program runs on. It is then
    # too late, for the program may fork or exit while a driver is half loaded.
    is_loaded(path)
    if take_turn(blocking=False):
        with suppress(OSError, AttributeError):  # The driver will meet that again, and say why.
            CLibrary(path, {"eglQueryString": "H H int"}).eglQueryString(0, EGL_EXTENSIONS)
            if dri_driver is not None:
                CLibrary(dri_driver, {})


def _dri_driver(library: str) -> str | None:
    """Before 24.2, Mesa loads its driver only in eglInitialize. Later, this name is a link.

    That call cannot be made early, since it reads variables that the program may still set.
    """
    path = os.path.join(os.path.dirname(library), "dri", "swrast_dri.so")
    if any(name in os.environ for name in _OTHER_DRIVERS) or os.path.islink(path):
        return None
    return path
