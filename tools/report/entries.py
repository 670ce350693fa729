"""What the report says of one test or run, and its form in report.json."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from egl.observer import Call, Observer, observers
from egl_tools import files
from egl_tools.pictures import png
from egl_tools.pictures.trace import Step, thumbnail

if TYPE_CHECKING:
    from egl_tools.pictures.arrays import Picture
    from egl_tools.pictures.comparing import Comparison

Entry = dict[str, Any]
"""A case as plain JSON, which can pass from one process to another."""

PICTURES = "pictures"
_LAST_CALLS = 20
_PICTURES_OF_A_PASS = 6
_LAST_CHARACTERS = 100_000


@dataclass
class Case:
    """One test, or one run of a program."""

    name: str
    outcome: Literal["passed", "failed", "skipped"] = "passed"
    message: str = ""
    """Why it failed."""
    comparisons: list[Comparison] = field(default_factory=list)
    output: str = ""
    """What the program printed. The report keeps the end of it."""
    failed_calls: list[str] = field(default_factory=list)
    """The sentences of the EGL calls that failed, oldest first. The report keeps the last ones."""
    last_frame: Picture | None = None
    """Shown for a failure that has no failed comparison, such as a crash."""
    screen: Picture | None = None
    """The whole screen at the failure."""
    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@contextmanager
def noting_failed_calls(case: Case) -> Iterator[None]:
    """Add to the case each EGL call that fails in this process."""

    class FailedCallObserver(Observer):
        def called(self, call: Call) -> None:
            if call.error is not None:
                case.failed_calls[:] = [*case.failed_calls, str(call.error)][-_LAST_CALLS:]

    observer = FailedCallObserver()
    observers.append(observer)
    try:
        yield
    finally:
        observers.remove(observer)


def entry_of(case: Case, folder: Path) -> Entry:
    """Save the case's pictures in the folder, as several processes may at once, and describe it."""
    is_pictured = any(each.outcome == "failed" for each in case.comparisons)
    wants_frame = case.outcome == "failed" and not is_pictured
    return {
        "name": _text(case.name),
        "outcome": case.outcome,
        "message": _end_of(case.message),
        "comparisons": [_describe(each, folder) for each in case.comparisons],
        "output": _end_of(case.output),
        "failed_calls": [_text(call) for call in case.failed_calls[-_LAST_CALLS:]],
        "last_frame": _save(case.last_frame if wants_frame else None, folder),
        "screen": _save(case.screen if case.outcome == "failed" else None, folder),
        "steps": list(_describe_steps(case, folder)),
        "notes": [_text(note) for note in case.notes],
    }


def _describe_steps(case: Case, folder: Path) -> Iterator[Entry]:
    pictured = [step for step in case.steps if step.picture is not None]
    if case.outcome != "failed":  # Few look at these, and all would wait for them.
        pictured = pictured[:: -(1 + len(pictured) // _PICTURES_OF_A_PASS)]
    for step in case.steps:
        picture = None
        if step.picture is not None and step in pictured:
            picture = _store(png.encode_frame(thumbnail(step.picture)), folder)
        yield {
            "text": _text(step.text),
            "first_frame": step.first_frame,
            "frame": step.frame,
            "source": _text(step.source),
            "failed": step.has_failed,
            "picture": picture,
        }


def _describe(comparison: Comparison, folder: Path) -> Entry:
    allowance, (height, width) = comparison.reference.allowance, comparison.actual.shape[:2]
    has_changed = comparison.outcome != "passed"
    return {
        "reference": _text(str(comparison.reference.path)),
        "outcome": comparison.outcome,
        "message": _text(f"The picture is {comparison.message}"),
        "size": [width, height],
        "different_pixels": comparison.different_pixels,
        "tolerance": allowance.tolerance,
        "max_different": allowance.most_different(width * height),
        "ignore": [list(rectangle) for rectangle in allowance.ignore],
        "expected": _save(comparison.expected if has_changed else None, folder),
        "actual": _save(comparison.actual, folder),
        "difference": _save(comparison.difference if has_changed else None, folder),
    }


def _save(picture: Picture | None, folder: Path) -> str | None:
    if picture is None:
        return None
    size = picture.shape[1], picture.shape[0]
    return _store(png.encode(size, picture[..., :3].tobytes()), folder)


def _store(data: bytes, folder: Path) -> str:
    """A file is named after its content, so no test's name can clash or lead elsewhere."""
    name = f"{PICTURES}/{hashlib.sha256(data).hexdigest()[:20]}.png"
    files.replace(data, folder / name)
    return name


def _end_of(text: str) -> str:
    if (excess := len(text) - _LAST_CHARACTERS) > 0:
        text = f"[{excess} earlier characters are left out]\n{text[excess:]}"
    return _text(text)


def _text(text: str) -> str:
    """Spell out what UTF-8 cannot hold, such as the undecodable bytes of a file's name."""
    return text.encode(errors="backslashreplace").decode()
