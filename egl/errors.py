"""One exception for each error code of section 3.1."""

from typing import ClassVar

from egl.names import name_of
from egl.tokens import *


class Error(Exception):
    """A failed call: the EGL `code`, the `command`, and a `message` with the cause and the mend."""

    code: ClassVar[int]

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message
        self.command: str | None = None

    def __str__(self) -> str:
        where = f" in {self.command}" if self.command else ""
        return f"{name_of(self.code)}{where}: {self.message}"


class NotInitialized(Error):
    """The display is not initialised, or cannot be."""

    code = EGL_NOT_INITIALIZED


class BadAccess(Error):
    """Another thread, a lock or a texture has the object."""

    code = EGL_BAD_ACCESS


class BadAlloc(Error):
    """Memory or another resource ran out, or a limit was passed."""

    code = EGL_BAD_ALLOC


class BadAttribute(Error):
    """An attribute, or its value, is not one that the call takes."""

    code = EGL_BAD_ATTRIBUTE


class BadConfig(Error):
    """The argument is no live config of this display."""

    code = EGL_BAD_CONFIG


class BadContext(Error):
    """The argument is no live context of this display."""

    code = EGL_BAD_CONTEXT


class BadCurrentSurface(Error):
    """The window or pixmap behind the current surface is gone."""

    code = EGL_BAD_CURRENT_SURFACE


class BadDevice(Error):
    """The argument is no device."""

    code = EGL_BAD_DEVICE_EXT


class BadDisplay(Error):
    """The argument is no display."""

    code = EGL_BAD_DISPLAY


class BadMatch(Error):
    """Each argument is valid, but they do not fit together."""

    code = EGL_BAD_MATCH


class BadNativePixmap(Error):
    """The argument is no live pixmap of this platform."""

    code = EGL_BAD_NATIVE_PIXMAP


class BadNativeWindow(Error):
    """The argument is no live window of this platform."""

    code = EGL_BAD_NATIVE_WINDOW


class BadParameter(Error):
    """An argument has a value that the call does not take."""

    code = EGL_BAD_PARAMETER


class BadSurface(Error):
    """The argument is no live surface of this display, or not one that the call can use."""

    code = EGL_BAD_SURFACE


class ContextLost(Error):
    """The contexts were lost, and must be destroyed and made again (2.6)."""

    code = EGL_CONTEXT_LOST


BY_CODE = {kind.code: kind for kind in Error.__subclasses__()}


def exhausted(cause: MemoryError | OSError) -> BadAlloc:
    """Say in EGL's terms that the system refused memory or a file descriptor."""
    reason = getattr(cause, "strerror", None) or "out of memory"
    return BadAlloc(
        f"the system refused a resource ({reason}). Destroy surfaces that you no longer need, "
        "or raise the process's limits on memory and open files."
    )
