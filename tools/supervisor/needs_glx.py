"""Tells a program of SDL or Qt that must keep GLX, by the names that it uses.

Those toolkits can take EGL, but that has no accumulation buffer, shows no front buffer, and gives
a program's own GLX calls nothing to work on.
"""

from collections.abc import Iterable
from typing import BinaryIO

_TOOLKITS = (b"libSDL", b"libQt", b"pygame", b"sdl2", b"sdl3", b"PySide", b"PyQt")
_ONLY_ON_GLX = (b"glAccum", b"glXGetCurrent", b"glXUseXFont", b"__glewXGetCurrent")
_ELF_64 = b"\x7fELF\x02"
_SHT_DYNSYM = 11
_SECTION_BYTES = 64
_MOST_BYTES = 1 << 22
_WORDS = bytes(each if chr(each).isalnum() or chr(each) == "_" else 0 for each in range(256))


def needs_glx(paths: Iterable[str]) -> bool:
    """`paths` are those of the executable, and of any Python scripts that it is given."""
    names = b"\0".join([b"", *map(_names_in, paths), b""])

    def has(*prefixes: bytes) -> bool:
        return any(b"\0" + each in names for each in prefixes)

    if not has(*_TOOLKITS) or has(b"eglGet"):
        return False
    # With framebuffer objects, glDrawBuffer is most likely for those.
    may_have_objects = b"Framebuffer" in names or b"GetProcAddress" in names
    return has(*_ONLY_ON_GLX) or (has(b"glDrawBuffer\0") and not may_have_objects)


def _names_in(path: str) -> bytes:
    """Give an executable's libraries and symbols, or a script's words, with nulls between them."""
    try:
        with open(path, "rb") as file:
            if (header := file.read(64)).startswith(_ELF_64):
                return _dynamic_strings(file, header)
            return (header + file.read(_MOST_BYTES)).translate(_WORDS)
    except (OSError, ValueError):  # To start it will say what is wrong, if anything is.
        return b""


def _dynamic_strings(file: BinaryIO, header: bytes) -> bytes:
    def field(record: bytes, offset: int, size: int) -> int:
        return int.from_bytes(record[offset : offset + size], "little")

    file.seek(field(header, 0x28, 8))  # e_shoff, and then e_shnum
    sections = [file.read(_SECTION_BYTES) for _ in range(field(header, 0x3C, 2))]
    for section in sections:
        kind, link = field(section, 0x04, 4), field(section, 0x28, 4)
        if kind == _SHT_DYNSYM and link < len(sections):
            file.seek(field(sections[link], 0x18, 8))  # sh_offset, and then sh_size
            return file.read(min(field(sections[link], 0x20, 8), _MOST_BYTES))
    return b""
