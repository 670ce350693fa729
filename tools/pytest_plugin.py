"""Fixtures for testing GL programs in real windows.

pytest loads this in every run, so it imports nothing of pyegl until a test asks for a fixture.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    import egl
    from egl_tools.rigs import Rig
    from egl_tools.scene import Scene

    Served = tuple[Rig, Mapping[str, str]]

__all__ = ["egl_display", "egl_rig", "egl_scene"]


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("pyegl")
    group.addoption(
        "--egl-platform", action="append", metavar="P", help="run EGL tests on P; repeatable"
    )
    group.addoption(
        "--egl-update-references", action="store_true", help="write pictures instead of comparing"
    )
    parser.addini("egl_platforms", "the platforms for EGL tests", "args", default=["headless"])


def pytest_configure(config: pytest.Config) -> None:
    for marker in (
        "egl_platforms(*names): run on these platforms, in place of the chosen ones",
        "egl_scene(size=(64, 48), **config_attributes): shape the egl_scene fixture",
    ):
        config.addinivalue_line("markers", marker)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "egl_platform" in metafunc.fixturenames:
        marker = metafunc.definition.get_closest_marker("egl_platforms")
        chosen = metafunc.config.getoption("egl_platform") or metafunc.config.getini(
            "egl_platforms"
        )
        metafunc.parametrize("egl_platform", marker.args if marker else chosen)


@pytest.fixture(scope="session")
def _egl_serve() -> Iterator[Callable[[str], Served]]:
    """Each platform's server starts at its first use, once in each pytest process."""
    from functools import cache

    from egl_tools.rigs.rig import rig_for

    with ExitStack() as servers:

        @cache
        def serve(platform: str) -> Served:
            rig = rig_for(platform)
            return rig, servers.enter_context(rig.serve())

        yield serve


@pytest.fixture
def egl_rig(
    egl_platform: str, _egl_serve: Callable[[str], Served], monkeypatch: pytest.MonkeyPatch
) -> Rig:
    """The platform's test hook. For this test, the environment leads to its private server."""
    rig, variables = _egl_serve(egl_platform)
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    for name, value in {"EGL_PLATFORM": egl_platform, **variables}.items():
        monkeypatch.setenv(name, value)
    return rig


@pytest.fixture
def egl_display(egl_platform: str, egl_rig: Rig) -> Iterator[egl.Display]:
    """An initialised display on each chosen platform."""
    import egl

    with egl.Display(platform=egl_platform) as display:
        yield display
        egl.release_current()


@pytest.fixture
def egl_scene(
    egl_display: egl.Display, egl_rig: Rig, request: pytest.FixtureRequest
) -> Iterator[Scene]:
    """A window on that display, with a surface and a current OpenGL ES 2 context."""
    from egl_tools.scene import Scene

    marker = request.node.get_closest_marker("egl_scene")
    shape, attributes = (marker.args, marker.kwargs) if marker else ((), {})
    updates = request.config.getoption("egl_update_references")
    scene = Scene(egl_display, egl_rig, *shape, updates_references=updates, **attributes)
    yield scene
    scene.close()
