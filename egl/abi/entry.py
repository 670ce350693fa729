"""Where libEGL.so.1 comes into Python: once to connect, and once more for each command."""

import os
from itertools import count, takewhile
from operator import attrgetter
from typing import Any

from egl.api import c_calls
from egl.api.c_arguments import ffi
from egl.api.command import commands

ffi.cdef("""
    struct export { const char *name; uintptr_t address; };
    extern struct export pyegl_exports[];
    extern uintptr_t (*pyegl_resolve)(const char *name);
    extern int pyegl_interrupted;
""")

_kept: list[Any] = []


def connect(path: bytes) -> None:
    library: Any = ffi.dlopen(os.fsdecode(path))
    # eglGetProcAddress gives out the exports, which guard against thread ends and shutdown.
    for export in takewhile(attrgetter("name"), (library.pyegl_exports[n] for n in count())):
        commands[_text(export.name)]._address = export.address
    c_calls.on_interrupt = lambda: setattr(library, "pyegl_interrupted", 1)
    resolve = ffi.callback("uintptr_t(const char *)", _resolve, onerror=lambda *exception: None)
    _kept.extend((library, resolve))
    library.pyegl_resolve = resolve


def _resolve(name: Any) -> int:
    return c_calls.address_of(commands[_text(name)])


def _text(pointer: Any) -> str:
    return bytes(ffi.string(pointer)).decode()
