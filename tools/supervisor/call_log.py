"""What a run's probes have reported of its EGL and GLX calls and objects."""

import os
import threading
from collections import Counter, deque
from contextlib import suppress
from typing import Any

from egl_tools.supervisor.faults import CallFault, CallFaults

_MOST_DISTINCT_ERRORS = 1000
_MOST_FAILED_CALLS = 10
_CLEANING_UP = ("eglGetError", "eglMakeCurrent", "eglDestroy", "eglTerminate", "eglReleaseThread")
_CLEANING_UP_GLX = ("glXMake", "glXDestroy", "XCloseDisplay")


class CallLog:
    def __init__(self) -> None:
        self.commands: set[str] = set()
        """Every command that was called at least once."""
        self.failed_calls: deque[str] = deque(maxlen=_MOST_FAILED_CALLS)
        self.final_failure: str | None = None
        """The last failed call, unless the program went on after it, as one that only probes."""
        self.unread_errors: Counter[str] = Counter()
        self.objects: dict[tuple[int, str], None] = {}
        self.warnings: set[str] = set()
        self.faults = CallFaults()
        self._lock = threading.Lock()
        self._is_closed = False

    @property
    def has_made_context(self) -> bool:
        return self.has_used("eglCreateContext", "glXCreateContext", "glXCreateNewContext")

    def has_used(self, *prefixes: str) -> bool:
        with self._lock:
            return any(command.startswith(prefixes) for command in self.commands)

    def schedule(self, fault: CallFault) -> None:
        with self._lock:
            self.faults.schedule(fault)

    def close(self) -> None:
        """Ignore all later messages."""
        with self._lock:
            self._is_closed = True

    def handle(self, message: object) -> Any:
        """Note a message of a probe, and give the answer. A malformed one is ignored."""
        match message:
            case ["trace", str(line)]:
                with suppress(OSError):
                    os.write(2, f"{line}\n".encode(errors="replace"))
                return None
        with self._lock:
            return None if self._is_closed else self._note(message)

    def _note(self, message: object) -> Any:
        match message:
            case ["command_used", str(command)]:
                self.commands.add(command)
                if not command.startswith(_CLEANING_UP + _CLEANING_UP_GLX):
                    self.final_failure = None
            case ["faulted_call", int(pid), str(command)]:
                if fault := self.faults.count_call(pid, command):
                    return fault.code, fault.text
            case ["call_failed", str(text), was_raised]:
                self.failed_calls.append(text)
                self.final_failure = text
                has_room = len(self.unread_errors) < _MOST_DISTINCT_ERRORS
                if not was_raised and (has_room or text in self.unread_errors):
                    self.unread_errors[text] += 1
            case ["warning", str(text)]:
                self.warnings.add(text)
            case ["error_read", str(text)]:
                self.unread_errors -= Counter([text])
            case ["object_created", int(pid), str(name)]:
                self.objects[pid, name] = None
            case ["object_destroyed", int(pid), str(name)]:
                self.objects.pop((pid, name), None)
        return None
