"""The colour transform and the blend modes (13), and the mask operations (7.2)."""

from collections.abc import Callable
from typing import NamedTuple

from egl_openvg.libraries import Array, np
from egl_openvg.pixels.colours import Space, convert
from egl_openvg.tokens import *

# The source, its alpha, the destination and its alpha. Colours are premultiplied, and in that form
# each equation of Tables 15 and 16 holds for the alpha channel too.
BLENDS: dict[int, Callable[[Array, Array, Array, Array], Array]] = {
    VG_BLEND_SRC: lambda s, sa, d, da: s,
    VG_BLEND_SRC_OVER: lambda s, sa, d, da: s + d * (1 - sa),
    VG_BLEND_DST_OVER: lambda s, sa, d, da: s * (1 - da) + d,
    VG_BLEND_SRC_IN: lambda s, sa, d, da: s * da,
    VG_BLEND_DST_IN: lambda s, sa, d, da: d * sa,
    VG_BLEND_MULTIPLY: lambda s, sa, d, da: s * (1 - da) + d * (1 - sa) + s * d,
    VG_BLEND_SCREEN: lambda s, sa, d, da: s + d - s * d,
    VG_BLEND_DARKEN: lambda s, sa, d, da: np.minimum(s + d * (1 - sa), d + s * (1 - da)),
    VG_BLEND_LIGHTEN: lambda s, sa, d, da: np.maximum(s + d * (1 - sa), d + s * (1 - da)),
    VG_BLEND_ADDITIVE: lambda s, sa, d, da: np.minimum(s + d, 1),
}


class ColourStage(NamedTuple):
    """What becomes of a source colour before it is blended (2.8)."""

    transform: tuple[float, ...] | None
    """VG_COLOR_TRANSFORM_VALUES, if they are enabled."""
    is_linear: bool
    """Whether the surface is."""

    def apply(self, colours: Array, space: Space) -> Array:
        """Take colours of shape (4, n), and give them premultiplied in the surface's space."""
        if self.transform is not None:
            scale, bias = np.array(self.transform, np.float32).reshape(2, 4, 1)
            straight = convert(colours, space, space.straight)
            colours = (straight * scale.clip(-127, 127) + bias.clip(-1, 1)).clip(0, 1)
            space = space.straight
        return convert(colours, space, Space(self.is_linear, is_premultiplied=True))


def combine_masks(operation: int, previous: Array, new: Array) -> Array:
    """Table 5, for the operations that have a new mask. Values are bytes."""
    if operation == VG_UNION_MASK:
        return ~_product(~previous, ~new)
    if operation == VG_INTERSECT_MASK:
        return _product(previous, new)
    return _product(previous, ~new) if operation == VG_SUBTRACT_MASK else new


def _product(first: Array, second: Array) -> Array:
    product: Array = (first.astype(np.uint16) * second + 127) // 255
    return product.astype(np.uint8)
