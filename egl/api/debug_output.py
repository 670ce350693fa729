"""Hands each error's sentence to the program's callback (EGL_KHR_debug)."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from egl.context import Context
from egl.display import Display
from egl.errors import BadAlloc, ContextLost, Error
from egl.resource import Named, find
from egl.thread import this_thread
from egl.tokens import *

DEFAULTS = {
    EGL_DEBUG_MSG_CRITICAL_KHR: EGL_TRUE,
    EGL_DEBUG_MSG_ERROR_KHR: EGL_TRUE,
    EGL_DEBUG_MSG_WARN_KHR: EGL_FALSE,
    EGL_DEBUG_MSG_INFO_KHR: EGL_FALSE,
}

# Table 13.2 names the object that each command is about. The rest are about their display.
_ABOUT_THE_THREAD = {
    "eglBindAPI",
    "eglGetDisplay",
    "eglGetPlatformDisplay",
    "eglGetPlatformDisplayEXT",
    "eglReleaseThread",
    "eglWaitNative",
}
_ABOUT_THE_CURRENT_CONTEXT = {"eglWaitClient", "eglWaitGL"}
_ABOUT_THE_SECOND_ARGUMENT = (  # With or without an extension's suffix.
    "eglBindTexImage",
    "eglClientWaitSync",
    "eglCopyBuffers",
    "eglDestroy",
    "eglGetSyncAttrib",
    "eglLockSurface",
    "eglQueryContext",
    "eglQuerySurface",
    "eglReleaseTexImage",
    "eglSetDamageRegion",
    "eglSignalSync",
    "eglSurfaceAttrib",
    "eglSwapBuffers",
    "eglUnlockSurface",
    "eglWaitSync",
)

callback: Callable[..., object] | None = None
enabled = dict(DEFAULTS)


def report(error: Error, arguments: Sequence[Any]) -> None:
    """`arguments` are those that had been resolved when the error came."""
    is_critical = isinstance(error, BadAlloc | ContextLost)
    kind = EGL_DEBUG_MSG_CRITICAL_KHR if is_critical else EGL_DEBUG_MSG_ERROR_KHR
    if (deliver := callback) is None or not enabled[kind]:
        return
    command, thread = error.command or "", this_thread()
    if command in _ABOUT_THE_THREAD:
        label = thread.label
    else:
        subject = _subject(command, arguments)
        label = 0 if subject is None else subject._label
    deliver(error.code, command, kind, thread.label, label, error.message)
    thread.error = error.code


def _subject(command: str, arguments: Sequence[Any]) -> Named | None:
    """Give the command's primary object, unless the error came before that was known."""
    binding = this_thread().current
    if command in _ABOUT_THE_CURRENT_CONTEXT:
        return None if binding is None else binding.context
    if command == "eglSwapInterval":
        return None if binding is None else binding.draw
    if command == "eglMakeCurrent":
        with suppress(Error, IndexError):
            return find(Context, arguments[3])
        return None
    if command.startswith(_ABOUT_THE_SECOND_ARGUMENT):
        return arguments[1] if len(arguments) > 1 else None
    return arguments[0] if arguments and isinstance(arguments[0], Display) else None
