"""The two ways that pixels reach an X server: through shared memory, or down the socket."""

from functools import cached_property

from egl.platform import Buffer, PixelFormat, Rect, Size, shared_memory
from egl_platforms.x11 import protocol
from egl_platforms.x11.connections.base import Connection, RequestError, ServerTimeout
from egl_platforms.x11.screen import Screen


class SharedImage(Buffer):
    """A buffer that the server has mapped too (MIT-SHM 1.2)."""

    def __init__(
        self, connection: Connection, opcode: int, size: Size, format: PixelFormat, stride: int
    ) -> None:
        self._connection = connection
        self.opcode = opcode
        self.segment = connection.new_id()
        with shared_memory(stride * size[1]) as (fd, memory):
            super().__init__(size, format, stride, memory)
            try:
                self._connection.send_checked(protocol.shm_attach_fd(opcode, self.segment), fd)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._connection.free(self.segment, protocol.shm_detach(self.opcode, self.segment))


class Uploader:
    """Makes the buffers for one window or pixmap, and the requests that put them there."""

    def __init__(
        self, connection: Connection, screen: Screen, drawable: int, depth: int, format: PixelFormat
    ) -> None:
        self._connection = connection
        self._screen = screen
        self._depth = depth
        self._format = format
        self._gc = connection.new_id()
        self._target = (drawable, self._gc, depth)
        connection.send(protocol.create_gc(self._gc, drawable))

    def create_buffer(self, size: Size) -> Buffer:
        connection, opcode = self._connection, self._screen.shm_opcode
        stride = self._screen.stride(self._depth, size[0])
        if opcode is not None and connection.passes_descriptors:
            try:
                return SharedImage(connection, opcode, size, self._format, stride)
            except ServerTimeout:
                pass  # A frame need not fail for that: it can wait in the socket.
            except RequestError:
                connection.passes_descriptors = False  # A proxy is between, or the server is old.
        return Buffer(size, self._format, stride)

    def shared_request(self, image: SharedImage, area: Rect) -> bytes:
        return protocol.shm_put_image(image.opcode, *self._target, image.segment, image.size, area)

    def put_through_socket(self, buffer: Buffer, area: Rect) -> None:
        """Send PutImage requests for bands of `area`, each short enough for the connection."""
        stride = self._screen.stride(self._depth, area.width)
        rows = max(self._band_length // stride, 1)
        for top in range(0, area.height, rows):
            band = Rect(area.x, area.y + top, area.width, min(rows, area.height - top))
            pixels = _rows(buffer, band, stride)
            self._connection.send(protocol.put_image(*self._target, band, pixels))

    def close(self) -> None:
        self._connection.free(self._gc, protocol.free_gc(self._gc))

    @cached_property
    def _band_length(self) -> int:
        connection = self._connection
        longest = min(connection.make_room_for_pixels(), connection.setup.max_request_length * 4)
        return longest - protocol.PUT_IMAGE_HEADER_LENGTH


def _rows(buffer: Buffer, area: Rect, stride: int) -> protocol.Piece:
    """Give the area's rows back to back, each padded to `stride`."""
    start, end = area.y * buffer.stride, (area.y + area.height) * buffer.stride
    if area.width == buffer.size[0] and stride == buffer.stride:
        return buffer.memory[start:end]
    left, length = (pixels * buffer.format.bits_per_pixel // 8 for pixels in (area.x, area.width))
    rows = (buffer.memory[row : row + length] for row in range(start + left, end, buffer.stride))
    padding = bytes(stride - length)
    return padding.join(rows) + padding
