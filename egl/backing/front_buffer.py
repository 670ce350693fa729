"""Tells whether a single-buffered window has anything new to show (2.2.2)."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from egl.base.pixels import Buffer


class FrontBuffer:
    """Not all drawing can be seen, so the picture is compared with what it was at the last look."""

    def __init__(self, read: Callable[[], Buffer]) -> None:
        self._read = read
        self._known: bytes | None = None
        self._has_news = False

    def begin(self) -> None:
        """Take the first look, before any drawing."""
        if self._known is None:
            self._look()

    def take_news(self) -> bool:
        """Say whether the picture has changed since this was last asked."""
        has_news = self._look() or self._has_news
        self._has_news = False
        return has_news

    @contextmanager
    def resizing(self) -> Iterator[None]:
        """A new size is no news in itself."""
        self._has_news = self.take_news()
        yield
        self._look()

    def _look(self) -> bool:
        before, self._known = self._known, bytes(self._read().memory)
        return before not in (None, self._known)
