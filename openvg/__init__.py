"""OpenVG 1.1 and VGU under the specification's own names.

A command takes C's arguments, with a sequence or a numpy array for each pointer. Outputs are left
out, and returned. A failure returns what it does in C, or None in place of an output, and
vgGetError says why. Handles are integers.
"""

from typing import TYPE_CHECKING

from egl_openvg.api import *
from egl_openvg.tokens import *

if not TYPE_CHECKING:
    __all__ = sorted(name for name in dir() if name.startswith(("vg", "VG_", "VGU_", "OPENVG_")))
