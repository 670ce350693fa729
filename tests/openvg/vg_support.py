"""Shorthands for the tests of OpenVG, and the formulas that several chapters share."""

from functools import partial

import numpy as np
from hypothesis import HealthCheck, settings

from egl_openvg import *

SIDE = 40
RED, GREEN, BLUE = (1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1)
BLACK, WHITE, CLEAR = (0, 0, 0, 1), (1, 1, 1, 1), (0, 0, 0, 0)
BOTH = VG_FILL_PATH | VG_STROKE_PATH
EVERY_QUALITY = VG_IMAGE_QUALITY_NONANTIALIASED | VG_IMAGE_QUALITY_FASTER | VG_IMAGE_QUALITY_BETTER
Y, X = np.mgrid[:SIDE, :SIDE] + 0.5
"""The centre of each pixel. Like every picture here, the arrays have the bottom row first."""

examples = partial(
    settings,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


def gamma(x):
    return np.where(x <= 0.00304, 12.92 * x, 1.0556 * np.abs(x) ** (1 / 2.4) - 0.0556)


def inverse_gamma(x):
    return np.where(x <= 0.03928, x / 12.92, ((x + 0.0556) / 1.0556) ** 2.4)


def with_rgb(function, colours):
    colours = np.array(colours, float)
    return np.concatenate([function(colours[..., :3]), colours[..., 3:]], axis=-1)


def premultiplied(colours):
    return with_rgb(lambda rgb: rgb * np.asarray(colours)[..., 3:], colours)


def straight(colours):
    return with_rgb(lambda rgb: rgb / np.maximum(np.asarray(colours)[..., 3:], 1e-9), colours)


def noise(width, height, seed=0, least_alpha=0):
    """Colours that 8 bits hold exactly."""
    least = [0, 0, 0, least_alpha]
    return np.random.default_rng(seed).integers(least, 256, (height, width, 4)) / 255


def to_words(colours):
    return np.rint(np.asarray(colours) * 255).astype(np.uint8).view(">u4")[..., 0].astype("u4")


def to_colours(words):
    return words.astype(">u4")[..., None].view(np.uint8) / 255


def shown(format=VG_sRGBA_8888, size=(SIDE, SIDE)):
    return to_colours(vgReadPixels(format, 0, 0, *size))


def covered():
    return shown()[..., 3]


def write(colours, format=VG_sRGBA_8888):
    height, width = colours.shape[:2]
    vgWritePixels(to_words(colours), 4 * width, format, 0, 0, width, height)


def clear(colour=CLEAR):
    vgSetfv(VG_CLEAR_COLOR, 4, colour)
    vgClear(0, 0, VG_MAXINT, VG_MAXINT)


def assert_colours(actual, expected, steps=1):
    """`steps` is in 255ths, beyond the rounding of the expected value."""
    expected = np.broadcast_to(expected, np.shape(actual))
    np.testing.assert_allclose(np.multiply(actual, 255), expected * 255, 0, steps + 0.51)


def assert_region(distance, margin=0.75):
    """Pixels whose centres are over `margin` inside (below 0) or outside must be full or empty."""
    alpha = covered()
    assert (distance < -margin).any()
    assert (alpha[distance < -margin] >= 0.98).all()
    assert (alpha[distance > margin] <= 0.02).all()


def box(left, bottom, right, top):
    return (left < X) & (right > X) & (bottom < Y) & (top > Y)


def new_path(datatype=VG_PATH_DATATYPE_F, scale=1, bias=0, capabilities=VG_PATH_CAPABILITY_ALL):
    return vgCreatePath(VG_PATH_FORMAT_STANDARD, datatype, scale, bias, 0, 0, capabilities)


def path_of(*segments, **options):
    """Each segment is a command and its coordinates."""
    path = new_path(**options)
    data = [number for segment in segments for number in segment[1:]]
    vgAppendPathData(path, len(segments), [segment[0] for segment in segments], data)
    return path


def polyline(*points, closed=False):
    path = new_path()
    vguPolygon(path, points, len(points), closed)
    return path


def rectangle(x=0, y=0, width=SIDE, height=SIDE):
    path = new_path()
    vguRect(path, x, y, width, height)
    return path


def use_paint(colour=BLACK, modes=BOTH):
    paint = vgCreatePaint()
    vgSetParameterfv(paint, VG_PAINT_COLOR, 4, colour)
    vgSetPaint(paint, modes)
    return paint


def image_of(colours, format=VG_sRGBA_8888, quality=EVERY_QUALITY):
    """The colours are taken as they are, in a format with the layout of RGBA_8888."""
    height, width = np.shape(colours)[:2]
    image = vgCreateImage(format, width, height, quality)
    vgImageSubData(image, to_words(colours), 4 * width, format, 0, 0, width, height)
    return image


def size_of(image):
    return vgGetParameteri(image, VG_IMAGE_WIDTH), vgGetParameteri(image, VG_IMAGE_HEIGHT)


def colours_of(image, format=VG_sRGBA_8888):
    return to_colours(vgGetImageSubData(image, format, 0, 0, *size_of(image)))


def tiled(colours, x, y, mode, fill=CLEAR):
    """Section 9.4.1."""
    height, width = colours.shape[:2]
    if mode == VG_TILE_REPEAT:
        return colours[y % height, x % width]
    if mode == VG_TILE_REFLECT:
        across = np.where(x // width % 2, width - 1 - x % width, x % width)
        return colours[np.where(y // height % 2, height - 1 - y % height, y % height), across]
    nearest = colours[np.clip(y, 0, height - 1), np.clip(x, 0, width - 1)]
    inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
    return nearest if mode == VG_TILE_PAD else np.where(inside[..., None], nearest, fill)


def force_arithmetic():
    """Set a colour transform and a mask that change nothing, but rule out the quickest route."""
    vgSeti(VG_COLOR_TRANSFORM, VG_TRUE)
    vgMask(VG_INVALID_HANDLE, VG_CLEAR_MASK, 0, 0, 1, 1)
    vgMask(VG_INVALID_HANDLE, VG_FILL_MASK, 0, 0, 1, 1)
    vgSeti(VG_MASKING, VG_TRUE)
