"""Memory that a server can map too."""

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager

from egl.base.c_library import CLibrary, ffi

_MAP_FIXED, _MAP_FAILED = 0x10, -1


@contextmanager
def shared_memory(length: int) -> Iterator[tuple[int, mmap.mmap]]:
    """Give a descriptor to send to a server, and its memory, which outlives the block.

    The memory has no name, so no other user can open it and no crash can leave it behind.
    """
    descriptor = os.memfd_create("pyegl")
    try:
        os.fchmod(descriptor, 0o600)
        # Claimed now, a lack of memory is an error here and not a SIGBUS while drawing.
        os.posix_fallocate(descriptor, 0, length)
        yield descriptor, _mapped(descriptor, length)
    finally:
        os.close(descriptor)


def _mapped(descriptor: int, length: int) -> mmap.mmap:
    """Map a file. Left to itself, `mmap.mmap` would keep a copy of the descriptor open."""
    memory = mmap.mmap(-1, length, mmap.MAP_PRIVATE)
    access, flags = mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_SHARED | _MAP_FIXED
    map_file = CLibrary("libc.so.6", {"mmap": "intptr_t P size_t int int int long"}).mmap
    with ffi.from_buffer(memory) as place:
        if map_file(place, length, access, flags, descriptor, 0) == _MAP_FAILED:
            raise OSError(ffi.errno, os.strerror(ffi.errno))
    return memory
