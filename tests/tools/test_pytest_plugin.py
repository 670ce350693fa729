"""The plugin, in a pytest run of its own."""

import pytest

import egl

PICTURE_TEST = """
    import os
    def test_picture(egl_scene):
        egl_scene.clear((int(os.environ["RED"]), 0, 0))
        egl_scene.surface.swap_buffers()
        egl_scene.assert_matches(f"references/{egl_scene.display.platform}.png", tolerance=2)
"""


def test_references_are_made_matched_and_missed_under_xdist(pytester, monkeypatch):
    pytester.makepyfile(PICTURE_TEST)
    options = ["-n2", *(f"--egl-platform={name}" for name in ("x11", "wayland", "headless"))]
    monkeypatch.setenv("RED", "200")
    missing = pytester.runpytest_subprocess()
    missing.assert_outcomes(failed=1)
    missing.stdout.fnmatch_lines(["*no reference picture*--egl-update-references*"])
    pytester.runpytest_subprocess(*options, "--egl-update-references").assert_outcomes(passed=3)
    monkeypatch.setenv("RED", "202")
    pytester.runpytest_subprocess(*options).assert_outcomes(passed=3)
    monkeypatch.setenv("RED", "203")
    pytester.runpytest_subprocess(*options).assert_outcomes(failed=3)
    assert len(list(pytester.path.glob("references/*.diff.png"))) == 3


def test_a_run_that_does_not_use_it_loads_nothing(pytester):
    pytester.makepyfile("""
        import sys
        def test_modules(pytestconfig):
            assert pytestconfig.pluginmanager.hasplugin("pyegl")
            assert not {"egl", "numpy", "OpenGL", "PIL", "cffi", "click"} & set(sys.modules)
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_faults_strike_the_object_api_on_time(egl_scene):
    for fault in (
        "resize=30x20@1",
        "context-lost@2",
        "eglCreateContext=EGL_BAD_ALLOC@1",
        "window-gone@3",
    ):
        egl_scene.inject(fault)
    surface = egl_scene.surface
    surface.swap_buffers()
    assert surface.size == (30, 20)
    surface.swap_buffers()
    with pytest.raises(egl.ContextLost):
        surface.swap_buffers()
    with pytest.raises(egl.BadAlloc, match="injected"):
        egl_scene.display.create_context(egl_scene.config)
    egl_scene.display.create_context(egl_scene.config).make_current(surface)
    surface.swap_buffers()
    with pytest.raises(egl.BadNativeWindow):
        surface.swap_buffers()
