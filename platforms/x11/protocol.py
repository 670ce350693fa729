"""Requests as bytes, and replies as values.

python-xlib does the core protocol. It lacks MIT-SHM and Present, and takes half a millisecond
to build a request, so what every frame sends is packed here.
"""

from collections.abc import Callable
from struct import Struct, pack
from typing import Any

from Xlib import X
from Xlib.protocol import display, event, request

from egl.platform import Buffer, Rect, Size

ERROR, REPLY, GENERIC_EVENT = 0, 1, 35
PUT_IMAGE_HEADER_LENGTH = 24
SYNC = Struct("=BxH").pack(43, 1)  # GetInputFocus, the cheapest request with a reply.

_GET_GEOMETRY = Struct("=BxHI")
_GEOMETRY = Struct("=xB14xHH")
_PUT_IMAGE = Struct("=BBHIIHHhhBB2x")
_SHM_PUT_IMAGE = Struct("=BBHIIHHHHHHhhBBBxII")
_SHM_ATTACH_FD = Struct("=BBHI?3x")
_ONE_WORD = Struct("=BBHI")
_PRESENT_NOTIFY_MSC = Struct("=BBHII4xQQQ")
_PRESENT_SELECT_INPUT = Struct("=BBHIII")
_COMPLETED_VIDEO_FRAME = Struct("=32xQ")
_PRESENT_COMPLETE_MASK = 2
_WORD = Struct("=I")
# Where each event that we select names its window.
_WINDOW_OFFSETS = {
    X.KeyPress: 12,
    X.Expose: 4,
    X.DestroyNotify: 8,
    X.ConfigureNotify: 8,
    X.ClientMessage: 4,
    GENERIC_EVENT: 16,
}


class _PlainIds:
    """Tells python-xlib's parser to leave resource IDs as integers."""

    def get_resource_class(self, name: str, default: None = None) -> None:
        return None


def encode(name: str, /, **fields: Any) -> bytes:
    """Build a request of the core protocol."""
    return bytes(getattr(request, name)._request.to_binary(**fields))


def decode(name: str, packet: bytes) -> Any:
    """Parse the reply to a request of the core protocol."""
    return getattr(request, name)._reply.parse_binary(packet, _PlainIds())[0]


def decode_event(packet: bytes) -> Any:
    kind: Any = event.event_class[packet[0] & 0x7F]
    return kind._fields.parse_binary(packet, _PlainIds())[0]


def window_of(packet: bytes) -> int | None:
    offset = _WINDOW_OFFSETS.get(packet[0] & 0x7F)
    return None if offset is None else int(_WORD.unpack_from(packet, offset)[0])


def greeting(is_big_endian: bool, auth_name: bytes, auth_data: bytes) -> bytes:
    setup: Any = display.ConnectionSetupRequest
    order = ord("B" if is_big_endian else "l")
    return bytes(setup._request.to_binary(order, 11, 0, auth_name, auth_data))


def decode_setup(body: bytes) -> Any:
    setup: Any = display.ConnectionSetupRequest
    return setup._success_reply.parse_binary(body, _PlainIds())[0]


def resize_window(window: int, size: Size) -> bytes:
    return encode("ConfigureWindow", window=window, attrs={"width": size[0], "height": size[1]})


def expose_window(window: int, size: Size) -> bytes:
    """Ask whoever paints the window to paint it all. Unlike ClearArea, this erases nothing."""
    whole = event.Expose(window=window, x=0, y=0, width=size[0], height=size[1], count=0)
    return encode(
        "SendEvent", propagate=False, destination=window, event_mask=X.ExposureMask, event=whole
    )


def get_geometry(drawable: int) -> bytes:
    return _GET_GEOMETRY.pack(14, 2, drawable)


geometry: Callable[[bytes], tuple[int, ...]] = _GEOMETRY.unpack_from
"""Gives the depth, width and height from GetGeometry's reply."""


def put_image(drawable: int, gc: int, depth: int, area: Rect, data_length: int) -> bytes:
    """Give the header alone, so that the pixels can follow without a copy."""
    words = (PUT_IMAGE_HEADER_LENGTH + data_length + 3) // 4
    x, y, width, height = area
    return _PUT_IMAGE.pack(72, X.ZPixmap, words, drawable, gc, width, height, x, y, 0, depth)


def shm_attach_fd(opcode: int, segment: int) -> bytes:
    return _SHM_ATTACH_FD.pack(opcode, 6, 3, segment, True)


def shm_detach(opcode: int, segment: int) -> bytes:
    return _ONE_WORD.pack(opcode, 2, 2, segment)


def shm_put_image(
    opcode: int, drawable: int, gc: int, depth: int, segment: int, buffer: Buffer, area: Rect
) -> bytes:
    return _SHM_PUT_IMAGE.pack(
        opcode,
        3,
        10,
        drawable,
        gc,
        *buffer.size,
        *area,
        area.x,
        area.y,
        depth,
        X.ZPixmap,
        0,
        segment,
        0,
    )


def announce_versions(generic_events: int, present: int) -> tuple[bytes, bytes]:
    return pack("=BBHHH", generic_events, 0, 2, 1, 0), pack("=BBHII", present, 0, 3, 1, 0)


def present_select_input(opcode: int, event_id: int, window: int, wanted: bool) -> bytes:
    mask = _PRESENT_COMPLETE_MASK if wanted else 0
    return _PRESENT_SELECT_INPUT.pack(opcode, 3, 4, event_id, window, mask)


def present_notify_msc(opcode: int, window: int, video_frame: int) -> bytes:
    return _PRESENT_NOTIFY_MSC.pack(opcode, 2, 10, window, 0, video_frame, 0, 0)


def completed_video_frame(packet: bytes) -> int:
    return int(_COMPLETED_VIDEO_FRAME.unpack_from(packet)[0])
