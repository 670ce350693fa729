"""The observer inside the program. It loads neither numpy nor Pillow, and decides nothing."""

import ctypes
import os
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Client, Connection
from typing import Any

import egl
from egl.fork import is_forked
from egl.observer import Call
from egl.pixels import Buffer, Size
from egl.resource import Resource
from egl_tools.run import pattern
from egl_tools.run.plan import Plan
from egl_tools.testing import faults


class Probe(faults.CallInjector):
    """Messages to the supervisor are the name of a method of `Witness`, and its arguments."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._connect()
        super().__init__(self._plan.inject)
        self._orders: dict[egl.WindowSurface, tuple[list[faults.FrameFault], bool]] = {}
        self._unread_errors = threading.local()

    def called(self, call: Call) -> None:
        if self._plan.trace:
            outcome = call.result if call.error is None else f"failed\n    {call.error}"
            with suppress(OSError):
                os.write(2, os.fsencode(f"{call.command}({call.arguments}) -> {outcome}\n"))
        if self._plan.strict:
            unread = vars(self._unread_errors).pop("last", None)
            if unread is not None and call.command == "eglGetError":
                self._tell("error_was_read", unread)
            if call.error is not None and not call.raised:
                self._unread_errors.last = str(call.error)
                self._tell("error_came", str(call.error))

    def striking(self, fault: faults.CallFault) -> None:
        self._tell("fault_struck", fault)

    def created(self, resource: Resource) -> None:
        if self._plan.strict:
            self._tell("object_came", os.getpid(), repr(resource))

    def destroyed(self, resource: Resource) -> None:
        if self._plan.strict:
            self._tell("object_went", os.getpid(), repr(resource))

    def filler(self, size: Size) -> Buffer | None:
        return pattern.filler(size) if self._plan.strict else None

    def presenting(self, surface: egl.WindowSurface, frame: Buffer) -> None:
        pixels = bytes(frame.memory) if self._plan.needs_pixels else b""
        window = (os.getpid(), repr(surface._identity))
        layout = (frame.size, frame.format, frame.stride)
        self._orders[surface] = self._tell("frame_came", window, layout, pixels) or ([], False)

    def presented(self, surface: egl.WindowSurface) -> None:
        due, is_last = self._orders.pop(surface, ([], False))
        for fault in due:
            try:
                fault.strike(surface)
                self._tell("fault_struck", fault)
            except egl.Error as error:
                self._tell("fault_was_refused", fault, surface.display.platform, error.message)
                is_last = True
        if is_last:
            self._end_program()

    def _end_program(self) -> None:
        """End here, before another frame, and with what the program printed not left behind."""
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):
                stream.flush()
        libc = ctypes.CDLL(None)
        libc.fflush(ctypes.c_void_p.in_dll(libc, "stdout"))
        self._tell("program_was_ended")
        os._exit(0)

    def _connect(self) -> None:
        self._pid = os.getpid()
        self._link: Connection[Any, Any] | None = None
        self._plan = Plan()
        with suppress(OSError, EOFError):  # A program may outlive its supervisor.
            link = Client(os.environ["PYEGL_SUPERVISOR"], "AF_UNIX")
            self._plan, self._link = link.recv(), link

    def _tell(self, *message: Any) -> Any:
        if is_forked():
            return None
        with self._lock, suppress(OSError, EOFError):
            if self._pid != os.getpid():
                self._connect()
            if self._link is not None:
                self._link.send(message)
                return self._link.recv()
        return None
