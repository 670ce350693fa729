"""A program sees the GL symbols of its own libraries, and only the few that pyegl ever exported."""

import sys

import pytest

from egl.abi.drawing_commands import STATE_COMMANDS, TARGETS
from egl.abi.entry import FOLDER
from egl.base.system_egl import host_library
from support import pyegl, quietly, run

EXPORTED = [
    "glClear",
    "glDrawArrays",
    "glDrawElements",
    "glViewport",
    "glFinish",
    "glFlush",
    "glEGLImageTargetRenderbufferStorageOES",
    "glEGLImageTargetTexStorageEXT",
    "glEGLImageTargetTexture2DOES",
    "glEGLImageTargetTextureStorageEXT",
    "glXGetProcAddress",
    "glXGetProcAddressARB",
]
OTHERS = sorted((TARGETS | STATE_COMMANDS).keys() - set(EXPORTED))


def compiled(path, source, *options):
    quietly(run("cc", "-xc", "-", "-xnone", "-o", path, *options, input=source))
    return path


def gl_loader(folder, names):
    """Build a library that keeps each function in a visible variable of the function's name."""
    source = "void *eglGetProcAddress(const char *);"
    source += "".join(f"void *{name};" for name in names) + "int load(void) { int missing = 0;"
    source += "".join(f'missing += !({name} = eglGetProcAddress("{name}"));' for name in names)
    source += "return missing; }"
    return compiled(folder / "loader.so", source, "-shared", "-fPIC", "-lEGL")


def test_a_linked_library_may_have_variables_named_like_gl_functions(tmp_path):
    library = gl_loader(tmp_path, [*OTHERS, *EXPORTED[:-2]])
    program = compiled(tmp_path / "main", "int load(void); int main() { return load(); }", library)
    quietly(pyegl("run", "--glx", "--", program))


def test_so_may_a_plugin(tmp_path):
    load = f"import ctypes; print(ctypes.CDLL('{gl_loader(tmp_path, OTHERS)}').load())"
    assert quietly(pyegl("run", "--glx", "--", sys.executable, "-c", load)) == "0\n"


@pytest.mark.parametrize("library", ["-lGLESv2", "-lGL"])
def test_a_program_finds_only_the_commands_that_its_libraries_have(library, tmp_path):
    source = "#include <dlfcn.h>\n#include <stdio.h>\n"
    source += "".join(f"__attribute__((weak)) void {name}(void);" for name in OTHERS)
    source += "int main() {"
    for name in OTHERS:
        source += f'printf("{name} %d %d\\n", !!{name}, !!dlsym(NULL, "{name}"));'
    options = ["-fPIC", "-Wl,--no-as-needed", "-lEGL", library, "-ldl"]
    program = compiled(tmp_path / "main", source + "}", *options)
    found = quietly(pyegl("run", "--glx", "--", program))
    assert "glBlitFramebuffer 1 1" in found and found == quietly(run(program))


def test_a_program_can_still_link_to_the_exports_and_to_no_gl(tmp_path):
    source = "".join(f"void {name}();" for name in EXPORTED)
    source += f"void *all[] = {{{', '.join(EXPORTED)}}}; int main() {{ glFlush(); return 0; }}"
    program = compiled(tmp_path / "main", source, f"{FOLDER}/libEGL.so.1")
    quietly(pyegl("run", "--", program))
    quietly(run(program, env={"LD_LIBRARY_PATH": FOLDER}))


@pytest.mark.egl_platforms("x11")
def test_a_driver_that_cannot_be_hooked_is_named(egl_rig, client, tmp_path):
    source = f"""#include <dlfcn.h>
    #include <string.h>
    static void own_clear(unsigned mask) {{}}
    void *eglGetProcAddress(const char *name) {{
        void *(*real)(const char *) = dlsym(dlopen("{host_library()}", 1), "eglGetProcAddress");
        return strcmp(name, "glClear") ? real(name) : own_clear;
    }}"""
    host = compiled(tmp_path / "host.so", source, "-shared", "-fPIC", "-ldl")
    command = ["run", "--frames", 1, "--", client("resizer"), "cs"]
    quietly(pyegl(*command))
    done = pyegl(*command, env={"PYEGL_HOST_EGL": str(host)})
    assert done.returncode == 0 and "cannot be hooked through libglvnd" in done.stderr
