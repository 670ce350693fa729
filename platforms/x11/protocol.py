"""The bytes of the requests, replies and events that we use: core X11, MIT-SHM and Present.

They are packed here because python-xlib lacks both extensions, and takes longer to import than
a small program takes to run. A function named for a request builds it. One that ends in `_of`
reads a reply or an event.
"""

import sys
from struct import Struct, pack, unpack_from

from egl.platform import Rect, Size

Piece = bytes | memoryview
Request = bytes | tuple[bytes, Piece, bytes]
"""One with pixels stays in pieces, since to join them would take a copy."""

ERROR, REPLY = 0, 1
KEY_PRESS, KEY_RELEASE, BUTTON_PRESS, BUTTON_RELEASE, MOTION_NOTIFY, ENTER_NOTIFY = range(2, 8)
FOCUS_OUT, EXPOSE, DESTROY_NOTIFY, CONFIGURE_NOTIFY = 10, 12, 17, 22
KEYMAP_NOTIFY, CLIENT_MESSAGE, GENERIC_EVENT = 11, 33, 35
EXPOSURE_MASK, STRUCTURE_NOTIFY_MASK = 1 << 15, 1 << 17
INPUT_OUTPUT, TRUE_COLOR, LSB_FIRST = 1, 4, 0
REPLY_HEADER_LENGTH, PUT_IMAGE_HEADER_LENGTH = 32, 24

_Z_PIXMAP, _EVENT_MASK = 2, 1 << 11
_WIDTH_AND_HEIGHT, _GRAPHICS_EXPOSURES, _PRESENT_COMPLETE_MASK = 0b1100, 1 << 16, 2
_INPUT_ONLY, _OVERRIDE_REDIRECT, _POSITION = 2, 1 << 9, 0b11
_PUT_IMAGE = Struct("=BBHIIHHhhxB2x")
_SHM_PUT_IMAGE = Struct("=BBHIIHHHHHHhhBBBxII")
# Where each event that we select names its window.
_WINDOW_OFFSETS = {
    **dict.fromkeys(range(KEY_PRESS, ENTER_NOTIFY + 1), 12),
    FOCUS_OUT: 4,
    EXPOSE: 4,
    DESTROY_NOTIFY: 8,
    CONFIGURE_NOTIFY: 8,
    CLIENT_MESSAGE: 4,
    GENERIC_EVENT: 16,
}


def joined(request: Request) -> bytes:
    return request if isinstance(request, bytes) else b"".join(request)


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def request(opcode: int, detail: int, layout: str, *fields: int, tail: bytes = b"") -> bytes:
    body = padded(pack(f"={layout}", *fields) + tail)
    return pack("=BBH", opcode, detail, 1 + len(body) // 4) + body


def number_at(packet: bytes, offset: int, length: int = 4) -> int:
    """What a packet is too short to have reads as 0."""
    return int.from_bytes(packet[offset : offset + length], sys.byteorder)


SYNC = request(43, 0, "")  # GetInputFocus, the cheapest request with a reply.
NO_OPERATION = request(127, 0, "")


# Windows


def create_hidden_window(window: int, root: int) -> bytes:
    """It is input-only and never mapped, and window managers are told to leave it alone."""
    return request(1, 0, "II4xHH2xH4xII", window, root, 1, 1, _INPUT_ONLY, _OVERRIDE_REDIRECT, 1)


def select_events(window: int, mask: int) -> bytes:
    return request(2, 0, "III", window, _EVENT_MASK, mask)


def get_window_attributes(window: int) -> bytes:
    return request(3, 0, "I", window)


def visual_and_class_of(reply: bytes) -> tuple[int, int]:
    return unpack_from("=8xIH", reply)


def destroy_window(window: int) -> bytes:
    return request(4, 0, "I", window)


def resize_window(window: int, size: Size) -> bytes:
    return request(12, 0, "IH2xII", window, _WIDTH_AND_HEIGHT, *size)


def place_window(window: int, area: Rect) -> bytes:
    return request(12, 0, "IH2xiiII", window, _POSITION | _WIDTH_AND_HEIGHT, *area)


def get_position(window: int, root: int) -> bytes:
    return request(40, 0, "II4x", window, root)  # TranslateCoordinates


def position_of(reply: bytes) -> tuple[int, int]:
    return unpack_from("=12xhh", reply) if reply[0] == REPLY else (0, 0)


def get_geometry(drawable: int) -> bytes:
    return request(14, 0, "I", drawable)


def size_of(geometry: bytes) -> Size:
    return unpack_from("=16xHH", geometry)


def depth_and_root_of(geometry: bytes) -> tuple[int, int]:
    return unpack_from("=xB6xI", geometry)


def expose_window(window: int, size: Size) -> bytes:
    """Ask whoever paints the window to paint it all. Unlike ClearArea, this erases nothing."""
    return request(25, 0, "IIB3xI4xHH16x", window, EXPOSURE_MASK, EXPOSE, window, *size)


# Events


def kind_of(event: bytes) -> int:
    return event[0] & 0x7F  # The top bit marks those that a client sent.


def window_of(event: bytes) -> int:
    offset = _WINDOW_OFFSETS.get(kind_of(event))
    return 0 if offset is None else number_at(event, offset)


# Pixels


def create_gc(gc: int, drawable: int) -> bytes:
    return request(55, 0, "IIII", gc, drawable, _GRAPHICS_EXPOSURES, False)


def free_gc(gc: int) -> bytes:
    return request(60, 0, "I", gc)


def put_image(drawable: int, gc: int, depth: int, area: Rect, pixels: Piece) -> Request:
    x, y, width, height = area
    words = (PUT_IMAGE_HEADER_LENGTH + len(pixels) + 3) // 4
    header = _PUT_IMAGE.pack(72, _Z_PIXMAP, words, drawable, gc, width, height, x, y, depth)
    return header, pixels, bytes(-len(pixels) % 4)


def get_image(drawable: int, size: Size) -> bytes:
    return request(73, _Z_PIXMAP, "I4xHHI", drawable, *size, 0xFFFFFFFF)


# Extensions, whose requests begin with an opcode that each server chooses


def query_extension(name: bytes) -> bytes:
    return request(98, 0, "H2x", len(name), tail=name)


def opcode_of(extension: bytes) -> int | None:
    return extension[9] if extension[8] else None


def shm_attach_fd(opcode: int, segment: int) -> bytes:
    return request(opcode, 6, "I?", segment, True)


def shm_detach(opcode: int, segment: int) -> bytes:
    return request(opcode, 2, "I", segment)


def shm_put_image(
    opcode: int, drawable: int, gc: int, depth: int, segment: int, size: Size, area: Rect
) -> bytes:
    return _SHM_PUT_IMAGE.pack(
        opcode, 3, 10, drawable, gc, *size, *area, area.x, area.y, depth, _Z_PIXMAP, 0, segment, 0
    )


def announce_versions(generic_events: int, present: int) -> list[bytes]:
    """Both extensions must be told a client's version before they send it events."""
    return [request(generic_events, 0, "HH", 1, 0), request(present, 0, "II", 1, 0)]


def present_select_input(opcode: int, event_id: int, window: int) -> bytes:
    return request(opcode, 3, "III", event_id, window, _PRESENT_COMPLETE_MASK)


def present_notify_msc(opcode: int, window: int, video_frame: int) -> bytes:
    return request(opcode, 2, "I8xQ16x", window, video_frame)


def video_frame_of(complete_notify: bytes) -> int:
    return number_at(complete_notify, 32, 8)
