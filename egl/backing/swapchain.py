"""The swapchain: a window's buffers, whichever platform lends them."""

from egl.base.limits import MAX_WINDOW_BUFFERS
from egl.base.pixels import Buffer, Rect, Size
from egl.platform import PATIENCE, Drawable
from egl.rules.damage import is_large, union


class Swapchain:
    """Lends out free buffers, and knows what each has missed since it was last shown."""

    def __init__(self, drawable: Drawable) -> None:
        self._drawable = drawable
        # The most recently shown comes last.
        self._outdated: dict[Buffer, list[Rect]] = {}
        self._shown_size: Size | None = None
        self._unshown: list[Rect] = []

    def acquire(self, size: Size, damage: list[Rect]) -> tuple[Buffer, list[Rect]] | None:
        """Give a buffer for a new frame, and the area to fill to make all of it right.

        Gives None if the server is stalled and holds every buffer. The damage is not forgotten.
        """
        if size != self._shown_size:
            self._shown_size, self._unshown = size, []
            damage = [Rect(0, 0, *size)]
        self._unshown = union(self._unshown, damage)
        for each, missed in self._outdated.items():
            whole = [Rect(0, 0, *each.size)]
            self._outdated[each] = union(missed, damage) if each.size == size else whole

        # Asking what was released takes a system call. For a large copy it pays to ask each time,
        # since the buffer before last is still in the processor's cache.
        buffer = (None if is_large(damage) else self._free_buffer(size)) or self._reclaimed(size, 0)
        if buffer is None and len(self._outdated) == MAX_WINDOW_BUFFERS:
            buffer = self._reclaimed(size, PATIENCE)
        if buffer is None and len(self._outdated) < MAX_WINDOW_BUFFERS:
            buffer = self._drawable.create_buffer(size)
            self._outdated[buffer] = [Rect(0, 0, *size)]
        return None if buffer is None else (buffer, self._outdated[buffer])

    def present(self, buffer: Buffer, interval: int) -> None:
        del self._outdated[buffer]
        self._outdated[buffer] = []
        self._drawable.present(buffer, self._unshown, interval)
        self._unshown = []

    def close(self) -> None:
        while self._outdated:
            self._outdated.popitem()[0].close()

    def _reclaimed(self, size: Size, timeout: float) -> Buffer | None:
        self._drawable.reclaim(timeout)
        return self._free_buffer(size)

    def _free_buffer(self, size: Size) -> Buffer | None:
        """Find the most recent free buffer of that size, and close those of other sizes."""
        found = None
        for buffer in [each for each in self._outdated if not each.busy]:
            if buffer.size == size:
                found = buffer
            else:
                del self._outdated[buffer]
                buffer.close()
        return found
