"""The two ways that pixels reach an X server: through shared memory, or down the socket."""

from egl.platform import Buffer, PixelFormat, Rect, Size, shared_memory
from egl_platforms.x11 import protocol
from egl_platforms.x11.connection import Refused, Stalled
from egl_platforms.x11.screen import Screen


class SharedImage(Buffer):
    """A buffer that the server has mapped too (MIT-SHM 1.2)."""

    def __init__(
        self, screen: Screen, opcode: int, size: Size, format: PixelFormat, stride: int
    ) -> None:
        self._connection = screen.connection
        self.opcode = opcode
        self.segment = self._connection.new_id()
        with shared_memory(stride * size[1]) as (descriptor, memory):
            super().__init__(size, format, stride, memory)
            try:
                self._connection.check(protocol.shm_attach_fd(opcode, self.segment), descriptor)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._connection.free(self.segment, protocol.shm_detach(self.opcode, self.segment))


class Painter:
    """Makes the buffers for one window or pixmap, and the requests that put them there."""

    def __init__(self, screen: Screen, drawable: int, depth: int, format: PixelFormat) -> None:
        self._screen = screen
        self._depth = depth
        self._format = format
        self._gc = screen.connection.new_id()
        self._target = (drawable, self._gc, depth)
        attributes = {"graphics_exposures": 0}
        screen.connection.send(
            protocol.encode("CreateGC", cid=self._gc, drawable=drawable, attrs=attributes)
        )

    def create_buffer(self, size: Size) -> Buffer:
        screen = self._screen
        stride = screen.stride(self._depth, size[0])
        if screen.shm_opcode is not None:
            try:
                return SharedImage(screen, screen.shm_opcode, size, self._format, stride)
            except Stalled:
                pass  # A frame need not fail for that: it can wait in the socket.
            except Refused:
                screen.shm_opcode = None  # It is offered, but a proxy or an old server is between.
        return Buffer(size, self._format, stride)

    def shared_request(self, image: SharedImage, area: Rect) -> bytes:
        return protocol.shm_put_image(image.opcode, *self._target, image.segment, image, area)

    def put_through_socket(self, buffer: Buffer, area: Rect) -> None:
        """Send PutImage requests for bands of `area`, each short enough for the server."""
        connection = self._screen.connection
        pixels, stride = self._rows(buffer, area)
        room = connection.setup.max_request_length * 4 - protocol.PUT_IMAGE_HEADER_LENGTH
        rows = room // stride
        for top in range(0, area.height, rows):
            band = Rect(area.x, area.y + top, area.width, min(rows, area.height - top))
            data = pixels[top * stride : (top + band.height) * stride]
            header = protocol.put_image(*self._target, band, len(data))
            connection.send_parts([header, data, bytes(-len(data) % 4)], requests=1)

    def close(self) -> None:
        self._screen.connection.free(self._gc, protocol.encode("FreeGC", gc=self._gc))

    def _rows(self, buffer: Buffer, area: Rect) -> tuple[memoryview, int]:
        """Give the area's rows back to back, padded as the server wants them."""
        start, end = area.y * buffer.stride, (area.y + area.height) * buffer.stride
        if area.width == buffer.size[0]:
            return buffer.memory[start:end], buffer.stride
        import numpy

        length = buffer.format.bits_per_pixel // 8
        whole = numpy.frombuffer(buffer.memory[start:end], numpy.uint8).reshape(area.height, -1)
        part = numpy.zeros((area.height, self._screen.stride(self._depth, area.width)), numpy.uint8)
        part[:, : area.width * length] = whole[:, area.x * length : (area.x + area.width) * length]
        return part.reshape(-1).data, part.shape[1]
