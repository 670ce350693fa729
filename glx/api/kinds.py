"""The kinds of parameter and result that commands have.

A command's annotations name these, and all else follows: how C's arguments become objects, the C
signature, and how a trace spells the call.
"""

from collections.abc import Callable, Container, Sequence
from functools import cache
from typing import Annotated, Any, NamedTuple

from egl.platform import CLibrary, ffi
from egl_glx.errors import FailedQuery, GlxCode, XError, name_of, spell
from egl_glx.objects.connection import GlxConnection, connections
from egl_glx.objects.context import GlxContext, contexts, this_thread
from egl_glx.objects.screen import FBConfig, configs
from egl_glx.selection import Attributes
from egl_glx.tokens import *
from egl_glx.xlib import VisualInfo, XlibDisplay, heap

_MOST_ATTRIBUTES = 1000


class ParameterKind(NamedTuple):
    c_type: str
    read: Callable[[int], Any]
    show: Callable[[int], str] = hex


class ResultKind:
    """It is no tuple, which could equal a parameter's. Python 3.11.2 mixes up equal annotations."""

    def __init__(
        self, c_type: str, encode: Callable[[Any], int | None], show: Callable[[Any], str]
    ) -> None:
        self.c_type, self.encode, self.show = c_type, encode, show


class Output:
    """Where the caller wants numbers. Nothing is stored at NULL."""

    def __init__(self, c_type: str, address: int) -> None:
        self._items = ffi.cast(c_type, address)

    def store(self, *values: int) -> None:
        if self._items:
            self._items[0 : len(values)] = values


@cache
def export_address(name: str) -> int:
    return CLibrary("libGLX.so.0", {}).address(name)


def connection_at(address: int) -> GlxConnection:
    if address in connections:
        return connections[address]
    if not address:
        raise FailedQuery("the display is NULL; pass one from XOpenDisplay.", GLX_NO_EXTENSION)
    x11 = XlibDisplay(address, on_close=export_address("XCloseDisplay_hook"))
    return connections.setdefault(address, GlxConnection(x11))


def _config(handle: int) -> FBConfig:
    if handle not in configs:
        message = f"{handle:#x} is no config; take one from glXChooseFBConfig."
        raise XError(GlxCode.GLXBadFBConfig, message, handle)
    return configs[handle]


def _context(handle: int) -> GlxContext:
    if (current := this_thread.current.context) is not None and current.handle == handle:
        return current  # It lasts while it is current, even if it was destroyed.
    if handle not in contexts:
        message = f"{handle:#x} is no context, or was destroyed; make a new one."
        raise XError(GlxCode.GLXBadContext, message, handle)
    return contexts[handle]


def _attribute_list(flags: Container[int]) -> ParameterKind:
    """`flags` are the attributes that no value follows."""

    def read(address: int) -> Attributes:
        items, found, index = ffi.cast("int*", address), {}, 0
        while items and (name := items[index]) and index < _MOST_ATTRIBUTES:
            found[name] = 1 if name in flags else items[index + 1]
            index += 1 if name in flags else 2
        return found

    def show(address: int) -> str:
        return f"[{', '.join(spell(*item) for item in read(address).items())}]"

    return ParameterKind("const int *", read, show)


def _output(c_type: str) -> ParameterKind:
    return ParameterKind(c_type, lambda address: Output(c_type, address), lambda _: "&")


def _text(address: int) -> str:
    return ffi.string(ffi.cast("char*", address)).decode(errors="replace") if address else ""


def _visual(address: int) -> VisualInfo | None:
    return VisualInfo.at(address) if address else None


def _show_visual(address: int) -> str:
    return f"visual {VisualInfo.at(address).id:#x}" if address else "NULL"


DISPLAY = ParameterKind("void *", connection_at)
ADisplay = Annotated[GlxConnection, DISPLAY]
AConfig = Annotated[FBConfig, ParameterKind("void *", _config)]
AContext = Annotated[GlxContext, ParameterKind("void *", _context)]
OptionalContext = Annotated[
    GlxContext | None, ParameterKind("void *", lambda handle: _context(handle) if handle else None)
]
AVisual = Annotated[VisualInfo | None, ParameterKind("void *", _visual, _show_visual)]
Address = Annotated[int, ParameterKind("void *", int)]
Xid = Annotated[int, ParameterKind("unsigned long", int)]
Mask = Xid
Int = Annotated[int, ParameterKind("int", int, str)]
Unsigned = Annotated[int, ParameterKind("unsigned", int, str)]
Token = Annotated[int, ParameterKind("int", int, name_of)]
Text = Annotated[str, ParameterKind("const char *", _text, lambda address: repr(_text(address)))]
AttributeList = Annotated[Attributes, _attribute_list(())]
VisualAttributeList = Annotated[
    Attributes, _attribute_list((GLX_USE_GL, GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO))
]
IntOutput = Annotated[Output, _output("int *")]
MaskOutput = Annotated[Output, _output("unsigned long *")]


@cache
def _lasting_text(text: str) -> Any:
    """GLX's strings are static (3.3.2), and the cache keeps them so."""
    return ffi.new("char[]", text.encode())


def _new_array(listed: Sequence[FBConfig]) -> int:
    """The caller frees it, with XFree."""
    address: int = heap.malloc(len(listed) * ffi.sizeof("uintptr_t"))
    if address:
        Output("uintptr_t *", address).store(*(config.handle for config in listed))
    return address


Nothing = Annotated[None, ResultKind("void", lambda _: None, lambda _: "done")]
Done = Annotated[None, ResultKind("int", lambda _: True, lambda _: "True")]
STATUS = ResultKind("int", lambda _: 0, lambda _: "Success")
GivesStatus = Annotated[None, STATUS]
GivesInt = Annotated[int, ResultKind("int", int, str)]
GivesXid = Annotated[int, ResultKind("unsigned long", int, hex)]
GivesAddress = Annotated[int, ResultKind("void *", int, hex)]
GivesVisual = Annotated[int, ResultKind("void *", int, _show_visual)]
GivesText = Annotated[
    str,
    ResultKind("const char *", lambda text: int(ffi.cast("uintptr_t", _lasting_text(text))), repr),
]
GivesConfigs = Annotated[
    Sequence[FBConfig], ResultKind("void *", _new_array, lambda listed: f"{len(listed)} found")
]
