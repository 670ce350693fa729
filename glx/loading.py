"""Puts our libGLX.so.0 in front of the system's, for a child process."""

from __future__ import annotations

import os

from egl import abi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

_FOLDER = os.path.join(os.path.dirname(__file__), "lib")
_GLX_FOLDER = os.path.join(_FOLDER, "served")
_GLEW = os.path.join(_FOLDER, "libpyegl-glew.so")
_GLX = os.path.join(_GLX_FOLDER, "libGLX.so.0")


def environment(base: Mapping[str, str] | None = None, *, glx: bool = True) -> dict[str, str]:
    """Give an environment, from `base` or our own, in which programs run on pyegl.

    With `glx` false, they get pyegl's EGL and the system's GLX.
    """
    variables = dict(os.environ if base is None else base)
    preloads = [_GLEW, _GLX] if glx else [_GLEW]
    folders = [_GLX_FOLDER] if glx else []
    if " " in _FOLDER:  # LD_PRELOAD cannot hold a space.
        preloads = [os.path.basename(each) for each in preloads]
        folders.append(_FOLDER)
    variables["LD_PRELOAD"] = ":".join(_others(variables, "LD_PRELOAD") + preloads)
    variables["LD_LIBRARY_PATH"] = ":".join(folders + _others(variables, "LD_LIBRARY_PATH"))
    return abi.environment(variables)


def _others(variables: Mapping[str, str], name: str) -> list[str]:
    """Give a list's entries, less those of a run that this one is inside."""
    entries = variables[name].split(":") if variables.get(name) else []
    ours = {_FOLDER, _GLX_FOLDER, _GLEW, _GLX, *map(os.path.basename, (_GLEW, _GLX))}
    return [each for each in entries if each not in ours]
