"""EGL under the spec's own names, for code ported from C.

Outputs are returned. A failure returns EGL_FALSE, EGL_NO_* or, in place of an output, None, and
eglGetError says why. Handles are integers.
"""

from typing import TYPE_CHECKING

from egl.api.contexts import *
from egl.api.debug import *
from egl.api.displays import *
from egl.api.functions import *
from egl.api.surfaces import *
from egl.api.syncs import *
from egl.tokens import *

if not TYPE_CHECKING:
    __all__ = sorted(name for name in dir() if name.startswith(("egl", "EGL_")) and name != "egl")
