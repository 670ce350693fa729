"""A few runs of the light programs. tests/programs/test_repeatable.py has them all."""

import pytest

from support.animations import Animation

LIGHT = ["es2gears_x11", "es2gears_wayland", "sdl-x11", "python-x11"]


@pytest.mark.parametrize("name", LIGHT)
def test_frame_30_is_the_same_twice_and_unlike_frame_45(name, client, tmp_path):
    animation = Animation(name, client, tmp_path)
    first, second, later = (hash(animation.frame(number)) for number in (30, 30, 45))
    assert first == second != later
