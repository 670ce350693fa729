"""One exception for each error code of section 3.1."""

from egl.base.names import name_of
from egl.tokens import *


class Error(Exception):
    """A failed call: the EGL `code`, the `command`, and a `message` with the cause and the fix."""

    code: int

    def __init_subclass__(cls, code: int | None = None) -> None:
        if code is not None:
            cls.code = code

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message
        self.command: str | None = None

    def __str__(self) -> str:
        where = f" in {self.command}" if self.command else ""
        return f"{name_of(self.code)}{where}: {self.message}"


class NotInitialized(Error, code=EGL_NOT_INITIALIZED):
    """The display is not initialised, or cannot be."""


class BadAccess(Error, code=EGL_BAD_ACCESS):
    """Another thread, a lock or a texture has the object."""


class BadAlloc(Error, code=EGL_BAD_ALLOC):
    """Memory or another resource ran out, or a limit was passed."""


class BadAttribute(Error, code=EGL_BAD_ATTRIBUTE):
    """An attribute, or its value, is not one that the call takes."""


class BadConfig(Error, code=EGL_BAD_CONFIG):
    """The argument is no live config of this display."""


class BadContext(Error, code=EGL_BAD_CONTEXT):
    """The argument is no live context of this display."""


class BadCurrentSurface(Error, code=EGL_BAD_CURRENT_SURFACE):
    """The window or pixmap behind the current surface is gone."""


class BadDevice(Error, code=EGL_BAD_DEVICE_EXT):
    """The argument is no device."""


class BadDisplay(Error, code=EGL_BAD_DISPLAY):
    """The argument is no display."""


class BadMatch(Error, code=EGL_BAD_MATCH):
    """Each argument is valid, but they do not fit together."""


class BadNativePixmap(Error, code=EGL_BAD_NATIVE_PIXMAP):
    """The argument is no live pixmap of this platform."""


class BadNativeWindow(Error, code=EGL_BAD_NATIVE_WINDOW):
    """The argument is no live window of this platform."""


class BadParameter(Error, code=EGL_BAD_PARAMETER):
    """An argument has a value that the call does not take."""


class BadSurface(Error, code=EGL_BAD_SURFACE):
    """The argument is no live surface of this display, or not one that the call can use."""


class ContextLost(Error, code=EGL_CONTEXT_LOST):
    """The contexts were lost, and must be destroyed and made again (2.6)."""


BY_CODE = {kind.code: kind for kind in Error.__subclasses__()}


class reported_as:
    """Gives another code to a failure in the block, where the spec has one for this command."""

    def __init__(self, kind: type[Error], *causes: type[Exception]) -> None:
        self._kind = kind
        self._causes = causes

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, cause: BaseException | None, traceback: object) -> None:
        if isinstance(cause, self._causes):
            raise self._kind(cause.message if isinstance(cause, Error) else str(cause)) from None


def exhausted(cause: MemoryError | OSError) -> BadAlloc:
    """Say in EGL's terms that the system refused memory or a file descriptor."""
    reason = getattr(cause, "strerror", None) or "out of memory"
    return BadAlloc(
        f"the system refused a resource ({reason}). Destroy surfaces that you no longer need, "
        "or raise the process's limits on memory and open files."
    )
