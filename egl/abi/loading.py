"""Puts our libEGL.so.1 in front of the system's, for a child process or for this one."""

import os
import sys
import sysconfig
from collections.abc import Mapping
from contextlib import suppress

from egl.driver.locate import host_library
from egl.errors import NotInitialized

_FOLDER = os.path.join(os.path.dirname(__file__), "lib")
_LIBRARY = os.path.join(_FOLDER, "libEGL.so.1")
_installed: list[object] = []


def environment(base: Mapping[str, str] | None = None) -> dict[str, str]:
    """Give an environment, from `base` or our own, in which programs run on pyegl."""
    _require_library()
    if ":" in _FOLDER or ";" in _FOLDER:
        raise NotInitialized(f"the loader cannot search {_FOLDER}; install to a plainer path.")
    variables = dict(os.environ if base is None else base)
    # Preloading wins over a program's own search path, and over libGLESv2 for glFlush.
    preload = os.path.basename(_LIBRARY) if " " in _LIBRARY else _LIBRARY
    for name, first in (("LD_LIBRARY_PATH", _FOLDER), ("LD_PRELOAD", preload)):
        variables[name] = ":".join(filter(None, (first, variables.get(name))))
    packages = os.path.dirname(os.path.dirname(os.path.dirname(_FOLDER)))
    sites = [path for path in sys.path if path.endswith("-packages")]
    return variables | {
        "PYEGL_HOST_EGL": host_library(),
        "PYEGL_PYTHON": sys.executable,
        "PYEGL_LIBPYTHON": _libpython(),
        "PYEGL_PATH": ":".join(dict.fromkeys([*sites, packages])),
    }


def install() -> None:
    """Make this process's other users of libEGL, such as PyOpenGL and moderngl, use pyegl.

    Call it before anything loads the system's libEGL, which the first `egl.Display` does too.
    """
    import ctypes

    _require_library()
    with suppress(OSError):
        if not hasattr(ctypes.CDLL("libEGL.so.1", os.RTLD_NOLOAD), "pyegl_exports"):
            raise NotInitialized(
                "the system's libEGL.so.1 is already loaded, and would keep its name. "
                "Call egl.abi.install() before the first use of EGL or OpenGL."
            )
        return
    # From now on the loader finds these by their names, without looking at any path.
    _installed.append(ctypes.CDLL(_LIBRARY, os.RTLD_GLOBAL))
    _installed.append(ctypes.CDLL(os.path.join(_FOLDER, "libEGL.so")))


def _require_library() -> None:
    if not os.path.exists(_LIBRARY):
        raise NotInitialized(
            "pyegl was installed without its libEGL.so.1, which takes a C compiler and Python's "
            "headers to build. Install them (on Debian: gcc, libc6-dev and python3-dev), then "
            "reinstall pyegl with pip's --no-cache-dir."
        )


def _libpython() -> str:
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    name = f"libpython{version}{sys.abiflags}.so.1.0"
    folder = sysconfig.get_config_var("LIBDIR") or ""
    multiarch = sysconfig.get_config_var("MULTIARCH") or ""
    for place in (folder, os.path.join(folder, multiarch), os.path.join(sys.base_prefix, "lib")):
        if os.path.exists(path := os.path.join(place, name)):
            return path
    raise NotInitialized(
        f"this Python has no shared {name}, which C programs need to start it. Install it (on "
        f"Debian: libpython{version}), or use a Python that was built with --enable-shared."
    )
