"""Looks at a run's frames as they come, as far as the plan needs their pixels."""

from egl_tools.commands.run.plan import Plan
from egl_tools.pictures import png
from egl_tools.preload.probe import pattern
from egl_tools.supervisor.run import Run
from egl_tools.supervisor.swap import Swap


class FrameCapture:
    def __init__(self, plan: Plan, run: Run) -> None:
        self._plan, self._run = plan, run
        self._recording = None
        self.undefined_pixels: dict[int, str] = {}
        """For each window, where `--strict` first saw its pattern."""
        # The last frame is known to be that only at --frames, and a crash can come at any time.
        ends_at_known_frame = plan.frames is not None and not plan.settle
        compares_any_frame = plan.expect and not ends_at_known_frame
        run.keeps_frames = bool(plan.screenshot or compares_any_frame)
        run.trace.has_pictures = plan.report is not None
        if plan.strict:
            run.frame_callbacks.append(self._look_for_pattern)
        if plan.record is not None:
            from egl_tools.commands.run.recording import Recording

            self._recording = Recording(plan.record, run.folder, plan.frame_rate)
            run.frame_callbacks.append(self._record)

    def finish(self) -> None:
        if self._recording is not None:
            self._recording.finish()
        if self._plan.screenshot is not None and (frame := self._run.last_frame()) is not None:
            png.save(frame, self._plan.screenshot)

    def _record(self, swap: Swap, window: int) -> None:
        if self._recording is not None and window == self._run.watched:
            self._recording.add(swap.pixels(), swap.frame)

    def _look_for_pattern(self, swap: Swap, window: int) -> None:
        if window in self.undefined_pixels:
            return
        if count := pattern.count_in(swap.pixels().to_rgba()):
            is_watched = window == self._run.watched
            which = f"frame {self._run.frames}" if is_watched else f"a frame of window {window}"
            self.undefined_pixels[window] = f"{which} shows {count} undefined pixels"
