"""Judges a run that has ended. A check that did not happen is not a pass."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from typing import TYPE_CHECKING

from egl_tools.commands.run.capture import FrameCapture
from egl_tools.commands.run.plan import Plan
from egl_tools.failure import Exit, Failure
from egl_tools.supervisor import causes, evidence, idleness, throwaway
from egl_tools.supervisor.run import Run, Stop

if TYPE_CHECKING:
    from egl_tools.commands.run.repetition import Repetition
    from egl_tools.pictures.comparing import Comparison, ReferencePicture
    from egl_tools.report import Case

_QUIET_SIGNALS = (signal.SIGINT, signal.SIGPIPE)  # A shell says nothing of these either.
_ENDINGS = {
    Stop.AT_THE_FRAME: "the last frame came",
    Stop.ENOUGH: "the picture settled",
    Stop.EXITED: "the program ended",
    Stop.TIMED_OUT: "the time was up",
    Stop.IDLE: "the program was idle",
}


class Verdict:
    def __init__(self, plan: Plan, repetition: Repetition | None) -> None:
        self._plan, self._repetition = plan, repetition
        self._run: Run | None = None
        self._own_code = 0
        self._comparisons: list[Comparison] = []
        self._comparison: Comparison | None = None
        self._open_windows = ""
        self.notes: list[str] = [] if repetition is None else repetition.notes
        self.failures: list[Failure] = []

    @property
    def code(self) -> int:
        return self._own_code or (self.failures[0].code if self.failures else 0)

    def watch(self, run: Run) -> None:
        """Know the run early, for the report of one that is never judged."""
        self._run = run

    def look(self, run: Run, stop: Stop | None, reference: ReferencePicture | None) -> None:
        """Take in what will be gone once the program is ended. `stop` is None after a Failure."""
        if stop is not None and reference is not None and not self._is_short(run, stop):
            frame = run.last_frame()
            self._comparison = None if frame is None else reference.compare(frame)
        if stop in (Stop.IDLE, Stop.TIMED_OUT):
            self._open_windows = causes.open_windows(run)
        if stop is not None and self._plan.uses_pixels and run.may_show_throwaway():
            self.notes.append(throwaway.DOUBT)
        differs = self._comparison is not None and self._comparison.outcome == "failed"
        is_amiss = stop in (None, Stop.IDLE, Stop.TIMED_OUT) or run.process.status or differs
        if is_amiss or self._plan.strict:
            evidence.keep_screen(run)
        if stop is not None:
            run.note_step(_ENDINGS[stop])

    def judge(self, run: Run, stop: Stop, capture: FrameCapture) -> None:
        plan = self._plan
        status = (run.process.status or 0) if stop is Stop.EXITED else 0
        self._own_code = status if status >= 0 else 128 - status
        if startup_errors := run.startup_errors():
            self.failures.append(Failure(startup_errors))
            return
        if len(run.windows) > 1 and plan.window is None and plan.needs_a_frame:
            self.notes.append(
                f"{len(run.windows)} windows posted frames, and the first to do so was taken. "
                "Choose another with --window."
            )
        self.notes += [*run.notes, *run.calls.warnings]
        if not plan.strict:
            self.notes += run.unrepeatable() + run.injector.unheard()
        if cut_picture := causes.cut_picture(run):
            self.notes.append(cut_picture)
        if delay := run.injector.delay:
            self.notes.append(f"input waited for the window: each @N became @N+{delay}.")
        if stop is Stop.TIMED_OUT:
            self.failures.append(Failure(self._timeout_message(run), Exit.TIMED_OUT))
        if stop is Stop.IDLE:
            message = f"the program was idle for {idleness.IDLE_SECONDS} s, and was ended."
            self.failures.append(Failure(message + self._open_windows, Exit.TOO_FEW_FRAMES))
        is_short = self._is_short(run, stop)
        if status < 0 and (plan.checks_something or -status not in _QUIET_SIGNALS):
            self.failures.append(Failure(causes.death(run)))
        elif missed := self._missed_goal(run, stop, is_short):
            missed += causes.harmless_failures(run)
            self.failures.append(Failure(missed, Exit.TOO_FEW_FRAMES))
        elif (plan.trace or plan.repeatable or plan.report) and not run.calls.commands:
            self.notes.append(causes.no_frame(run))
        if self._repetition is not None and not self.code:
            self._compare_runs(self._repetition)
        findings = list(_strict_findings(run, capture, stop)) if plan.strict else []
        if self._comparison is not None:
            self._conclude(self._comparison, has_passed=not (self.code or findings))
        self.failures += [Failure(f"strict: {each}", Exit.STRICT_FINDINGS) for each in findings]

    def case(self, name: str, output: str) -> Case:
        from egl_tools.report import Case

        notes = list(dict.fromkeys(self.notes))
        case = Case(name, comparisons=self._comparisons, output=output, notes=notes)
        if self._run is not None:
            evidence.add_to(case, self._run, has_failed=bool(self.code))
        if self.code:
            case.outcome = "failed"
            own_code = f"the program exited with code {self.code}."
            case.message = "\n".join(map(str, self.failures)) or own_code
        return case

    def _timeout_message(self, run: Run) -> str:
        message = f"the program still ran after {self._plan.timeout:g} s, and was ended."
        message += self._open_windows
        if self._plan.settle and run.frames:
            return f"{message} Its picture never settled; leave out what moves with --ignore."
        return message

    def _is_short(self, run: Run, stop: Stop) -> bool:
        plan = self._plan
        wanted = 1 if stop is Stop.ENOUGH else plan.frames or 1
        return bool(plan.needs_a_frame or plan.window) and run.frames < wanted

    def _missed_goal(self, run: Run, stop: Stop, is_short: bool) -> str | None:
        if self._plan.checks_something and not run.calls.commands:
            return causes.no_call(run)
        if is_short and not run.frames:
            return f"the program posted no frame. {causes.no_frame(run)}"
        if is_short:
            still_ran = stop in (Stop.TIMED_OUT, Stop.IDLE)
            advice = " If it draws only on demand, use --settle." if still_ran else ""
            return f"the program posted only {run.frames} of {self._plan.frames} frames.{advice}"
        if unfired := run.unfired_faults():
            return f"the program never got as far as {', '.join(unfired)}."
        return None

    def _compare_runs(self, repetition: Repetition) -> None:
        if difference := repetition.difference():
            self.failures.append(Failure(difference, Exit.PICTURE_DIFFERS))
            self._comparisons += filter(None, [repetition.comparison])

    def _conclude(self, comparison: Comparison, has_passed: bool) -> None:
        path = comparison.reference.path
        if comparison.outcome == "updated" and not has_passed:
            self.notes.append(f"{path} was not updated, because the run failed.")
            return
        self._comparisons.append(comparison := comparison.apply())
        if comparison.outcome == "updated":
            self.notes.append(f"{path} was updated; look at it before you commit it.")
        elif comparison.outcome == "failed":
            message = f"the last frame is {comparison.message}"
            self.failures.append(Failure(message, Exit.PICTURE_DIFFERS))


def _strict_findings(run: Run, capture: FrameCapture, stop: Stop) -> Iterator[str]:
    yield from run.unrepeatable() + run.injector.unheard()
    for finding in capture.undefined_pixels.values():
        yield (
            f"{finding}. Draw every pixel of every frame or, with EGL, set EGL_SWAP_BEHAVIOR to "
            "EGL_BUFFER_PRESERVED and draw all that a resize adds."
        )
    for text, count in run.calls.unread_errors.items():
        times = f" ({count} times)" if count > 1 else ""
        yield f"eglGetError was never asked about {text}{times}"
    if stop is Stop.EXITED and (run.process.status or 0) >= 0:
        for _, name in run.calls.objects:
            yield f"{name} was leaked; destroy it, or terminate its display."
