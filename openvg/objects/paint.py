"""Paint (9.1)."""

from collections.abc import Iterable

from egl_openvg.limits import MAX_COLOR_RAMP_STOPS
from egl_openvg.objects.handles import Object
from egl_openvg.objects.image import Image
from egl_openvg.objects.parameters import Parameter, Parameters, choice
from egl_openvg.tokens import *

_TABLE_10 = {
    VG_PAINT_TYPE: choice(VG_PAINT_TYPE_COLOR, "VGPaintType"),
    VG_PAINT_COLOR: Parameter((0.0, 0.0, 0.0, 1.0), float),
    VG_PAINT_COLOR_RAMP_SPREAD_MODE: choice(VG_COLOR_RAMP_SPREAD_PAD, "VGColorRampSpreadMode"),
    VG_PAINT_COLOR_RAMP_STOPS: Parameter((), float, group=5, most_groups=MAX_COLOR_RAMP_STOPS),
    VG_PAINT_COLOR_RAMP_PREMULTIPLIED: Parameter(VG_TRUE, bool),
    VG_PAINT_LINEAR_GRADIENT: Parameter((0.0, 0.0, 1.0, 0.0), float),
    VG_PAINT_RADIAL_GRADIENT: Parameter((0.0, 0.0, 0.0, 0.0, 1.0), float),
    VG_PAINT_PATTERN_TILING_MODE: choice(VG_TILE_FILL, "VGTilingMode"),
}


class Paint(Object):
    noun = "VGPaint"

    def __init__(self) -> None:
        self.settings = Parameters(_TABLE_10, self.noun)
        self.pattern: Image | None = None

    def parameters(self) -> Parameters:
        return self.settings

    def holds(self) -> Iterable[Object]:
        return [self.pattern] if self.pattern else []
