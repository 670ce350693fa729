"""Gradient functions and colour ramps (9.3)."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from egl_openvg.libraries import Array, np
from egl_openvg.pixels.colours import SRGB, Space, convert
from egl_openvg.tokens import *

_RAMP_STEPS = 8192
_BLACK_TO_WHITE = (0.0, 0.0, 0.0, 0.0, 1.0), (1.0, 1.0, 1.0, 1.0, 1.0)
_FARTHEST_FOCUS = 0.999
"""As a share of the radius. On the circle itself the function would divide by zero."""


def linear(points: Sequence[float], x: Array, y: Array) -> Array:
    x0, y0, x1, y1 = points
    dx, dy = x1 - x0, y1 - y0
    if not (square := dx * dx + dy * dy):
        return np.ones(np.broadcast(x, y).shape)
    return (x - x0) * (dx / square) + (y - y0) * (dy / square)


def radial(circle: Sequence[float], x: Array, y: Array) -> Array:
    cx, cy, fx, fy, radius = circle
    if radius <= 0:
        return np.ones(np.broadcast(x, y).shape)
    focus = complex(fx - cx, fy - cy) / radius
    if abs(focus) > _FARTHEST_FOCUS:
        focus *= _FARTHEST_FOCUS / abs(focus)
    # The formula of section 9.3.2, in units of the radius.
    fx, fy = focus.real, focus.imag
    dx, dy = (x - cx) / radius - fx, (y - cy) / radius - fy
    root = np.sqrt(dx * dx + dy * dy - (dx * fy - dy * fx) ** 2)
    values: Array = (dx * fx + dy * fy + root) / (1 - abs(focus) ** 2)
    return values


def places_in_ramp(values: Array, spread: int) -> Array:
    """Turn the values of a gradient function into indices of what `ramp` gives."""
    if spread == VG_COLOR_RAMP_SPREAD_REPEAT:
        values = values - np.floor(values)
    elif spread == VG_COLOR_RAMP_SPREAD_REFLECT:
        values = np.abs(values - 2 * np.rint(values / 2))
    places = values * _RAMP_STEPS
    places += 1
    # fmin and fmax also get rid of NaN.
    np.fmax(np.fmin(places, _RAMP_STEPS + 1, out=places), 0, out=places)
    return places.astype(np.intp)


@lru_cache(maxsize=64)
def ramp(numbers: tuple[float, ...], is_premultiplied: bool) -> Array:
    """Tabulate the colours (9.3.3). The first is for values below 0, and the last from 1 up."""
    stops = [numbers[i : i + 5] for i in range(0, len(numbers), 5) if 0 <= numbers[i] <= 1]
    if not stops or any(one[0] > next_one[0] for one, next_one in pairwise(stops)):
        stops = list(_BLACK_TO_WHITE)
    columns = np.array(stops).T
    colours = convert(columns[1:].clip(0, 1), SRGB, Space(False, is_premultiplied))
    middles = (np.arange(_RAMP_STEPS + 2) - 0.5) / _RAMP_STEPS
    return np.array([np.interp(middles, columns[0], channel) for channel in colours], np.float32)
