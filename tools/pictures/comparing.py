"""Compares a picture with its reference on disk, for `pyegl run` and for tests.

reference = ReferencePicture(Path("menu.png"), Allowance.of(1, "0,0,30,10", "0.1%"), updates=False)
comparison = reference.compare(frame)   # Changes no file.
comparison = comparison.apply()     # Updates the reference, or pictures the difference.
if comparison.outcome == "failed":
    print(f"the last frame is {comparison.message}")

Leave out `apply` after a run that failed for another reason, so that it updates nothing.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy

from egl_tools import files
from egl_tools.failure import Failure
from egl_tools.pictures import arrays
from egl_tools.pictures.allowance import Allowance
from egl_tools.pictures.arrays import Mask, Picture

EXACT = Allowance()
_OTHER_FORMATS = (".bmp", ".gif", ".jpeg", ".jpg", ".ppm", ".tga", ".tif", ".tiff", ".webp")


class ReferencePicture:
    """A picture file, read at once so that a bad one raises Failure before anything starts.

    With `updates`, it may be missing or broken. A `label` goes into the name of the difference
    picture: menu.png has menu.diff.png, or menu.LABEL.diff.png.
    """

    def __init__(
        self, path: Path, allowance: Allowance = EXACT, *, updates: bool = False, label: str = ""
    ) -> None:
        self.path = path
        self.allowance = allowance
        self.updates = updates
        self.picture = _load_to_update(path) if updates else arrays.load(path)
        self.diff_file = path.with_suffix(f".{label}.diff.png" if label else ".diff.png")
        if self.picture is not None and not updates:
            _counted(allowance, self.picture.shape[0], self.picture.shape[1])

    def compare(self, actual: Any) -> Comparison:
        """Take any array, Pillow image or `Buffer`. Raise Failure for a misplaced rectangle."""
        return Comparison(self, self.picture, arrays.as_picture(actual)).judged()


@dataclass(frozen=True, eq=False)
class Comparison:
    reference: ReferencePicture
    expected: Picture | None
    actual: Picture
    outcome: Literal["passed", "failed", "updated"] = "passed"
    message: str = ""
    """For a failure, words that can follow "the picture is"."""

    def judged(self) -> Comparison:
        """Fill in the outcome and the message."""
        path, how = self.reference.path, self._how_it_differs()
        if how is None:
            return replace(self, outcome="passed", message=f"like {path}.")
        outcome: Literal["updated", "failed"] = "updated" if self.reference.updates else "failed"
        return replace(self, outcome=outcome, message=f"not like {path}: {how}.")

    def apply(self) -> Comparison:
        """Make the files agree with the outcome. A failure's message then names its picture."""
        if self.outcome == "failed":
            return replace(self, message=f"{self.message} {self._save_diff_file()}")
        if self.outcome == "updated":
            files.replace(arrays.encode(self.actual), self.reference.path)
        with suppress(OSError):
            self.reference.diff_file.unlink()
        return self

    @cached_property
    def different_pixels(self) -> int | None:
        """How many count as different, or None if the pictures cannot be laid over each other."""
        if self.expected is None or self.expected.shape != self.actual.shape:
            return None
        beyond = arrays.gaps(self.expected, self.actual) > self.reference.allowance.tolerance
        return int((beyond & self._counted).sum())

    @property
    def difference(self) -> Picture | None:
        if self.expected is None:
            return None
        tolerance = self.reference.allowance.tolerance
        return arrays.marked(self.expected, self.actual, tolerance, self._counted)

    @cached_property
    def _counted(self) -> Mask:
        both = (self.actual if self.expected is None else self.expected).shape, self.actual.shape
        height, width, _ = numpy.maximum(*both)
        return _counted(self.reference.allowance, height, width)

    def _how_it_differs(self) -> str | None:
        allowance, counted = self.reference.allowance, self._counted
        if self.expected is None:
            return "there is no such picture yet"
        count, most = self.different_pixels, allowance.most_different(counted.size)
        if count is not None and count <= most:
            return None
        how = arrays.difference(self.expected, self.actual, allowance.tolerance, counted)
        return f"{how}; at most {most} may differ" if count and most else how

    def _save_diff_file(self) -> str:
        if self.expected is None:
            return ""
        path, tolerance = self.reference.diff_file, self.reference.allowance.tolerance
        panels = arrays.side_by_side(self.expected, self.actual, tolerance, self._counted)
        try:
            files.replace(arrays.encode(panels), path)
        except Failure as failure:
            return str(failure)
        return f"Expected, actual and difference are in {path}."


def _load_to_update(path: Path) -> Picture | None:
    if path.suffix.lower() in _OTHER_FORMATS:
        kind = path.suffix[1:].upper().replace("JPG", "JPEG")
        raise Failure(
            f"{path} is named as a {kind}, but references are saved as PNG; name it .png."
        )
    try:
        return arrays.load(path)
    except arrays.Unusable:
        if path.suffix.lower() != ".png" and path.exists():
            raise  # A typing mistake must not turn some other file into a picture.
        return None


def _counted(allowance: Allowance, height: int, width: int) -> Mask:
    """Mark the pixels that no rectangle leaves out. A rectangle may reach over the edge."""
    counted = numpy.ones((height, width), bool)
    for x, y, across, down in allowance.ignore:
        if x >= width or y >= height:
            raise Failure(
                f"the ignored rectangle {x},{y},{across},{down} lies outside the picture, "
                f"which is {width}x{height}; X and Y count from its top left."
            )
        counted[y : y + down, x : x + across] = False
    if not counted.any():
        raise Failure(
            f"the ignored rectangles cover all of the {width}x{height} picture, "
            "so nothing would be compared; make them smaller."
        )
    return counted
