"""Puts our libEGL.so.1 in front of the system's, for a child process or for this one."""

from __future__ import annotations

import os
import sys

from egl.abi.entry import FOLDER
from egl.base import c_link
from egl.base.c_library import CLibrary, is_loaded
from egl.base.errors import NotInitialized
from egl.base.system_egl import host_library

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping

_PRELOAD = os.path.join(FOLDER, "libEGL-preload.so")
_PRELOAD_WITH_GL = os.path.join(FOLDER, "libEGL-preload-gl.so")


def environment(base: Mapping[str, str] | None = None) -> dict[str, str]:
    """Give an environment, from `base` or our own, in which programs run on pyegl."""
    _require_library()
    if ":" in FOLDER or ";" in FOLDER:
        raise NotInitialized(f"the loader cannot search {FOLDER}; install to a plainer path.")
    variables = {"PYEGL_STARTUP_ERRORS": "-", **(os.environ if base is None else base)}
    driver = host_library()
    preload = _PRELOAD if _is_libglvnd(driver) else _PRELOAD_WITH_GL
    preload = os.path.basename(preload) if " " in preload else preload
    # Tracers, overlays and allocators that the user preloads stay in front of us.
    variables["LD_PRELOAD"] = _joined(variables.get("LD_PRELOAD"), preload)
    variables["LD_LIBRARY_PATH"] = _joined(FOLDER, variables.get("LD_LIBRARY_PATH"))
    # AddressSanitizer wants to be first, lest its malloc be replaced. We replace none.
    variables["ASAN_OPTIONS"] = _joined("verify_asan_link_order=0", variables.get("ASAN_OPTIONS"))
    # Up to GCC 13, the leak checker may misread a library's thread-local storage, and then crash.
    variables["LSAN_OPTIONS"] = _joined("intercept_tls_get_addr=0", variables.get("LSAN_OPTIONS"))
    sites = [path for path in sys.path if path.endswith("-packages")]
    chosen = filter(None, os.environ.get("PYTHONPATH", "").split(":"))
    return variables | {
        "__GLVND_DISALLOW_PATCHING": "1",  # NVIDIA's driver would go round the table that we hook.
        "PYEGL_HOST_EGL": driver,
        "PYEGL_PYTHON": sys.executable,
        "PYEGL_LIBPYTHON": _libpython(),
        "PYEGL_PATH": _joined(*map(os.path.abspath, [*sites, *chosen])),
    }


def install() -> None:
    """Make this process's other users of libEGL, such as PyOpenGL and moderngl, use pyegl.

    Call it before anything loads the system's libEGL, which the first `egl.Display` does too.
    """
    import ctypes

    _require_library()
    if is_loaded("libEGL.so.1") and not CLibrary("libEGL.so.1", {}).address("pyegl_serve"):
        raise NotInitialized(
            "the system's libEGL.so.1 is already loaded, and would keep its name. "
            "Call egl.abi.install() before the first use of EGL or OpenGL."
        )
    if c_link.runtime is None:
        raise NotInitialized(
            "libEGL.so.1 was used before `egl` was imported, and has a Python of its own by now. "
            "Import egl before the first use of EGL or OpenGL."
        )
    if not is_loaded("libEGL.so.1"):
        # From now on the loader finds these by their names, without looking at any path.
        ctypes.CDLL(os.path.join(FOLDER, "libEGL.so.1"), os.RTLD_GLOBAL)
        ctypes.CDLL(os.path.join(FOLDER, "libEGL.so"))


def _is_libglvnd(library: str) -> bool:
    """Any other has no dispatch table to hook, so our GL exports must come before its own."""
    try:
        with open(library, "rb") as file:
            return b"__glDispatchMakeCurrent" in file.read(1 << 18)
    except OSError:
        return False


def _joined(*parts: str | None) -> str:
    return ":".join(dict.fromkeys(filter(None, parts)))


def _require_library() -> None:
    if not os.path.exists(_PRELOAD):
        raise NotInitialized(
            "pyegl was installed without its libEGL.so.1, which takes a C compiler and Python's "
            "headers to build. Install them (on Debian: gcc, libc6-dev and python3-dev), then "
            "reinstall pyegl with pip's --no-cache-dir."
        )


def _library_folders() -> Iterator[str]:
    base, multiarch = f"{sys.base_prefix}/lib", getattr(sys.implementation, "_multiarch", "")
    yield from (base, f"{base}/{multiarch}")
    import sysconfig  # It is slow to load.

    configured = sysconfig.get_config_var("LIBDIR") or ""
    yield from (configured, f"{configured}/{multiarch}")


def _libpython() -> str:
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    name = f"libpython{version}{sys.abiflags}.so.1.0"
    for folder in _library_folders():
        if os.path.exists(path := os.path.join(folder, name)):
            return path
    raise NotInitialized(
        f"this Python has no shared {name}, which C programs need to start it. Install it (on "
        f"Debian: libpython{version}), or use a Python that was built with --enable-shared."
    )
