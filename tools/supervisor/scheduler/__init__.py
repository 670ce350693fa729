"""Runs the clock of a repeatable run, from a thread of the supervisor.

The program enters its deadlines in a shared table. Once the whole run is idle, the scheduler moves
the clock to the earliest, and ends that one wait. So work takes no time, however busy the machine.
"""

from egl_tools.supervisor.scheduler.loop import Scheduler
from egl_tools.supervisor.scheduler.polling import PollingLimit

__all__ = ["PollingLimit", "Scheduler"]
