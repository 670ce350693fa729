"""Calls to C libraries, without cffi's parser of declarations, which is slow to load."""

from __future__ import annotations

import os
from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

ffi: Any = import_module("_cffi_backend").FFI()
"""The `FFI` of cffi, with `new`, `cast` and `callback` but no `cdef`."""

_SHORTHAND = {"H": "uintptr_t", "P": "void*"}
_EVERYWHERE = 0  # RTLD_DEFAULT

# Tracers and overlays replace dlopen and dlsym, and would hand us their own functions.
# They moved to libc in glibc 2.34, and libdl still leads to them.
_libdl = import_module("_cffi_backend").load_library("libdl.so.2", os.RTLD_LAZY)
_open = _libdl.load_function(ffi.typeof("uintptr_t(*)(char*, int)"), "dlopen")
_look_up = _libdl.load_function(ffi.typeof("uintptr_t(*)(uintptr_t, char*)"), "dlsym")
_last_failure = _libdl.load_function(ffi.typeof("char*(*)(void)"), "dlerror")


class CLibrary:
    """Has a library's functions as attributes. Raises OSError if the library does not load.

    A signature is the result's type and then the parameters', as in "int H char*". H is a pointer
    that stays a plain integer in Python, and P any other pointer. With no `name`, functions are
    those that the program itself would get, and only that `free` fits the program's `malloc`.
    """

    def __init__(self, name: str | None, signatures: Mapping[str, str]) -> None:
        self._signatures = signatures
        self._handle = _EVERYWHERE if name is None else _open(os.fsencode(name), os.RTLD_LAZY)
        if name is not None and not self._handle:
            raise OSError(os.fsdecode(ffi.string(_last_failure())))

    def __getattr__(self, name: str) -> Any:
        if name not in self._signatures or not (address := self.address(name)):
            raise AttributeError(f"there is no C function {name}")
        function = ffi.cast(function_type(self._signatures[name]), address)
        setattr(self, name, function)
        return function

    def address(self, name: str) -> int:
        """Give the address of a function or a variable, or 0 if there is none."""
        return int(_look_up(self._handle, name.encode()))

    def missing(self) -> list[str]:
        """Name the functions that this version of the library lacks."""
        return [name for name in self._signatures if not self.address(name)]


def function_type(signature: str) -> str:
    """Spell a signature of `CLibrary` as C does."""
    result, *parameters = (_SHORTHAND.get(word, word) for word in signature.split())
    return f"{result}(*)({', '.join(parameters) or 'void'})"


def text(pointer: Any) -> str:
    return bytes(ffi.string(pointer)).decode(errors="replace") if pointer else ""


def is_loaded(name: str) -> bool:
    return bool(_open(os.fsencode(name), os.RTLD_LAZY | os.RTLD_NOLOAD))
