"""Hands each error's sentence to the program's callback (EGL_KHR_debug)."""

from collections.abc import Callable, Sequence
from typing import Any

from egl.config import Config
from egl.errors import BadAlloc, ContextLost, Error
from egl.resource import Named
from egl.thread import this_thread
from egl.tokens import *

DEFAULTS = {
    EGL_DEBUG_MSG_CRITICAL_KHR: EGL_TRUE,
    EGL_DEBUG_MSG_ERROR_KHR: EGL_TRUE,
    EGL_DEBUG_MSG_WARN_KHR: EGL_FALSE,
    EGL_DEBUG_MSG_INFO_KHR: EGL_FALSE,
}

callback: Callable[..., object] | None = None
enabled = dict(DEFAULTS)


def report(error: Error, arguments: Sequence[Any]) -> None:
    """`arguments` are those that had been resolved when the error came."""
    is_critical = isinstance(error, BadAlloc | ContextLost)
    kind = EGL_DEBUG_MSG_CRITICAL_KHR if is_critical else EGL_DEBUG_MSG_ERROR_KHR
    if (deliver := callback) is None or not enabled[kind]:
        return
    command, thread = error.command or "", this_thread()
    objects = [
        each for each in arguments if isinstance(each, Named) and not isinstance(each, Config)
    ]
    # A command is about its last object, or about the display when it makes a new one.
    label = objects[0 if command.startswith("eglCreate") else -1]._label if objects else 0
    deliver(error.code, command, kind, thread.label, label, error.message)
    thread.error = error.code
