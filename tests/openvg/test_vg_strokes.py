"""Strokes and dashes (8.7)."""

from math import pi, sqrt

import numpy as np
import pytest
from vg_support import *

from egl_openvg import *


def stroke(path, width=4, cap=VG_CAP_BUTT, join=VG_JOIN_MITER, dashes=(), phase=0):
    vgSetf(VG_STROKE_LINE_WIDTH, width)
    vgSeti(VG_STROKE_CAP_STYLE, cap)
    vgSeti(VG_STROKE_JOIN_STYLE, join)
    vgSetfv(VG_STROKE_DASH_PATTERN, len(dashes), dashes)
    vgSetf(VG_STROKE_DASH_PHASE, phase)
    vgDrawPath(path, VG_STROKE_PATH)


def row(y=20):
    return "".join(".#"[round(alpha)] for alpha in covered()[y])


def across(y=20):
    return polyline((0, y), (SIDE, y))


@pytest.mark.parametrize(
    ("cap", "distance"),
    [
        (VG_CAP_BUTT, np.maximum(abs(X - 20) - 10, abs(Y - 20) - 6)),
        (VG_CAP_SQUARE, np.maximum(abs(X - 20) - 16, abs(Y - 20) - 6)),
        (VG_CAP_ROUND, np.hypot(np.maximum(abs(X - 20) - 10, 0), Y - 20) - 6),
    ],
)
def test_end_caps(cap, distance):
    stroke(polyline((10, 20), (30, 20)), 12, cap)
    assert_region(distance)


@pytest.mark.parametrize(
    ("join", "limit", "area"),
    [
        (VG_JOIN_MITER, 1.42, 64),
        (VG_JOIN_MITER, 1.41, 32),
        (VG_JOIN_MITER, -3, 32),
        (VG_JOIN_BEVEL, 4, 32),
        (VG_JOIN_ROUND, 4, 16 * pi),
    ],
)
def test_joins_fill_the_outer_corner(join, limit, area):
    vgSetf(VG_STROKE_MITER_LIMIT, limit)
    stroke(polyline((0, 20), (20, 20), (20, 0)), 16, join=join)
    assert covered()[20:, 20:].sum() == pytest.approx(area, abs=1)


def test_a_line_that_turns_straight_back_has_no_miter():
    stroke(polyline((10, 20), (30, 20), closed=True), 8)
    assert (covered() == box(10, 16, 30, 24)).all()


@pytest.mark.parametrize("join", [VG_JOIN_MITER, VG_JOIN_ROUND, VG_JOIN_BEVEL])
def test_the_pen_turns_smoothly_at_a_cusp(join):
    stroke(path_of((VG_MOVE_TO, 4, 2), (VG_CUBIC_TO, 36, 34, 4, 34, 36, 2)), 12, join=join)
    assert not covered()[(Y > 26) & (np.hypot(X - 20, Y - 26) > 7)].any()
    assert (covered()[np.hypot(X - 20, Y - 26) < 5] > 0.98).all()


@pytest.mark.parametrize("side", [1, -1])
def test_a_path_with_a_cusp_keeps_its_miters(side):
    vgTranslate(20, 0)
    vgScale(side, 1)
    far_cusp = (VG_CUBIC_TO_REL, 32, -32, 0, -32, 32, 0)
    stroke(path_of((VG_MOVE_TO, -20, 20), (VG_HLINE_TO, 0), (VG_VLINE_TO, -20), far_cusp), 16)
    assert (covered()[20:28, 12:28] == 1).all()


@pytest.mark.parametrize("radius", [0.5, 2, 6])
def test_a_pen_that_is_wider_than_a_circle_leaves_no_hole(radius):
    path = new_path()
    vguEllipse(path, 20, 20, 2 * radius, 2 * radius)
    stroke(path, 24)
    assert_region(np.hypot(X - 20, Y - 20) - radius - 12)


def test_a_path_that_is_drawn_again_follows_the_new_settings():
    path = polyline((10, 20), (30, 20))
    stroke(path, 2)
    stroke(path, 8)
    assert (covered() == box(10, 16, 30, 24)).all()
    vgTranslate(0, 8)
    stroke(path, 8)
    assert (covered() == box(10, 16, 30, 32)).all()


def test_a_stroke_is_one_layer_of_paint_over_the_fill():
    use_paint(RED, VG_FILL_PATH)
    use_paint((0, 0, 1, 0.5), VG_STROKE_PATH)
    vgSetf(VG_STROKE_LINE_WIDTH, 6)
    path = rectangle()
    vguLine(path, 5, 5, 35, 35)
    vguLine(path, 5, 35, 35, 5)
    vgDrawPath(path, BOTH)
    assert_colours(shown()[[20, 12], [20, 12]], (0.5, 0, 0.5, 1))


