"""The kinds of parameter and result that commands have.

A command's annotations name these, and all else follows: how an argument is checked, how a handle
becomes an object, the C signature, and how a trace spells the call.
"""

import reprlib
from collections.abc import Callable
from functools import partial
from operator import index
from typing import Annotated, Any, NamedTuple

from egl_openvg.api.pointers import Address
from egl_openvg.enums import ENUMS, name_of, names_of_bits
from egl_openvg.errors import (
    BadHandle,
    Error,
    IllegalArgument,
    UnsupportedImageFormat,
    UnsupportedPathFormat,
    require_member,
)
from egl_openvg.floats import single
from egl_openvg.objects.context import Context
from egl_openvg.objects.font import Font
from egl_openvg.objects.handles import Object
from egl_openvg.objects.image import Image, MaskLayer
from egl_openvg.objects.paint import Paint
from egl_openvg.objects.path import Path
from egl_openvg.tokens import *


class Parameter(NamedTuple):
    c_type: str
    """As the header spells it."""
    convert: Callable[[Context, Any], Any]
    """Takes the caller's value, and gives the function's argument."""
    show: Callable[[Any], str] = str
    is_output: bool = False
    """A caller in Python leaves it out, and the function gets None."""


class Result(NamedTuple):
    c_type: str
    failure: Any = None
    """What a caller in Python gets after an error."""
    show: Callable[[Any], str] = str


def _unsigned(context: Context, value: Any, error: type[Error] = IllegalArgument) -> int:
    """As in C, a signed and an unsigned number can stand for each other."""
    try:
        number = index(value)
    except TypeError:
        raise error(f"{reprlib.repr(value)} is no integer; pass one.") from None
    if not -0x80000000 <= number <= 0xFFFFFFFF:
        raise error("an integer does not fit in 32 bits; pass a smaller one.")
    return number & 0xFFFFFFFF


def _signed(context: Context, value: Any) -> int:
    if type(value) is int and -VG_MAXINT <= value <= VG_MAXINT:
        return value
    return (_unsigned(context, value) ^ 0x80000000) - 0x80000000


def _float(context: Context, value: Any) -> float:
    try:
        return single(value)
    except (TypeError, ValueError):
        raise IllegalArgument(f"{reprlib.repr(value)} is no number; pass one.") from None


def _extent(context: Context, value: Any) -> int:
    if (number := _signed(context, value)) <= 0:
        raise IllegalArgument(f"a width or height is {number}; it must be at least 1.")
    return number


def _path_format(context: Context, value: Any) -> int:
    if _signed(context, value) != VG_PATH_FORMAT_STANDARD:
        raise UnsupportedPathFormat(f"{value} is no path format; pass VG_PATH_FORMAT_STANDARD.")
    return VG_PATH_FORMAT_STANDARD


def _unchanged(context: Context, value: Any) -> Any:
    return value


def _handle(context: Context, value: Any) -> int:
    return VG_INVALID_HANDLE if value is None else _unsigned(context, value, BadHandle)


def _object(
    kind: type[Object], is_optional: bool = False, may_be_target: bool = False
) -> Parameter:
    def find(context: Context, value: Any) -> Object | None:
        handle = value if type(value) is int else _handle(context, value)
        if is_optional and handle == VG_INVALID_HANDLE:
            return None
        found = context.handles.find(kind, handle)
        if isinstance(found, Image) and not may_be_target:
            found.require_free()
        return found

    return Parameter(kind.noun, find, hex)


def enum(name: str, error: type[Error] = IllegalArgument) -> Parameter:
    def convert(context: Context, value: Any) -> int:
        return require_member(_signed(context, value), name, error)

    return Parameter(name, convert, partial(name_of, enum=name))


def unchecked_enum(name: str) -> Parameter:
    return Parameter(name, _signed, partial(name_of, enum=name))


def _bits(name: str, may_be_zero: bool = False) -> Parameter:
    every, choices = sum(ENUMS[name]), ", ".join(ENUMS[name].values())

    def convert(context: Context, value: Any) -> int:
        bits = value if type(value) is int and value > 0 else _unsigned(context, value)
        if bits & ~every or not (bits or may_be_zero):
            raise IllegalArgument(f"{bits:#x} is no set of {name} bits; combine any of {choices}.")
        return bits

    return Parameter("VGbitfield", convert, partial(names_of_bits, enum=name))


def _show_pointer(value: Any) -> str:
    if hasattr(value, "shape"):
        return f"<array of shape {value.shape}>"
    return reprlib.repr(value)


def _pointer(c_type: str, is_output: bool = False) -> Parameter:
    """The function reads it, since only the function knows how much there is."""
    return Parameter(c_type, _unchanged, _show_pointer, is_output)


