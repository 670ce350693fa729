"""The commands, one module for each chapter of the specification."""

from typing import TYPE_CHECKING

from egl_openvg.api.filters import *
from egl_openvg.api.images import *
from egl_openvg.api.masks import *
from egl_openvg.api.matrices import *
from egl_openvg.api.paints import *
from egl_openvg.api.path_queries import *
from egl_openvg.api.paths import *
from egl_openvg.api.state import *
from egl_openvg.api.surface_pixels import *
from egl_openvg.api.text import *
from egl_openvg.api.vgu import *

if not TYPE_CHECKING:
    __all__ = sorted(name for name in dir() if name.startswith("vg") and name != "vgu")