def test_the_pen_is_transformed_with_the_path():
    vgScale(4, 1)
    stroke(rectangle(2, 10, 6, 20), 2)
    assert (covered() == box(4, 9, 36, 31) & ~box(12, 11, 28, 29)).all()


@pytest.mark.parametrize("width", [0, -4])
def test_a_line_without_width_is_not_drawn(width):
    stroke(across(), width)
    assert not covered().any()


@pytest.mark.parametrize(
    "last", [(VG_LINE_TO_REL, 0, 0), (VG_CLOSE_PATH,), (VG_SQUAD_TO_REL, 0, 0)]
)
def test_a_mere_point_gets_caps_but_a_lone_move_does_not(last):
    path = path_of((VG_MOVE_TO, 5, 5), (VG_MOVE_TO, 20, 20), last, (VG_MOVE_TO, 35, 35))
    stroke(path, 10, VG_CAP_BUTT)
    assert not covered().any()
    stroke(path, 10, VG_CAP_ROUND)
    assert_region(np.hypot(X - 20, Y - 20) - 5)
    stroke(path, 10, VG_CAP_SQUARE)
    assert (covered() == box(15, 15, 25, 25)).all()


@pytest.mark.parametrize(
    ("dashes", "phase", "expected"),
    [
        ((2, 4, 6, 8), 7, "#####........##....######........##....#"),
        ((2, 4, 6, 8), -13, "#####........##....######........##....#"),
        ((3, 1, 9), 0, "###." * 10),
        ((2, -5, 1, 2), 0, "###.." * 8),
        ((0, 0), 0, "#" * 40),
        ((5,), 0, "#" * 40),
        ((0, 5), 0, "." * 40),
    ],
)
def test_dash_patterns(dashes, phase, expected):
    stroke(across(), dashes=dashes, phase=phase)
    assert row() == expected


@pytest.mark.parametrize(("resets", "second"), [(VG_FALSE, "..####...#"), (VG_TRUE, "####...###")])
def test_the_dash_phase_runs_on_into_the_next_subpath_unless_it_is_reset(resets, second):
    path = across(10)
    vguLine(path, 0, 20, SIDE, 20)
    vgSeti(VG_STROKE_DASH_PHASE_RESET, resets)
    stroke(path, dashes=(4, 3))
    assert (row(10)[:10], row(20)[:10]) == ("####...###", second)


def test_dashes_without_length_are_caps_that_follow_the_tangent():
    stroke(polyline((10, 10), (33, 33)), 8, VG_CAP_SQUARE, dashes=(0, 10 * sqrt(2)))
    diamonds = [(abs(X - c) + abs(Y - c)) / sqrt(2) - 4 for c in (10, 20, 30)]
    assert_region(np.min(diamonds, axis=0))


def test_a_dash_keeps_the_joins_that_it_passes():
    stroke(rectangle(10, 10, 20, 20), dashes=(10, 10), phase=5)
    corners = (abs(X - 20) > 5) & (abs(Y - 20) > 5)
    assert (covered() == box(8, 8, 32, 32) & ~box(12, 12, 28, 28) & corners).all()


def test_dashes_are_measured_along_curves():
    path = new_path()
    vguEllipse(path, 20, 20, 30, 30)
    stroke(path, 6, dashes=[7.5 * pi] * 2)
    ring = abs(np.hypot(X - 20, Y - 20) - 15) - 3
    quadrants = -np.sign((X - 20) * (Y - 20)) * np.minimum(abs(X - 20), abs(Y - 20))
    assert_region(np.maximum(ring, quadrants))


def test_a_very_long_line_is_dashed_where_it_can_be_seen():
    stroke(polyline((-8e6, 20), (8e6, 20)), dashes=(3, 1))
    assert row() == "###." * 10


def test_dashes_far_finer_than_a_pixel_give_an_even_tone():
    stroke(across(), dashes=(1e-9, 3e-9))
    assert_colours(covered()[20], 0.25)


def test_dashes_too_many_to_draw_are_refused_with_the_fill():
    vgSetfv(VG_STROKE_DASH_PATTERN, 2, [0.2, 0.2])
    vgDrawPath(polyline(*[(0, 0), (SIDE, 0), (0, SIDE)] * 999), BOTH)
    assert (vgGetError(), covered().any()) == (VG_OUT_OF_MEMORY_ERROR, False)
