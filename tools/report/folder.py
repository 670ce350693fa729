"""The report's folder. A new report replaces the one before, and leaves other files alone."""

import json
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from egl_tools import files
from egl_tools.failure import Failure
from egl_tools.report import page
from egl_tools.report.entries import PICTURES, Case, Entry, entry_of

FORMAT_VERSION = 1
"""Rises when a key of report.json goes or changes its meaning. New keys may come at any time."""

_OUR_PICTURES = f"{PICTURES}/{'[0-9a-f]' * 20}.png"


def parse_folder(text: str) -> Path:
    """Check that a report can go there, without making anything. Raise ValueError if not."""
    if not text:
        raise ValueError("the report's folder has no name; write one, as in out.")
    folder = Path(text).absolute()
    nearest = next(each for each in (folder, *folder.parents) if os.path.lexists(each))
    if not os.path.isdir(nearest):
        raise ValueError(f"{nearest} is a file; name a folder for the report, as in out.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise ValueError(f"{nearest} cannot be written; name a folder of your own.")
    with suppress(OSError), (folder / "index.html").open("rb") as file:
        if page.MARK.encode() not in file.read(1000):
            raise ValueError(f"{file.name} is no report, and would be lost; name another folder.")
    return folder


def write(folder: Path, cases: Iterable[Case]) -> Path:
    """Write a whole report, and give the path of its page. Raise Failure if it cannot be."""
    return publish(folder, [entry_of(case, folder) for case in cases])


def begin(folder: Path) -> None:
    """Replace an earlier report, which would pass for this run's if that were killed."""
    with suppress(Failure):  # The end of the run meets the same trouble, and reports it.
        publish(folder, [], is_cut_short=True)


def publish(folder: Path, entries: Sequence[Entry], is_cut_short: bool = False) -> Path:
    """The second half of `write`, for entries that other processes made with `entry_of`."""
    counts = Counter(entry["outcome"] for entry in entries)
    summary = {outcome: counts[outcome] for outcome in ("failed", "passed", "skipped")}
    content: Entry = {"version": FORMAT_VERSION, "cut_short": is_cut_short}
    content |= {"summary": summary, "tests": entries}
    text = json.dumps(content, indent=2, ensure_ascii=False) + "\n"
    files.replace(text.encode(), folder / "report.json")
    files.replace(page.render(entries, folder, is_cut_short).encode(), folder / "index.html")
    for picture in folder.glob(_OUR_PICTURES):
        if picture.name not in text:
            with suppress(OSError):
                picture.unlink()
    return folder / "index.html"
