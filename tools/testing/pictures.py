"""Pictures on disk, and how two differ. A picture is its colours alone, as shown over black."""

import io
import warnings
from pathlib import Path

import numpy
from numpy.typing import NDArray
from PIL import Image

from egl_tools.failure import Failure

Picture = NDArray[numpy.uint8]

_GAP = 8


def load(path: Path) -> Picture:
    """Read any PNG as RGB of 8 bits, however an image tool stored it."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path) as image:
            if image.mode.startswith("I"):  # Pillow would clip 16-bit grey, and not scale it.
                image = Image.fromarray((numpy.asarray(image) >> 8).astype(numpy.uint8))  # type: ignore[assignment]
            return numpy.array(image.convert("RGBA"))[..., :3]
    except FileNotFoundError:
        raise Failure(f"there is no reference picture {path}; make it from a good run.") from None
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as cause:
        raise Failure(f"{path} is no readable picture ({cause}); save it again as PNG.") from None


def encode(picture: Picture) -> bytes:
    file = io.BytesIO()
    Image.fromarray(numpy.ascontiguousarray(picture[..., :3])).save(file, "PNG")
    return file.getvalue()


def save(picture: Picture, path: Path) -> None:
    try:
        path.write_bytes(encode(picture))
    except OSError as cause:
        raise Failure(f"{path} cannot be written ({cause.strerror}); choose another.") from None


def size_of(picture: Picture) -> str:
    return f"{picture.shape[1]}x{picture.shape[0]}"


def difference(expected: Picture, actual: Picture, tolerance: int = 0) -> str | None:
    """Say how the pictures differ, or give None if no channel is off by more than `tolerance`."""
    if expected.shape[:2] != actual.shape[:2]:
        return f"the size is {size_of(actual)}, where {size_of(expected)} was expected"
    gaps = _gaps(expected, actual)
    if not (count := int((gaps > tolerance).sum())):
        return None
    y, x = numpy.unravel_index(gaps.argmax(), gaps.shape)
    return (
        f"{count} of {gaps.size} pixels differ by more than {tolerance}; "
        f"the largest difference is {gaps.max()}, at ({x}, {y})"
    )


def side_by_side(expected: Picture, actual: Picture, tolerance: int = 0) -> Picture:
    """Lay out expected, actual and their difference, which is red over a dim copy."""
    height, width = numpy.maximum(expected.shape[:2], actual.shape[:2])
    expected, actual = padded(expected, width, height), padded(actual, width, height)
    marked = actual // 4
    marked[_gaps(expected, actual) > tolerance] = (255, 0, 0)
    gap = numpy.full((height, _GAP, 3), 128, numpy.uint8)
    return numpy.hstack([expected, gap, actual, gap, marked])


def padded(picture: Picture, width: int, height: int) -> Picture:
    room = ((0, height - picture.shape[0]), (0, width - picture.shape[1]), (0, 0))
    return numpy.pad(picture[..., :3], room)


def _gaps(expected: Picture, actual: Picture) -> NDArray[numpy.int16]:
    gaps: NDArray[numpy.int16] = abs(expected[..., :3].astype("i2") - actual[..., :3]).max(axis=2)
    return gaps
