"""Sync objects: fences, and syncs that the program signals (EGL 1.5, 3.8.1)."""

from __future__ import annotations

import math
import threading
import time
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from egl.attributes import unknown
from egl.calls import implements
from egl.errors import BadMatch, BadParameter
from egl.resource import Resource
from egl.thread import this_thread
from egl.tokens import *

if TYPE_CHECKING:
    from egl.display import Display

# Waits go in slices, so that Ctrl-C gets through.
_SLICE = 0.05


class Sync(Resource, ABC):
    """Something that threads and contexts can wait for."""

    _noun = "sync"
    _constants: ClassVar[dict[int, int]]

    @property
    def signaled(self) -> bool:
        return self.wait(0, flush=False)

    @implements("eglClientWaitSync")
    def wait(self, timeout: float | None = None, *, flush: bool = True) -> bool:
        """Wait up to `timeout` seconds, and say whether it was signalled by then.

        Closing a reusable sync signals it. Those who wait for a closed fence go on waiting.
        """
        if not (timeout is None or (isinstance(timeout, int | float) and timeout >= 0)):
            raise BadParameter(f"{timeout!r} is no timeout; give seconds from 0 up, or None.")
        self._hold()
        try:
            if flush and (binding := this_thread().current) is not None:
                binding.context._driver.flush()
            return self._wait_until(math.inf if timeout is None else time.monotonic() + timeout)
        finally:
            self._drop()

    @implements("eglWaitSync")
    def wait_in_context(self) -> None:
        """Make the current context's later commands wait for this sync."""
        self._require_open()
        _require_current_context(self.display)
        self._wait_in_context()

    @implements("eglGetSyncAttrib")
    def query(self, attribute: int) -> int:
        """Give EGL_SYNC_TYPE, EGL_SYNC_STATUS or, for a fence, EGL_SYNC_CONDITION."""
        self._require_open()
        if attribute == EGL_SYNC_STATUS:
            return EGL_SIGNALED if self.signaled else EGL_UNSIGNALED
        if attribute not in self._constants:
            if attribute == EGL_SYNC_CONDITION:
                raise BadMatch(f"{self} is no fence, and so has no condition; ask for its status.")
            raise unknown(attribute, (EGL_SYNC_STATUS, *self._constants))
        return self._constants[attribute]

    @abstractmethod
    def _wait_until(self, deadline: float) -> bool: ...

    @abstractmethod
    def _wait_in_context(self) -> None: ...


class Fence(Sync):
    """A sync from `Display.create_fence`."""

    _constants: ClassVar = {
        EGL_SYNC_TYPE: EGL_SYNC_FENCE,
        EGL_SYNC_CONDITION: EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
    }

    def __init__(self, display: Display) -> None:
        display._require_extension("EGL_KHR_fence_sync", BadMatch)
        _require_current_context(display)
        self._driver = display._driver
        self._host = self._driver.create_fence()
        super().__init__(display)

    def _wait_until(self, deadline: float) -> bool:
        while not self._driver.wait_for_fence(self._host, _slice(deadline)):
            if time.monotonic() >= deadline:
                return False
        return True

    def _wait_in_context(self) -> None:
        self._hold()
        try:
            self._driver.queue_wait_for_fence(self._host)
        finally:
            self._drop()

    def _free(self) -> None:
        self._driver.destroy_fence(self._host)


class ReusableSync(Sync):
    """A sync from `Display.create_reusable_sync`."""

    _constants: ClassVar = {EGL_SYNC_TYPE: EGL_SYNC_REUSABLE_KHR}

    def __init__(self, display: Display) -> None:
        self._signal = threading.Event()
        super().__init__(display)

    @implements("eglSignalSyncKHR")
    def signal(self) -> None:
        """Release all who wait, now and until `reset`."""
        self._require_open()
        self._signal.set()

    @implements("eglSignalSyncKHR")
    def reset(self) -> None:
        """Make later waits block again."""
        with self.display._lock:
            self._require_open()
            # Waiters keep the old event, so a quick reset cannot hide a signal from them.
            if self._signal.is_set():
                self._signal = threading.Event()

    def _wait_until(self, deadline: float) -> bool:
        signal = self._signal
        while not signal.wait(_slice(deadline)):
            if time.monotonic() >= deadline:
                return False
        return True

    def _wait_in_context(self) -> None:
        # The driver cannot see this sync, so only a wait here keeps later commands behind it.
        self.wait()

    def _detach(self) -> None:
        self._signal.set()


def _slice(deadline: float) -> float:
    return min(max(deadline - time.monotonic(), 0), _SLICE)


def _require_current_context(display: Display) -> None:
    binding = this_thread().current
    if binding is None or binding.context.display is not display:
        raise BadMatch(f"no context of {display} is current in this thread; make one current.")
    binding.context._require_not_lost()
