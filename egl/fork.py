"""A forked child must leave EGL alone: it lacks the driver's threads, and shares our sockets."""

import os

from egl import driver
from egl.errors import NotInitialized

_forked = False


def _note_fork() -> None:
    global _forked
    _forked = driver.is_loaded()


os.register_at_fork(after_in_child=_note_fork)


def is_forked() -> bool:
    return _forked


def refuse_if_forked() -> None:
    if _forked:
        raise NotInitialized(
            "this process is a fork of one that had started the GL driver, which cannot survive "
            "that. Fork before the first use of EGL, or use multiprocessing's 'spawn' method."
        )
