"""Short-lived threads of our own, which the program does not notice."""

import _signal  # type: ignore[import-not-found]  # `signal` is slow to load.
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Thread
from typing import TypeVar

from egl.base.errors import BadAlloc

T = TypeVar("T")


@contextmanager
def signals_blocked() -> Iterator[None]:
    """A thread inherits the mask, and ours must not take the program's signals."""
    mask = _signal.pthread_sigmask(_signal.SIG_BLOCK, _signal.valid_signals())
    try:
        yield
    finally:
        _signal.pthread_sigmask(_signal.SIG_SETMASK, mask)


def run_in_thread(work: Callable[[], T]) -> T:
    """Do work where no context is current, and wait for it."""
    results: list[T] = []
    errors: list[BaseException] = []

    def serve() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    thread = Thread(target=serve, name="pyegl")
    try:
        with signals_blocked():
            thread.start()
            thread.join()
    except RuntimeError as cause:
        raise BadAlloc(
            f"another library's GL context is current, so this needs a thread, but: {cause}. "
            "Release that context first."
        ) from None
    if errors:
        raise errors.pop()
    return results.pop()
