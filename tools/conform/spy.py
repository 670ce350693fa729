"""Watches each call into a port or its rig, so that a fault is laid at the right method's door."""

import inspect
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from pathlib import Path
from typing import Any

import egl
from egl.platform import Buffer, Drawable, Pixmap, Platform, Toplevel
from egl_tools.conform.promises import PROMISES
from egl_tools.conform.verdicts import RigLacks, Wrong
from egl_tools.rigs import Rig

_METHODS: dict[type, str] = {
    Platform: "__init__ visuals attach identify open_window pixmap dot_pitch close",
    Drawable: "size present create_buffer reclaim synchronize request_size close",
    Toplevel: "size events resize close",
    Pixmap: "read write create_buffer",
    Buffer: "close",
    Rig: "screenshot resize open_window destroy press ask_to_close "
    "create_pixmap read_pixmap write_pixmap destroy_pixmap",
}
_GRACE = 0.5


class Spy(ExitStack):
    """Wraps the methods of the port's classes as it meets them, until it is closed.

    `announce` hears which method is running, or "" for none, before it can hang or crash.
    """

    def __init__(self, announce: Callable[[str], None]) -> None:
        super().__init__()
        self._announce = announce
        self._watched: set[type] = set()
        self._running: dict[int, list[str]] = {}
        self._lent: dict[int, list[Buffer]] = {}
        self.results: dict[str, Any] = {}
        """The last result of each method. That of `Platform.__init__` is the platform."""
        self.arguments: dict[str, tuple[Any, ...]] = {}
        self.raiser: tuple[egl.Error, str] | None = None
        """The last egl.Error that came out of the port, and the method that it came from."""

    def watch(self, kind: type) -> None:
        role = next((role for role in _METHODS if issubclass(kind, role)), None)
        if role is None or kind in self._watched:
            return
        self._watched.add(kind)
        for name in _METHODS[role].split():
            if inspect.isfunction(method := inspect.getattr_static(kind, name)):
                if name in vars(kind):
                    self.callback(setattr, kind, name, method)
                else:
                    self.callback(delattr, kind, name)
                setattr(kind, name, self._wrapped(f"{role.__name__}.{name}", method))

    def _wrapped(self, name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def wrapper(target: Any, *arguments: Any, **keywords: Any) -> Any:
            running = self._running.setdefault(threading.get_ident(), [])
            # What a port asks of itself is its own affair. What a rig asks of the port is not.
            is_inner = running and (name in running or not running[-1].startswith("Rig."))
            if is_inner or keywords:
                return method(target, *arguments, **keywords)
            running.append(name)
            self._announce(name)
            try:
                return self._call(name, method, target, arguments)
            finally:
                running.pop()
                self._announce(running[-1] if running else "")

        return wrapper

    def _call(self, name: str, method: Any, target: Any, arguments: tuple[Any, ...]) -> Any:
        start = time.monotonic()
        try:
            result = method(target, *arguments)
        except (Wrong, RigLacks):
            raise
        except (Exception, SystemExit) as error:
            if name.startswith("Rig.") and isinstance(error, NotImplementedError):
                raise RigLacks(f"it needs {name}") from None
            if name.endswith(".close"):
                raise Wrong(f"{name} must never raise", describe(error)) from error
            if not isinstance(error, egl.Error):
                raise Wrong(f"{name} raised {type(error).__name__}", describe(error)) from error
            if self.raiser is None or self.raiser[0] is not error:
                self.raiser = error, name
            raise
        if name in PROMISES:
            PROMISES[name](target, result, *arguments)
        self.watch(type(result))
        self.results[name] = target if name == "Platform.__init__" else result
        self.arguments[name] = arguments
        self._follow_buffers(name, target, result)
        if name == "Drawable.reclaim" and arguments[0] > _GRACE:
            self._judge_wait(target, arguments[0], time.monotonic() - start)
        return result

    def _follow_buffers(self, name: str, target: Any, result: Any) -> None:
        if name == "Drawable.create_buffer":
            self._lent.setdefault(id(target), []).append(result)
        elif name == "Drawable.close":
            self._lent.pop(id(target), None)
        elif name == "Buffer.close":
            for buffers in self._lent.values():
                buffers[:] = [each for each in buffers if each is not target]

    def _judge_wait(self, drawable: Drawable, timeout: float, waited: float) -> None:
        """The core waits only when every buffer is busy, and drops the frame if that lasts."""
        buffers = self._lent.get(id(drawable), [])
        if not all(buffer.busy for buffer in buffers):
            if waited >= timeout:
                raise Wrong("Drawable.reclaim sleeps out its timeout: return at the first release")
            return
        if waited < timeout / 2:
            time.sleep(_GRACE)
            drawable.reclaim(0)
            if not all(buffer.busy for buffer in buffers):
                raise Wrong("Drawable.reclaim does not wait for a release, so frames are dropped")
        raise Wrong(
            "buffers are never released: clear Buffer.busy, in Drawable.reclaim at the latest",
            f"all {len(buffers)} stayed busy",
        )


def describe(error: BaseException) -> str:
    """Give the exception, and the innermost place that is not in a library of Python's own."""
    frames = traceback.extract_tb(error.__traceback__)
    library = Path(traceback.__file__).parent
    own = [each for each in frames if Path(each.filename).parent != library]
    place = (own or frames)[-1]
    text = str(error) if isinstance(error, egl.Error) else f"{type(error).__name__}: {error}"
    return f"{text.rstrip('.: ')}, at {place.filename}:{place.lineno}"
