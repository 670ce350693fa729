"""Tools that get between a program and its libraries, as pyegl does."""

import pytest

from egl_tools.bench.build import build
from programs.stage import SCENES
from support import has_gears

GEARS = {"x11": "es2gears_x11", "wayland": "es2gears_wayland"}


@pytest.mark.parametrize("sanitizer", ["address", "thread"])
def test_a_sanitizer_finds_nothing(stage, sanitizer):
    program = build(SCENES / "quarters.c", stage.folder, f"-fsanitize={sanitizer}")
    with stage.showing(program, env={"EGL_PLATFORM": stage.platform}) as running:
        running.stdin.close()
        assert running.wait(60) == 0, stage.log


def test_mangohud_draws_over_the_gears(stage):
    def has_both(picture):
        return has_gears(picture) and (picture[..., :3] == (255, 0, 255)).all(axis=2).sum() > 1000

    magenta = {"MANGOHUD_CONFIG": "background_color=ff00ff,background_alpha=1,height=30,width=99"}
    stage.assert_shows("mangohud", GEARS[stage.platform], is_right=has_both, env=magenta)
