"""`--runs`: compares every frame of each run with that of the first."""

import hashlib
from pathlib import Path

from egl_tools import files
from egl_tools.commands.run.plan import Plan
from egl_tools.pictures import arrays
from egl_tools.pictures.allowance import Allowance
from egl_tools.pictures.arrays import Picture
from egl_tools.pictures.comparing import Comparison, ReferencePicture
from egl_tools.supervisor.run import Run
from egl_tools.supervisor.swap import Swap


class Repetition:
    """It keeps the first run's frames in `folder`."""

    def __init__(self, plan: Plan, folder: Path) -> None:
        self._plan, self._folder = plan, folder
        self._allowance = Allowance.of(plan.tolerance or 0, plan.ignore, plan.max_different or 0)
        self._first_frames: list[Path] = []
        self._number = self._taken = 0
        self._difference: str | None = None
        self.comparison: Comparison | None = None
        """That of the first frame to differ."""
        self.notes: list[str] = []
        """Those of all runs so far, since each run's report replaces the one before."""

    @property
    def is_last(self) -> bool:
        return self._number == self._plan.runs

    def next_plan(self) -> Plan:
        """Only the last run meets the reference, so it is updated only if all runs agree."""
        self._number, self._taken = self._number + 1, 0
        return self._plan if self.is_last else self._plan._replace(expect=None)

    def watch(self, run: Run) -> None:
        def on_frame(swap: Swap, window: int) -> None:
            if window == run.watched and self._difference is None:
                self._take(run.frames, arrays.as_picture(swap.pixels()))

        run.frame_callbacks.append(on_frame)

    def difference(self) -> str | None:
        """Say how the run that has ended differs from the first."""
        first, how = len(self._first_frames), self._difference
        if how is None and self._taken != first:
            how = f"run {self._number} posted {self._taken} frames, and run 1 posted {first}."
        return how and f"{how} {self._advice()}"

    def _take(self, frame: int, picture: Picture) -> None:
        self._taken += 1  # Frames count anew after a throwaway window, and this does not.
        digest = hashlib.sha256(picture.tobytes()).hexdigest()
        path = self._folder / f"{digest}-{picture.shape[1]}.png"
        if self._number == 1:
            self._first_frames.append(path)
            if not path.exists():
                files.replace(arrays.encode(picture), path)
        elif self._taken <= len(self._first_frames) and path != self._first_frames[self._taken - 1]:
            self._compare(frame, self._first_frames[self._taken - 1], picture)

    def _compare(self, frame: int, first: Path, picture: Picture) -> None:
        if ReferencePicture(first, self._allowance).compare(picture).outcome == "passed":
            return
        beside = self._plan.expect or self._plan.screenshot or Path("pyegl")
        ours, theirs = (
            beside.with_name(f"{beside.stem}.frame-{frame}.run-{n}.png") for n in (self._number, 1)
        )
        files.replace(first.read_bytes(), theirs)
        files.replace(arrays.encode(picture), ours)
        self.comparison = ReferencePicture(theirs, self._allowance).compare(picture)
        self._difference = (
            f"frame {frame} is the first to differ between runs 1 and {self._number}: "
            f"{ours} is {self.comparison.message}"
        )

    def _advice(self) -> str:
        if not self._plan.repeatable:
            return "Add --repeatable, so that time and random numbers are the same in every run."
        if not self._plan.isolate:
            return (
                "Try --isolate, in case the program uses saved settings, sound, process ids or "
                "addresses."
            )
        return "Look for threads that race, or leave that part out with --ignore."
