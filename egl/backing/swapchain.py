"""The swapchain: a window's buffers, whichever platform lends them."""

from collections.abc import Callable

from egl.base.limits import MAX_WINDOW_BUFFERS
from egl.base.pixels import Buffer, Rect, Size
from egl.platform import PATIENCE, Drawable
from egl.rules.damage import is_large, union


class Swapchain:
    """Hands out free buffers, and knows what each has missed since it was last shown."""

    def __init__(self, drawable: Drawable, before_asking: Callable[[], None]) -> None:
        self._before_asking = before_asking
        self._drawable = drawable
        # The most recently shown comes last.
        self._outdated: dict[Buffer, list[Rect]] = {}
        self._shown_size: Size | None = None
        self._whole: list[Rect] = []
        self._unshown: list[Rect] = []
        self._is_large = False
        self.last_shown: Buffer | None = None

    def acquire(self, size: Size, damage: list[Rect] | None) -> tuple[Buffer, list[Rect]] | None:
        """Give a buffer for a new frame, and the area to fill to make all of it right.

        No `damage` means all. Gives None if the server is stalled and holds every buffer, and
        the damage then goes with the next frame.
        """
        if size != self._shown_size:
            self._shown_size, self._whole, damage = size, [Rect(0, 0, *size)], None
            self._is_large = is_large(self._whole)
        if damage is None:
            self._unshown, is_long_copy = self._whole, self._is_large
            self._outdated = dict.fromkeys(self._outdated, self._whole)
        else:
            self._unshown, is_long_copy = union(self._unshown, damage), is_large(damage)
            for each, missed in self._outdated.items():
                self._outdated[each] = union(missed, damage)

        # Asking what was released takes a system call. For a large copy it pays to ask each time,
        # since the buffer before last is still in the processor's cache.
        buffer = None if is_long_copy else self._free_buffer(size)
        if buffer is None and not is_long_copy:
            self._before_asking()  # The driver's threads wake up while we ask.
        buffer = buffer or self._reclaimed(size, 0)
        if buffer is None and len(self._outdated) == MAX_WINDOW_BUFFERS:
            buffer = self._reclaimed(size, PATIENCE)
        if buffer is None and len(self._outdated) < MAX_WINDOW_BUFFERS:
            buffer = self._drawable.create_buffer(size)
            self._outdated[buffer] = self._whole
        return None if buffer is None else (buffer, self._outdated[buffer])

    def present(self, buffer: Buffer, interval: int) -> None:
        del self._outdated[buffer]
        self._outdated[buffer] = []
        self._drawable.present(buffer, self._unshown, interval)
        self._unshown, self.last_shown = [], buffer

    def close(self) -> None:
        self.last_shown = None
        while self._outdated:
            self._outdated.popitem()[0].close()
        del self._drawable  # It may still refer to the last buffers, and so keep them mapped.

    def _reclaimed(self, size: Size, timeout: float) -> Buffer | None:
        self._drawable.reclaim(timeout)
        return self._free_buffer(size)

    def _free_buffer(self, size: Size) -> Buffer | None:
        """Find the most recent free buffer of that size, and close those of other sizes."""
        found = None
        for buffer in tuple(self._outdated):
            if buffer.busy:
                continue
            if buffer.size == size:
                found = buffer
            else:
                del self._outdated[buffer]
                buffer.close()
        return found