Int = Annotated[int, Parameter("VGint", _signed)]
Uint = Annotated[int, Parameter("VGuint", _unsigned)]
Rgba = Annotated[int, Parameter("VGuint", _unsigned, "{:#010x}".format)]
Extent = Annotated[int, Parameter("VGint", _extent)]
Token = Annotated[int, Parameter("VGint", _signed, name_of)]
Float = Annotated[float, Parameter("VGfloat", _float, "{:g}".format)]
Boolean = Annotated[int, unchecked_enum("VGboolean")]
ParamType = Annotated[int, unchecked_enum("VGParamType")]
PathFormat = Annotated[int, Parameter("VGint", _path_format)]
ImageFormat = Annotated[int, enum("VGImageFormat", UnsupportedImageFormat)]
MaskOperation = Annotated[int, enum("VGMaskOperation")]
TilingMode = Annotated[int, enum("VGTilingMode")]
PaintModes = Annotated[int, _bits("VGPaintMode")]
PaintModesOrNone = Annotated[int, _bits("VGPaintMode", may_be_zero=True)]
Qualities = Annotated[int, _bits("VGImageQuality")]
_show_capabilities = partial(names_of_bits, enum="VGPathCapabilities")
Capabilities = Annotated[int, Parameter("VGbitfield", _unsigned, _show_capabilities)]

Handle = Annotated[int, Parameter("VGHandle", _handle, hex)]
AnObject = Annotated[Object, _object(Object)]
AnObjectEvenIfTarget = Annotated[Object, _object(Object, may_be_target=True)]
APath = Annotated[Path, _object(Path)]
OptionalPath = Annotated[Path | None, _object(Path, is_optional=True)]
APaint = Annotated[Paint, _object(Paint)]
OptionalPaint = Annotated[Paint | None, _object(Paint, is_optional=True)]
AnImage = Annotated[Image, _object(Image)]
AnImageEvenIfTarget = Annotated[Image, _object(Image, may_be_target=True)]
OptionalImage = Annotated[Image | None, _object(Image, is_optional=True)]
AMaskLayer = Annotated[MaskLayer, _object(MaskLayer)]
AFont = Annotated[Font, _object(Font)]

Floats = Annotated[Any, _pointer("const VGfloat *")]
Ints = Annotated[Any, _pointer("const VGint *")]
Uints = Annotated[Any, _pointer("const VGuint *")]
Shorts = Annotated[Any, _pointer("const VGshort *")]
Bytes = Annotated[Any, _pointer("const VGubyte *")]
Data = Annotated[Any, _pointer("const void *")]
FloatsOut = Annotated[Address | None, _pointer("VGfloat *", is_output=True)]
IntsOut = Annotated[Address | None, _pointer("VGint *", is_output=True)]
DataOut = Annotated[Address | None, _pointer("void *", is_output=True)]
StrideOut = Annotated[int | None, Parameter("VGint", _unchanged, is_output=True)]

Nothing = Annotated[None, Result("void", None, lambda _: "done")]
GivesOutputs = Annotated[Any, Result("void", None, _show_pointer)]
GivesInt = Annotated[int, Result("VGint", 0, name_of)]
GivesRgba = Annotated[int, Result("VGuint", 0, "{:#010x}".format)]
GivesFloat = Annotated[float, Result("VGfloat", 0.0, "{:g}".format)]
GivesLength = Annotated[float, Result("VGfloat", -1.0, "{:g}".format)]
GivesCapabilities = Annotated[int, Result("VGbitfield", 0, _show_capabilities)]
GivesText = Annotated[str | None, Result("const VGubyte *", None, repr)]
GivesPath = Annotated[int, Result(Path.noun, VG_INVALID_HANDLE, hex)]
GivesPaint = Annotated[int, Result(Paint.noun, VG_INVALID_HANDLE, hex)]
GivesImage = Annotated[int, Result(Image.noun, VG_INVALID_HANDLE, hex)]
GivesMaskLayer = Annotated[int, Result(MaskLayer.noun, VG_INVALID_HANDLE, hex)]
GivesFont = Annotated[int, Result(Font.noun, VG_INVALID_HANDLE, hex)]


def gives_enum(name: str, failure: int = 0) -> Result:
    return Result(name, failure, partial(name_of, enum=name))


# A command of VGU returns its error code. In Python, one that has an output returns that instead.
STATUS = Result("VGUErrorCode", None, lambda _: "VGU_NO_ERROR")
GivesStatus = Annotated[None, STATUS]
GivesWarp = Annotated[list[float], Result("VGUErrorCode", None, _show_pointer)]
