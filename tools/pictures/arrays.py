"""Pictures as arrays. A picture is its colours alone, as shown over black: alpha is dropped."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from egl.platform import Buffer
from egl_tools import files
from egl_tools.failure import Failure
from egl_tools.pictures import png

Picture = NDArray[numpy.uint8]
"""An array of (height, width, 3 or 4), RGB first, top row first."""
Mask = NDArray[numpy.bool_]

_GAP = 8
_ROUNDING = 0.5 / 255
_LFS_POINTER = b"version https://git-lfs."


class Unusable(Failure):
    """The file is missing, or holds nothing that could be compared."""


def load(path: Path) -> Picture:
    """Read any PNG as RGB of 8 bits, however an image tool stored it."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise Unusable(f"there is no reference picture {path}; make it from a good run.") from None
    except OSError as cause:
        raise Failure(f"{path} is no readable picture ({cause.strerror}); name a PNG.") from None
    if _LFS_POINTER in data[:64]:
        raise Failure(f"{path} is a Git LFS pointer, not the picture itself; run `git lfs pull`.")
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as image:
            if image.format in ("JPEG", "MPO"):
                raise Unusable(
                    f"{path} is a JPEG, whose compression changes pixels; "
                    "make the reference again from a good run, as a PNG."
                )
            return as_picture(image)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as cause:
        raise Unusable(f"{path} is no readable picture: {_damage(data, cause)}.") from None


def as_picture(source: Any) -> Picture:
    """Copy an array, a Pillow image or a `Buffer` as RGB of 8 bits. Raise ValueError if it is none.

    An array is grey, grey and alpha, RGB or RGBA. Floats go from 0 to 1, `uint16` to 65535, and
    other integers to 255.
    """
    if isinstance(source, Buffer):
        source = source.to_rgba()
    elif isinstance(source, Image.Image):
        source = _array_of(source)
    array = numpy.asarray(source)
    if array.dtype.kind not in "buif":
        raise ValueError(f"a {type(source).__name__} is no picture; pass an array or an image.")
    if array.ndim not in (2, 3) or array.shape[2:] > (4,) or not array.size:
        raise ValueError(
            f"an array of shape {array.shape} is no picture; pass (height, width) for grey, "
            "or (height, width, channels) with up to 4 channels."
        )
    array = numpy.atleast_3d(array)
    colours = array[..., :3] if array.shape[2] >= 3 else array[..., [0, 0, 0]]
    return numpy.array(_eight_bits(colours), numpy.uint8, order="C")


def encode(picture: Picture) -> bytes:
    return png.encode((picture.shape[1], picture.shape[0]), picture[..., :3].tobytes())


def save(picture: Picture, path: Path) -> None:
    files.write(encode(picture), path)


def size_of(picture: Picture) -> str:
    return f"{picture.shape[1]}x{picture.shape[0]}"


def gaps(expected: Picture, actual: Picture) -> Picture:
    """Give, for each pixel, the largest difference of its channels."""
    ours, theirs = expected[..., :3], actual[..., :3]
    apart = numpy.maximum(ours, theirs) - numpy.minimum(ours, theirs)
    largest: Picture = numpy.maximum(numpy.maximum(apart[..., 0], apart[..., 1]), apart[..., 2])
    return largest


def difference(
    expected: Picture, actual: Picture, tolerance: int = 0, counted: Mask | bool = True
) -> str | None:
    """Say how the pictures differ, or give None if no channel is off by more than `tolerance`."""
    if expected.shape[:2] != actual.shape[:2]:
        return f"the size is {size_of(actual)}, where {size_of(expected)} was expected"
    apart = gaps(expected, actual) * counted
    if not (count := int((apart > tolerance).sum())):
        return None
    y, x = numpy.unravel_index(apart.argmax(), apart.shape)
    return (
        f"{count} of {apart.size} pixels differ by more than {tolerance}; "
        f"the largest difference is {apart.max()}, at ({x}, {y})"
    )


def marked(
    expected: Picture, actual: Picture, tolerance: int = 0, counted: Mask | bool = True
) -> Picture:
    """Show the difference: red over a dim copy, and blue where pixels are not counted."""
    height, width = numpy.maximum(expected.shape[:2], actual.shape[:2])
    different = numpy.ones((height, width), bool)
    shared = tuple(map(slice, numpy.minimum(expected.shape[:2], actual.shape[:2])))
    different[shared] = gaps(expected[shared], actual[shared]) > tolerance
    picture = padded(actual, width, height) // 4
    picture[different & counted] = (255, 0, 0)
    picture[~numpy.broadcast_to(counted, different.shape), 2] += 128
    return picture


def side_by_side(
    expected: Picture, actual: Picture, tolerance: int = 0, counted: Mask | bool = True
) -> Picture:
    """Lay out expected, actual and their difference."""
    third = marked(expected, actual, tolerance, counted)
    height, width = third.shape[:2]
    first, second = padded(expected, width, height), padded(actual, width, height)
    gap = numpy.full((height, _GAP, 3), 128, numpy.uint8)
    return numpy.hstack([first, gap, second, gap, third])


def padded(picture: Picture, width: int, height: int) -> Picture:
    room = ((0, height - picture.shape[0]), (0, width - picture.shape[1]), (0, 0))
    return numpy.pad(picture[..., :3], room)


def _array_of(image: Image.Image) -> NDArray[Any]:
    """Pillow's own conversion would clip deep greys, and not scale them."""
    if image.mode.startswith("I"):
        return numpy.asarray(image).clip(0, 0xFFFF).astype(numpy.uint16)
    return numpy.asarray(image if image.mode in ("F", "RGB") else image.convert("RGBA"))


def _eight_bits(values: NDArray[Any]) -> NDArray[Any]:
    kind = values.dtype.kind
    if kind == "b":
        return numpy.where(values, 255, 0)
    if kind == "u" and values.itemsize <= 2:
        return values >> 8 if values.itemsize == 2 else values
    low, high = float(values.min()), float(values.max())
    if kind == "f" and low >= -_ROUNDING and high <= 1 + _ROUNDING:
        return numpy.asarray(values.astype(float).clip(0, 1) * 255).round()
    if kind != "f" and low >= 0 and high <= 255:
        return values
    if numpy.isnan(low):
        raise ValueError("the picture holds NaN; replace it, as with numpy.nan_to_num.")
    raise ValueError(
        f"the picture's {values.dtype} values go from {low:g} to {high:g}; scale or clip them, "
        "floats to between 0 and 1, and integers to between 0 and 255."
    )


def _damage(data: bytes, cause: Exception) -> str:
    if not data:
        return "the file is empty; make it again from a good run"
    if b"PNG" in data[:8] and not data.startswith(png.SIGNATURE[: len(data)]):
        return "it was converted as if it were text; put `*.png binary` in .gitattributes"
    if not isinstance(cause, UnidentifiedImageError):
        return f"{cause}; save it again as PNG"
    what = "it is cut short or damaged" if data.startswith(png.SIGNATURE[:4]) else "it is no PNG"
    return f"{what}; make it again from a good run"
