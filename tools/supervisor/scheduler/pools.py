"""Notices Python's process pools, with which the clock does not repeat.

A thread of the pool polls a pipe by reading the clock until that has moved, and a race decides how
often it does so. Unlike a thread that the program has written to poll, it never sleeps in between.
"""

from egl_tools.preload.clock.layout import EntryKind, TableEntry
from egl_tools.supervisor.scheduler import procfs
from egl_tools.supervisor.scheduler.family import Family
from egl_tools.supervisor.scheduler.table import Table


class PoolWatch:
    def __init__(self, table: Table, family: Family) -> None:
        self._table, self._family = table, family
        self._pollers, self._sleepers = set[int](), set[int]()
        self._has_found = False

    def has_found(self, has_ended: bool) -> bool:
        return self._has_found or (has_ended and bool(self._pollers))

    def look(self, kind: int) -> None:
        """The run is idle, and the clock is about to move for an entry or a timer of that kind."""
        if self._has_found or not (self._pollers or kind == EntryKind.SPIN):
            return
        waits = {wait.order: wait for wait in self._table.waiting()}
        self._has_found = not self._pollers <= waits.keys()
        for identity, wait in waits.items():
            if wait.kind != EntryKind.SPIN:
                self._sleepers.add(identity)
            elif self._may_serve_a_pool(wait):
                self._pollers.add(identity)
        self._pollers -= self._sleepers

    def _may_serve_a_pool(self, wait: TableEntry) -> bool:
        thread = self._family.thread_of(wait)
        if not thread or thread.tid == thread.pid or not procfs.is_python(thread.pid):
            return False
        has_semaphores = b"/dev/shm/sem." in procfs.read(f"{thread.pid}/maps")
        return has_semaphores and bool(self._family.processes[thread.pid].children())
