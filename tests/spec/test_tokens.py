"""Tokens and C signatures, against the system's headers."""

from egl import api, tokens
from egl.abi import glue
from egl.api.command import commands
from support import quietly, run

INCLUDES = "#define EGL_EGLEXT_PROTOTYPES\n#include <EGL/egl.h>\n#include <EGL/eglext.h>\n"
EGL_1_4 = """
    BindAPI BindTexImage ChooseConfig CopyBuffers CreateContext CreatePbufferFromClientBuffer
    CreatePbufferSurface CreatePixmapSurface CreateWindowSurface DestroyContext DestroySurface
    GetConfigAttrib GetConfigs GetCurrentContext GetCurrentDisplay GetCurrentSurface GetDisplay
    GetError GetProcAddress Initialize MakeCurrent QueryAPI QueryContext QueryString QuerySurface
    ReleaseTexImage ReleaseThread SurfaceAttrib SwapBuffers SwapInterval Terminate WaitClient WaitGL
    WaitNative"""


def test_every_token_has_the_headers_value(tmp_path):
    ours = {name: value for name, value in vars(tokens).items() if name.startswith("EGL_")}
    prints = "".join(f'printf("%lld\\n", (long long){name});' for name in ours)
    source = f"{INCLUDES}#include <stdio.h>\nint main(void) {{ {prints} }}"
    quietly(run("cc", "-xc", "-", "-o", tmp_path / "tokens", input=source))
    theirs = dict(zip(ours, map(int, quietly(run(tmp_path / "tokens")).split()), strict=True))
    assert ours == theirs | dict.fromkeys(("EGL_FOREVER", "EGL_FOREVER_KHR"), 2**64 - 1)


def test_every_name_of_the_core_header_is_offered():
    macros = quietly(run("cc", "-xc", "-E", "-dM", "-", input="#include <EGL/egl.h>"))
    names = {line.split()[1] for line in macros.splitlines() if line.startswith("#define EGL_")}
    guards = ("EGL_VERSION_1", "EGL_CAST", "EGL_EGL_")
    assert {name for name in names if not name.startswith(guards)} <= set(api.__all__)
    assert len(EGL_1_4.split()) == 34
    assert {f"egl{name}" for name in EGL_1_4.split()} <= set(api.__all__)


def test_every_export_has_the_headers_signature():
    # For one the header spells out the callback's type, and for the other it lacks a const.
    unlike = ("eglDebugMessageControlKHR", "eglSetDamageRegionKHR")
    declared = [each for name, each in commands.items() if name[0] == "e" and name not in unlike]
    uses = "".join(f"void *use_{each.name} = {each.name};\n" for each in declared)
    prototypes = "".join(f"{glue.prototype(each)};\n" for each in declared)
    source = f"{INCLUDES}#include <stdint.h>\ntypedef void (*function)(void);\n{uses}{prototypes}"
    quietly(run("cc", "-xc", "-fsyntax-only", "-", input=source))


def test_proc_addresses_are_given_for_all_of_egl_and_gl():
    assert all(api.eglGetProcAddress(name) for name in (*commands, "glClear", b"glViewport"))
    assert not any(map(api.eglGetProcAddress, ("eglNothing", "eglBindWaylandDisplayWL", "", None)))
