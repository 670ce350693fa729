"""Finds the system's libEGL by its path, for under `pyegl run` its name leads to our own."""

import os
import sys

from egl.base.errors import NotInitialized

PACKAGES = "libegl1, libegl-mesa0, libgl1-mesa-dri and libgles2"
# Every copy of our own library has this file beside it.
_OUR_MARKER = "pyegl.marker"


def host_library() -> str:
    if chosen := os.environ.get("PYEGL_HOST_EGL"):
        return chosen
    folders = library_folders()
    for folder in folders:
        path = os.path.join(folder, "libEGL.so.1")
        if os.path.exists(path) and not os.path.exists(os.path.join(folder, _OUR_MARKER)):
            return path
    raise NotInitialized(
        f"there is no GL driver: libEGL.so.1 is in none of {', '.join(folders)}. Install Mesa "
        f"(on Debian: {PACKAGES}), or set PYEGL_HOST_EGL to the library's path."
    )


def library_folders() -> list[str]:
    chosen = filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(":"))
    multiarch = getattr(sys.implementation, "_multiarch", "") or f"{os.uname().machine}-linux-gnu"
    names = (f"lib/{multiarch}", "lib64", "lib")
    return [*chosen, *(f"{prefix}/{name}" for prefix in ("/usr/local", "/usr") for name in names)]
