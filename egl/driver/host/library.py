"""The C functions of the system's EGL and GL, each looked up when it is first used."""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from egl.base import c_link
from egl.base.c_library import CLibrary, ffi, text
from egl.base.errors import BY_CODE, BadAlloc, Error, NotInitialized
from egl.base.system_egl import PACKAGES, host_library
from egl.driver.host.signatures import SIGNATURES
from egl.tokens import EGL_NONE

__all__ = ["attribute_list", "ffi", "host", "take_text", "text"]

_GLES = "libGLESv2.so.2"
_program = CLibrary(None, {"free": "void P"})


class HostLibrary(CLibrary):
    """Has the functions of `SIGNATURES` as attributes."""

    def __init__(self, path: str) -> None:
        self.path = path
        try:
            super().__init__(path, SIGNATURES)
            self._look_up = CLibrary(path, {"eglGetProcAddress": "H char*"}).eglGetProcAddress
        except (OSError, AttributeError) as cause:
            raise NotInitialized(
                f"the GL driver {path} does not load: {str(cause).removeprefix(f'{path}: ')}. "
                f"Install Mesa (on Debian: {PACKAGES}), or set PYEGL_HOST_EGL to a working "
                "libEGL.so.1."
            ) from None
        self.get_proc_address = int(ffi.cast("uintptr_t", self._look_up))
        self.eglGetError()  # To look it up after a failure would clear the error.

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            if name not in SIGNATURES:
                raise
            raise NotInitialized(
                f"{self.path} has no driver with {name}. Install Mesa (on Debian: {PACKAGES})."
            ) from None

    def address(self, name: str) -> int:
        """Our own calls must not reach the hooks that watch the program's."""
        address, runtime = self.find(name), c_link.runtime
        return int(runtime.pyegl_bypass(name.encode(), address)) if runtime and address else address

    def find(self, name: str) -> int:
        """Before EGL 1.5, eglGetProcAddress need not know core functions. They are exported."""
        if address := self._look_up(name.encode()):
            return int(address)
        if name.startswith("egl"):
            return super().address(name)
        return self._gles.address(name) if self._gles else 0

    @cached_property
    def _gles(self) -> CLibrary | None:
        for path in (os.path.join(os.path.dirname(self.path), _GLES), _GLES):
            with suppress(OSError):
                return CLibrary(path, {})
        return None

    def failure(self, what: str, fix: str) -> Error:
        """Turn the system EGL's error into one of ours."""
        return BY_CODE.get(self.eglGetError(), BadAlloc)(f"the GL driver refused {what}; {fix}.")

    def integer(self, name: int) -> int:
        value = ffi.new("int*")
        self.glGetIntegerv(name, value)
        return int(value[0])


@cache
def host() -> HostLibrary:
    return HostLibrary(host_library())


def take_text(pointer: Any) -> str:
    """Read a string that is ours to free."""
    try:
        return text(pointer)
    finally:
        _program.free(pointer)


def attribute_list(attributes: Mapping[int, int]) -> Any:
    return ffi.new("int[]", [*(item for pair in attributes.items() for item in pair), EGL_NONE])
