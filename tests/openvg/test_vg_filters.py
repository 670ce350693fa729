"""Image filters (chapter 12)."""

import numpy as np
import pytest
from vg_support import *

from egl_openvg import *

TILINGS = [VG_TILE_FILL, VG_TILE_PAD, VG_TILE_REPEAT, VG_TILE_REFLECT]
SOURCE, BORDER = noise(9, 7, least_alpha=40), (0.2, 0.4, 0.6, 0.8)
ROWS, COLUMNS = np.mgrid[:7, :9]
INVERT = [*(-np.eye(4)).flat, 1, 1, 1, 1]


@pytest.fixture
def images(current):
    vgSetfv(VG_TILE_FILL_COLOR, 4, BORDER)
    return image_of(np.zeros((7, 9, 4))), image_of(SOURCE)


def convolved(kernel, shift_x, shift_y, tiling):
    w, h = kernel.shape
    return sum(
        kernel[w - i - 1, h - j - 1]
        * tiled(SOURCE, COLUMNS + i - shift_x, ROWS + j - shift_y, tiling, BORDER)
        for i in range(w)
        for j in range(h)
    )


@pytest.mark.parametrize("is_linear", [VG_FALSE, VG_TRUE])
@pytest.mark.parametrize("is_premultiplied", [VG_FALSE, VG_TRUE])
def test_a_colour_matrix_works_in_the_filter_format(images, is_linear, is_premultiplied):
    vgSeti(VG_FILTER_FORMAT_LINEAR, is_linear)
    vgSeti(VG_FILTER_FORMAT_PREMULTIPLIED, is_premultiplied)
    matrix = np.random.default_rng(3).uniform(-0.1, 0.4, (4, 5))
    matrix[3, 4] = 0.5
    vgColorMatrix(*images, matrix.T)
    colours = with_rgb(inverse_gamma, SOURCE) if is_linear else SOURCE
    colours = premultiplied(colours) if is_premultiplied else colours
    colours = np.clip(colours @ matrix[:, :4].T + matrix[:, 4], 0, 1)
    colours = np.minimum(straight(colours), 1) if is_premultiplied else colours
    assert_colours(colours_of(images[0]), with_rgb(gamma, colours) if is_linear else colours, 0)


@pytest.mark.parametrize("tiling", TILINGS)
def test_convolution_flips_and_shifts_its_kernel(images, tiling):
    kernel = np.array([[1, -2], [3, 4], [0, 6]])
    vgConvolve(*images, 3, 2, 2, -1, kernel, 0.08, 0.1, tiling)
    assert_colours(
        colours_of(images[0]), np.clip(0.08 * convolved(kernel, 2, -1, tiling) + 0.1, 0, 1), 0
    )


@pytest.mark.parametrize("tiling", TILINGS)
@pytest.mark.parametrize("width", [3, 50])
def test_separable_convolution(images, tiling, width):
    across, up = np.arange(width), np.array([5, -1])
    scale = 1 / (4 * across.sum())
    vgSeparableConvolve(*images, width, 2, 4, 1, across, up, scale, 0, tiling)
    expected = scale * convolved(np.outer(across, up), 4, 1, tiling)
    assert_colours(colours_of(images[0]), np.clip(expected, 0, 1), 0)


@pytest.mark.parametrize("tiling", TILINGS)
def test_gaussian_blur(images, tiling):
    vgGaussianBlur(*images, 2.5, 1, tiling)
    x, y = np.mgrid[-12:13, -5:6]
    kernel = np.exp(-(x**2 / (2 * 2.5**2) + y**2 / 2)) / (2 * np.pi * 2.5)
    assert_colours(colours_of(images[0]), convolved(kernel, 12, 5, tiling), 0.1)


def test_lookup_tables_give_colours_in_the_stated_format(images):
    tables = np.random.default_rng(4).integers(0, 256, (4, 256))
    vgLookup(*images, *tables, VG_TRUE, VG_TRUE)
    found = tables[range(4), np.rint(SOURCE * 255).astype(int)] / 255
    expected = with_rgb(gamma, np.minimum(straight(found), found[..., 3:] > 0))
    assert_colours(colours_of(images[0]), expected, 0)


def test_a_single_lookup_uses_the_chosen_or_the_only_channel(images):
    table = noise(256, 1, 5)[0]
    vgLookupSingle(*images, to_words(table), VG_GREEN, VG_FALSE, VG_FALSE)
    assert (colours_of(images[0]) == table[np.rint(SOURCE[..., 1] * 255).astype(int)]).all()
    for format in VG_A_8, VG_sL_8:
        single = vgCreateImage(format, 1, 1, EVERY_QUALITY)
        vgImageSubData(single, [77], 1, format, 0, 0, 1, 1)
        vgLookupSingle(images[0], single, to_words(table), 0, VG_FALSE, VG_FALSE)
        assert (colours_of(images[0])[0, 0] == table[77]).all()


def test_the_channel_mask_keeps_straight_colours_of_a_premultiplied_image(images):
    old = image_of(np.full((8, 3, 4), (0.2, 0.4, 0.6, 0.8)), VG_sRGBA_8888_PRE)
    vgSeti(VG_FILTER_CHANNEL_MASK, VG_RED | VG_ALPHA | 0x100)
    vgColorMatrix(old, images[1], INVERT)
    expected = np.full((8, 3, 4), (0.25, 0.5, 0.75, 0.8))
    expected[:7, :, ::3] = 1 - SOURCE[:, :3, ::3]
    assert_colours(colours_of(old, VG_sRGBA_8888_PRE), premultiplied(expected), 0)


def test_a_grey_image_ignores_the_channel_mask():
    grey = vgCreateImage(VG_sL_8, 1, 1, EVERY_QUALITY)
    vgSeti(VG_FILTER_CHANNEL_MASK, 0)
    vgColorMatrix(grey, image_of([[CLEAR]]), INVERT)
    assert_colours(colours_of(grey), WHITE, 0)


def test_related_images_that_do_not_overlap_can_be_filtered(images):
    left, right = (vgChildImage(images[1], x, 0, 4, 7) for x in (0, 4))
    vgColorMatrix(left, right, INVERT)
    assert_colours(colours_of(left), 1 - SOURCE[:, 4:8], 0)
