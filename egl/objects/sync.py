"""Sync objects: fences, and syncs that the program signals (EGL 1.5, 3.8.1)."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar

from egl.base.errors import BadMatch, BadNativePixmap, BadNativeWindow, BadParameter
from egl.objects.resource import Resource, public_of
from egl.rules.attributes import unknown
from egl.state import DisplayState, Held, implements, this_thread
from egl.state.thread import require_binding
from egl.tokens import *

# Waits go in slices, so that Ctrl-C gets through.
_SLICE = 0.05


class SyncState(Held):
    """As it stands, that of a reusable sync."""

    noun = "sync"

    def __init__(self, display: DisplayState) -> None:
        super().__init__(display)
        self.signal = threading.Event()

    def waiter(self) -> Callable[[float], bool]:
        """Give a function that waits up to so many seconds, and says if the signal has come."""
        return self.signal.wait

    def wait_in_context(self) -> None:
        # The driver cannot see this sync, so only a wait here keeps later commands behind it.
        public_of(self, Sync).wait()

    def detach(self) -> None:
        self.signal.set()


class _FenceState(SyncState):
    def __init__(self, display: DisplayState) -> None:
        super().__init__(display)
        self._host = self.driver.create_fence()

    def waiter(self) -> Callable[[float], bool]:
        return lambda seconds: self.driver.wait_for_fence(self._host, seconds)

    def wait_in_context(self) -> None:
        with self.kept():
            self.driver.queue_wait_for_fence(self._host)

    def free(self) -> None:
        self.driver.destroy_fence(self._host)


class Sync(Resource[SyncState]):
    """Something that threads and contexts can wait for."""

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
        with self._state.kept():
            if flush and (binding := this_thread().current) is not None:
                binding.context.flush()
                with suppress(BadNativeWindow, BadNativePixmap):
                    binding.flush_to_native()
            deadline = float("inf") if timeout is None else time.monotonic() + timeout
            wait = self._state.waiter()
            while not wait(min(max(deadline - time.monotonic(), 0), _SLICE)):
                if time.monotonic() >= deadline:
                    return False
            return True

    @implements("eglWaitSync")
    def wait_in_context(self) -> None:
        """Make the current context's later commands wait for this sync."""
        self._state.require_open()
        _require_context(self._state.display)
        self._state.wait_in_context()

    @implements("eglGetSyncAttrib")
    def query(self, attribute: int) -> int:
        """Give EGL_SYNC_TYPE, EGL_SYNC_STATUS or, for a fence, EGL_SYNC_CONDITION."""
        self._state.require_open()
        if attribute == EGL_SYNC_STATUS:
            return EGL_SIGNALED if self.signaled else EGL_UNSIGNALED
        if attribute not in self._constants:
            if attribute == EGL_SYNC_CONDITION:
                raise BadMatch(f"{self} is no fence, and so has no condition; ask for its status.")
            raise unknown(attribute, (EGL_SYNC_STATUS, *self._constants))
        return self._constants[attribute]


class Fence(Sync):
    """A sync from `Display.create_fence`."""

    _constants: ClassVar = {
        EGL_SYNC_TYPE: EGL_SYNC_FENCE,
        EGL_SYNC_CONDITION: EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
    }

    def __init__(self, display: DisplayState) -> None:
        display.require_extension("EGL_KHR_fence_sync", BadMatch)
        _require_context(display)
        super().__init__(_FenceState(display))


class ReusableSync(Sync):
    """A sync from `Display.create_reusable_sync`."""

    _constants: ClassVar = {EGL_SYNC_TYPE: EGL_SYNC_REUSABLE_KHR}

    def __init__(self, display: DisplayState) -> None:
        super().__init__(SyncState(display))

    @implements("eglSignalSyncKHR")
    def signal(self) -> None:
        """Release all who wait, now and until `reset`."""
        self._state.require_open()
        self._state.signal.set()

    @implements("eglSignalSyncKHR")
    def reset(self) -> None:
        """Make later waits block again."""
        with self._state.display.lock:
            self._state.require_open()
            # Waiters keep the old event, so a quick reset cannot hide a signal from them.
            if self._state.signal.is_set():
                self._state.signal = threading.Event()


def _require_context(display: DisplayState) -> None:
    thread = this_thread()
    if (context := require_binding(thread.current, display).context).is_vector:
        raise BadMatch("OpenVG has no fences, as its commands finish at once; use a GL context.")
    thread.require_not_lost(context)
