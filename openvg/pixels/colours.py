"""Colour spaces and premultiplied alpha (3.4)."""

from collections.abc import Sequence
from typing import NamedTuple

from egl_openvg.libraries import Array, np


class Space(NamedTuple):
    is_linear: bool = False
    is_premultiplied: bool = False

    @property
    def straight(self) -> "Space":
        return Space(self.is_linear, False)

    @property
    def premultiplied(self) -> "Space":
        return Space(self.is_linear, True)


SRGB = Space()
"""The space of every colour that is not a pixel."""


def from_parameter(rgba: Sequence[float]) -> Array:
    """Make one colour, of shape (4, 1)."""
    return np.array(rgba, np.float32).clip(0, 1).reshape(4, 1)


def convert(colours: Array, source: Space, target: Space) -> Array:
    """Follow section 3.4.4. Premultiplied colours must not exceed their alpha."""
    if source == target:
        return colours
    result = colours.copy()
    rgb, alpha = result[:3], result[3]
    if source.is_premultiplied:
        rgb /= np.maximum(alpha, 1e-20)
    if source.is_linear != target.is_linear:
        rgb[...] = to_linear(rgb) if target.is_linear else to_srgb(rgb)
    if target.is_premultiplied:
        rgb *= alpha
    return result


def clamped(colours: Array, space: Space) -> Array:
    result: Array = colours.clip(0, 1)
    if space.is_premultiplied:
        np.minimum(result[:3], result[3], out=result[:3])
    return result


def to_srgb(linear: Array) -> Array:
    return np.where(linear <= 0.00304, 12.92 * linear, 1.0556 * linear ** (1 / 2.4) - 0.0556)


def to_linear(srgb: Array) -> Array:
    return np.where(srgb <= 0.03928, srgb / 12.92, ((srgb + 0.0556) / 1.0556) ** 2.4)


def luminance(linear: Array) -> Array:
    weighted: Array = 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]
    return weighted


def premultiply_argb(words: Array) -> Array:
    """Work on 32-bit words, with red and blue in one multiplication."""
    alpha = words >> 24
    red_blue = (words & 0xFF00FF) * alpha + 0x800080
    green = (words >> 8 & 0xFF) * alpha + 0x80
    red_blue = (red_blue + (red_blue >> 8 & 0xFF00FF)) >> 8 & 0xFF00FF
    result: Array = alpha << 24 | red_blue | (green + (green >> 8)) & 0xFF00
    return result


def unpremultiply_argb(words: Array) -> Array:
    """No alpha may be 0."""
    alpha = words >> 24
    result: Array = alpha << 24
    for shift in 0, 8, 16:
        result |= np.minimum(((words >> shift & 0xFF) * 255 + alpha // 2) // alpha, 255) << shift
    return result
