"""The kinds of parameter and result that commands have.

A command's annotations name these, and all else follows: how a handle becomes an object, the C
signature, and how a trace spells the call.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any, NamedTuple

from egl.attributes import Attributes, from_list, integer
from egl.config import Config
from egl.context import Context
from egl.device import Device
from egl.display import Display
from egl.errors import BadDisplay, BadParameter, Error, NotInitialized
from egl.image import Image
from egl.names import name_of
from egl.resource import Named, Owned, find, require
from egl.surface import Surface
from egl.sync import Sync
from egl.tokens import *


class Parameter(NamedTuple):
    c_types: tuple[str, ...]
    resolve: Callable[[Any, Any], Any]
    """Takes the caller's value and the command's display, and gives the function's argument."""
    show: Callable[[Any], str]
    from_c: str = "as_is"
    """The function of `c_arguments` that reads it."""


class Result(NamedTuple):
    c_type: str
    encode: Callable[[Any], Any]
    failure: int | None
    show: Callable[[Any], str]
    c_outputs: tuple[str, ...] = ()
    """Further C parameters, which take what Python returns."""
    to_c: str = "returned"
    """The class of `c_results` that delivers it."""


def _show_address(value: Any) -> str:
    return hex(value) if isinstance(value, int) else repr(value)


def _show_list(items: Any) -> str:
    try:
        return (
            "[" + ", ".join(f"{name_of(k)} {name_of(v)}" for k, v in from_list(items).items()) + "]"
        )
    except Error:
        return "[unreadable]"


def _unchanged(value: Any, display: Any = None) -> Any:
    return value


def _number(value: Any, display: Any) -> int:
    return integer(value, "the argument", BadParameter)


def _initialized(handle: Any, display: Any) -> Display:
    found = find(Display, handle)
    found._require_initialized()
    return found


def _valid_for_syncs(handle: Any, display: Any) -> Display:
    """Making a sync has a code of its own for an uninitialised display (EGL 1.5, 3.8.1)."""
    try:
        return _initialized(handle, display)
    except NotInitialized as error:
        raise BadDisplay(error.message) from None


def _handle(resolve: Callable[[Any, Any], Any]) -> Parameter:
    return Parameter(("void *",), resolve, _show_address)


def _owned(kind: type[Owned]) -> Parameter:
    return _handle(lambda handle, display: require(kind, find(kind, handle), display))


def _optional(kind: type[Named]) -> Parameter:
    return _handle(lambda handle, display: None if is_null(handle) else find(kind, handle))


def _attributes(c_type: str, from_c: str) -> Parameter:
    return Parameter((c_type,), lambda items, display: from_list(items), _show_list, from_c)


def is_null(handle: Any) -> bool:
    return handle is None or (isinstance(handle, int) and handle == 0)


AnyDisplay = Annotated[Display, _handle(lambda handle, display: find(Display, handle))]
LiveDisplay = Annotated[Display, _handle(_initialized)]
DisplayForSync = Annotated[Display, _handle(_valid_for_syncs)]
OptionalDisplay = Annotated[Display | None, _optional(Display)]
ADevice = Annotated[Device, _handle(lambda handle, display: find(Device, handle))]
AConfig = Annotated[Config, _owned(Config)]
OptionalConfig = Annotated[Config | None, _optional(Config)]
AContext = Annotated[Context, _owned(Context)]
OptionalContext = Annotated[Context | None, _optional(Context)]
ASurface = Annotated[Surface, _owned(Surface)]
ASync = Annotated[Sync, _owned(Sync)]
AnImage = Annotated[Image, _owned(Image)]
Handle = Annotated[Any, _handle(_unchanged)]

Int = Annotated[int, Parameter(("int",), _number, str)]
Token = Annotated[int, Parameter(("int",), _number, name_of)]
Enum = Annotated[int, Parameter(("unsigned",), _number, name_of)]
Time = Annotated[int, Parameter(("uint64_t",), _number, str)]
Text = Annotated[Any, Parameter(("const char *",), _unchanged, repr, "text")]
IntList = Annotated[Attributes, _attributes("const int *", "int_list")]
AttribList = Annotated[Attributes, _attributes("const intptr_t *", "attrib_list")]
Rectangles = Annotated[
    Iterable[Sequence[int]] | None,
    Parameter(("const int *", "int"), _unchanged, repr, "rectangles"),
]
Native = Annotated[Any, Parameter(("uintptr_t",), _unchanged, _show_address)]
NativeReference = Annotated[Any, Parameter(("void *",), _unchanged, _show_address, "reference")]
Callback = Annotated[Any, Parameter(("void *",), _unchanged, _show_address, "debug_callback")]


def _handles(objects: Iterable[Named]) -> list[int]:
    return [each.handle for each in objects]


def _output(c_type: str, to_c: str) -> Result:
    return Result("unsigned", _unchanged, None, name_of, (c_type,), to_c)


def _show_count(items: Sequence[int]) -> str:
    return f"{len(items)} found"


Done = Annotated[None, Result("unsigned", lambda _: EGL_TRUE, EGL_FALSE, lambda _: "EGL_TRUE")]
DoneAsInt = Annotated[None, Result("int", lambda _: EGL_TRUE, EGL_FALSE, lambda _: "EGL_TRUE")]
Nothing = Annotated[None, Result("void", _unchanged, None, lambda _: "done")]
GivesObject = Annotated[
    Named | None, Result("void *", lambda made: made.handle if made else 0, 0, _show_address)
]
GivesToken = Annotated[int, Result("int", _unchanged, EGL_FALSE, name_of)]
GivesEnum = Annotated[int, Result("unsigned", _unchanged, EGL_NONE, name_of)]
GivesAddress = Annotated[int, Result("function", _unchanged, 0, _show_address)]
GivesText = Annotated[str | None, Result("const char *", _unchanged, None, repr, (), "text")]
GivesNewText = Annotated[str, Result("char *", _unchanged, None, lambda _: "text", (), "new_text")]
GivesInt = Annotated[int | None, _output("int *", "int_output")]
GivesAttrib = Annotated[int | None, _output("intptr_t *", "attrib_output")]
GivesVersion = Annotated[
    tuple[int, int], Result("unsigned", _unchanged, None, str, ("int *", "int *"), "version")
]
GivesConfigs = Annotated[
    Sequence[Config],
    Result("unsigned", _handles, None, _show_count, ("void **", "int", "int *"), "configs"),
]
GivesDevices = Annotated[
    Sequence[Device],
    Result("unsigned", _handles, None, _show_count, ("int", "void **", "int *"), "devices"),
]
# The commands of EGL_KHR_debug return their error code.
STATUS = Result("int", lambda _: EGL_SUCCESS, None, name_of)
GivesStatus = Annotated[None, STATUS]
