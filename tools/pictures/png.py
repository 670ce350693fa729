"""Writes PNG and APNG files, without Pillow.

Loading Pillow's writer takes 45 ms, a sixth of a short run. For an animation it keeps every
frame in memory, which is 3.5 MB a frame at 720p.
"""

import itertools
import struct
import zlib
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from egl.platform import Buffer, Size
from egl_tools import files

SIGNATURE = b"\x89PNG\r\n\x1a\n"


def encode(size: Size, rgb: bytes | bytearray) -> bytes:
    """Give the file for tightly packed rows of RGB, top row first."""
    return _header(size) + _chunk(b"IDAT", _compress(size, rgb)) + _chunk(b"IEND")


def animate(size: Size, frames: Iterable[bytes], count: int, fps: float) -> Iterator[bytes]:
    """Give an APNG file piece by piece, for frames as `encode` takes them."""
    delay = Fraction(1 / fps).limit_denominator(int(0xFFFF * min(fps, 1))).as_integer_ratio()
    sequence = itertools.count()  # It numbers fcTL and fdAT chunks alike.
    yield _header(size) + _chunk(b"acTL", struct.pack(">II", count, 0))
    for number, rgb in enumerate(frames):
        yield _chunk(b"fcTL", struct.pack(">III8xHH2x", next(sequence), *size, *delay))
        if number == 0:
            yield _chunk(b"IDAT", _compress(size, rgb))
        else:
            yield _chunk(b"fdAT", struct.pack(">I", next(sequence)) + _compress(size, rgb))
    yield _chunk(b"IEND")


def encode_frame(frame: Buffer) -> bytes:
    """Encode a frame's colours. Only one whose channels are not whole bytes needs numpy."""
    return encode(frame.size, _rgb_of(frame))


def save(frame: Buffer, path: Path) -> None:
    files.write(encode_frame(frame), path)


def _header(size: Size) -> bytes:
    return SIGNATURE + _chunk(b"IHDR", struct.pack(">IIBB3x", *size, 8, 2))  # RGB of 8 bits.


def _compress(size: Size, rgb: bytes | bytearray) -> bytes:
    length = 3 * size[0]
    rows = (rgb[y * length : (y + 1) * length] for y in range(size[1]))
    return zlib.compress(b"".join(b"\0" + row for row in rows))  # Each row has filter 0.


def _chunk(kind: bytes, data: bytes = b"") -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def _rgb_of(frame: Buffer) -> bytes | bytearray:
    format, (width, height) = frame.format, frame.size
    offsets, step = format.offsets[:3], format.bits_per_pixel // 8
    if format.masks[:3] != tuple(0xFF << offset // 8 * 8 for offset in offsets):
        return frame.to_rgba()[..., :3].tobytes()
    pixels = b"".join(frame.memory[y * frame.stride :][: width * step] for y in range(height))
    rgb = bytearray(3 * width * height)
    for channel, offset in enumerate(offsets):
        first = offset // 8 if format.byte_order == "little" else step - 1 - offset // 8
        rgb[channel::3] = pixels[first::step]
    return rgb
