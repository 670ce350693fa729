"""Lets a program run until its plan is met, and speaks up if that is slow to come."""

import math
import time
from collections.abc import Callable

from egl_tools.commands.run.plan import Plan
from egl_tools.supervisor import causes
from egl_tools.supervisor.idleness import IDLE_SECONDS, Idleness
from egl_tools.supervisor.run import Run, Stop
from egl_tools.supervisor.settling import Settling, has_stopped_drawing

_SILENT_SECONDS = 4
_SILENT_SECONDS_IF_BUSY = 20


class Waiter:
    def __init__(self, plan: Plan, run: Run, say: Callable[[str], None]) -> None:
        self._plan, self._run, self._say = plan, run, say
        self._settling = Settling(run, plan.ignore, plan.clock_rate)
        if plan.watches_settling:
            run.frame_callbacks.append(self._settling)
        # On the user's own desktop, a program that draws nothing may just be waiting for the user.
        self._should_warn = bool(plan.frames or plan.settle or (plan.server and plan.needs_a_frame))
        self._until_warning, self._until_end = Idleness(run), Idleness(run)
        self._is_idle = False

    def wait(self) -> Stop:
        plan, run = self._plan, self._run
        goal, deadline = plan.frames or math.inf, time.monotonic() + (plan.timeout or math.inf)
        stop = run.advance(goal, deadline, self._is_enough)
        may_go_on = stop is Stop.AT_THE_FRAME and not (plan.settle or plan.inject)
        if may_go_on and plan.uses_pixels and run.look_past_throwaway(deadline, self._has_stopped):
            stop = run.advance(goal, deadline, self._is_enough)
        return Stop.IDLE if stop is Stop.ENOUGH and self._is_idle else stop

    def _is_enough(self) -> bool:
        plan, run = self._plan, self._run
        if self._awaits_settling() and self._settling.has_settled():
            has_fired = self._settling.fire_next()
            if plan.settle and not has_fired:
                return True
        if not plan.strict:
            for cause in run.unrepeatable():  # It may be why the run hangs.
                self._say(cause)
        if self._should_warn and not (plan.settle and run.frames) and self._is_silent():
            self._should_warn = False
            self._say(self._what_is_awaited())
        if plan.server and plan.frames:
            self._is_idle = self._until_end.has_lasted(IDLE_SECONDS, run.last_progress)
        return self._is_idle

    def _awaits_settling(self) -> bool:
        return self._plan.settle or (
            self._plan.watches_settling and self._settling.has_input_left()
        )

    def _has_stopped(self) -> bool:
        return has_stopped_drawing(self._until_warning, self._run.last_progress)

    def _is_silent(self) -> bool:
        run = self._run
        if run.process.status is not None:
            return False
        is_overdue = time.monotonic() - run.last_progress > _SILENT_SECONDS_IF_BUSY
        return is_overdue or self._until_warning.has_lasted(_SILENT_SECONDS, run.last_progress)

    def _what_is_awaited(self) -> str:
        frames, wanted = self._run.frames, self._plan.frames
        if not frames:
            return f"still waiting for the first frame. {causes.lack_of_frames(self._run)}"
        goal = f"frame {frames + 1} of {wanted}" if wanted else "the program to exit"
        return (
            f"still waiting for {goal}; nothing has been drawn since frame {frames}. "
            "If the program draws only on demand, end it with --settle."
        )
