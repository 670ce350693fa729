"""The core's line to the C side of libEGL.so.1, where this Python serves that library."""

from egl.base.c_library import CLibrary

runtime: CLibrary | None = None
program_has_python = False
