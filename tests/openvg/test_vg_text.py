"""Fonts and glyphs (chapter 11)."""

import pytest
from vg_support import *

from egl_openvg import *


@pytest.fixture
def font(current):
    """Glyph 1 is a path, glyph 2 an image, and the last possible one a space."""
    font, path, image = vgCreateFont(0), rectangle(10, 10, 3, 4), image_of([[RED, RED]])
    vgSetGlyphToPath(font, 1, path, VG_FALSE, (10, 11), (5, 0))
    vgSetGlyphToImage(font, 2, image, (-1, 0), (4, 1))
    vgSetGlyphToPath(font, 0xFFFFFFFF, VG_INVALID_HANDLE, VG_TRUE, (0, 0), (2, 0))
    vgDestroyPath(path)
    vgDestroyImage(image)
    vgSetfv(VG_GLYPH_ORIGIN, 2, (1, 5))
    return font


def test_glyphs_advance_by_escapement_and_adjustment(font):
    vgDrawGlyphs(font, 4, [1, 0xFFFFFFFF, 2, 1], [1, 0, 0, 7], None, VG_FILL_PATH, VG_TRUE)
    assert (covered() == box(1, 4, 4, 8) | box(10, 5, 12, 6) | box(13, 5, 16, 9)).all()
    assert_colours(shown()[5, 10], RED, 0)
    assert vgGetfv(VG_GLYPH_ORIGIN, 2) == [25, 6]


def test_glyphs_have_their_own_matrix_and_can_be_stroked(font):
    vgTranslate(99, 99)
    vgSeti(VG_MATRIX_MODE, VG_MATRIX_GLYPH_USER_TO_SURFACE)
    vgScale(2, 2)
    vgDrawGlyph(font, 1, VG_STROKE_PATH, VG_FALSE)
    assert (covered() == box(1, 7, 9, 17) & ~box(3, 9, 7, 15)).all()
    assert vgGetfv(VG_GLYPH_ORIGIN, 2) == [6, 5]


def test_no_paint_mode_only_measures(font):
    vgDrawGlyphs(font, 2, [1, 2], None, [0.5, 0.25], 0, VG_FALSE)
    assert (covered().any(), vgGetfv(VG_GLYPH_ORIGIN, 2)) == (False, [10, 6.75])


def test_an_image_glyph_can_be_a_stencil(font):
    vgSeti(VG_IMAGE_MODE, VG_DRAW_IMAGE_STENCIL)
    use_paint((0.6, 1, 1, 1))
    clear(BLUE)
    vgDrawGlyph(font, 2, VG_STROKE_PATH, VG_FALSE)
    assert_colours(shown()[5, 1:3], [BLUE, (0.6, 0, 1, 1)], 0)


def test_glyphs_are_counted_replaced_and_cleared(font):
    vgSetGlyphToImage(font, 1, VG_INVALID_HANDLE, (0, 0), (0, 0))
    assert vgGetParameteri(font, VG_FONT_NUM_GLYPHS) == 3
    vgClearGlyph(font, 2)
    assert vgGetParameteri(font, VG_FONT_NUM_GLYPHS) == 2
