"""What the tests of one run, in all its processes, have done with each reference."""

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from egl_tools import files
from egl_tools.failure import Failure


@dataclass
class ReferenceUse:
    path: str
    first_test: str | None = None
    """The first test to use the reference in an updating run. Its picture is the one that holds."""
    has_changed: bool = False
    passed: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    diff_files: dict[str, list[str]] = field(default_factory=dict)
    """For each difference picture, the tests that point to it."""


class Journal:
    """Updates wait here until the run is over, when it is known which tests failed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @contextmanager
    def use(self, reference: Path) -> Iterator[ReferenceUse]:
        """Hold a reference's entry, and keep what the block does to it."""
        self._folder.mkdir(0o700, exist_ok=True)
        with self._file(reference, ".json").open("a+") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            file.seek(0)
            text = file.read()
            use = ReferenceUse(**json.loads(text)) if text else ReferenceUse(str(reference))
            yield use
            file.truncate(0)
            json.dump(asdict(use), file)

    def draft(self, reference: Path) -> Path:
        """Where the first test's picture waits."""
        return self._file(reference, ".png")

    def write_updates(self) -> Iterator[tuple[bool, str]]:
        """Write what has changed. Give, for each, whether it succeeded, and a line to print."""
        uses = (
            ReferenceUse(**json.loads(each.read_text())) for each in self._folder.glob("*.json")
        )
        for use in sorted(uses, key=lambda use: use.path):
            path = Path(use.path)
            if not use.has_changed:
                continue
            name = os.path.relpath(path)
            if not use.passed or (use.failed and path.exists()):
                culprit = use.failed[0] if use.failed else use.first_test
                yield True, f"{name} was not updated, since {culprit} did not pass."
                continue
            try:
                files.replace(self.draft(path).read_bytes(), path)
                yield True, f"updated {name}"
            except Failure as failure:
                yield False, str(failure)

    def _file(self, reference: Path, suffix: str) -> Path:
        name = hashlib.sha256(os.fsencode(os.path.realpath(reference))).hexdigest()
        return self._folder / f"{name}{suffix}"
