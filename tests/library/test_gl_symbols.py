"""A program sees the GL symbols of its own libraries, and only the few that pyegl ever exported."""

import sys

import pytest

from egl.abi.drawing_commands import STATE_COMMANDS, TARGETS
from egl.abi.entry import FOLDER
from egl.base.system_egl import host_library
from egl_tools.bench.build import build
from support import CLIENTS, GREEN, PYEGL, pyegl, quietly, run, running
from support.looking import shown

on_x11 = pytest.mark.egl_platforms("x11")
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


def driver_that_wraps(name, folder):
    """Build a driver with a function of its own, as all are in a driver without libglvnd."""
    source = f"""#include <dlfcn.h>
    #include <string.h>
    static void (*wrapped)(long, long);
    static void own(long first, long second) {{ wrapped(first, second); }}
    void *eglGetProcAddress(const char *name) {{
        void *(*real)(const char *) = dlsym(dlopen("{host_library()}", 1), "eglGetProcAddress");
        wrapped = real("{name}");
        return strcmp(name, "{name}") ? real(name) : own;
    }}"""
    driver = compiled(folder / "driver.so", source, "-shared", "-fPIC", "-ldl")
    return {"PYEGL_HOST_EGL": str(driver)}


@on_x11
def test_a_driver_that_cannot_be_hooked_is_named(egl_rig, client, tmp_path):
    command = ["run", "--frames", 1, "--", client("resizer"), "cs"]
    quietly(pyegl(*command))
    done = pyegl(*command, env=driver_that_wraps("glClear", tmp_path))
    assert done.returncode == 0 and "cannot be hooked through libglvnd" in done.stderr


@on_x11
@pytest.mark.parametrize(
    ("steps", "size"),
    [("cstc", 200 * 150), ("cstvB", 200 * 150), ("csvtc", 200 * 150), ("csdtc", 50 * 50)],
    ids=["a clear", "a viewport and an unseen blit", "a viewport begins no frame", "a draw does"],
)
def test_linked_calls_follow_a_resize_on_such_a_driver(steps, size, egl_rig, client, tmp_path):
    variables = driver_that_wraps("glClear", tmp_path)
    with running(PYEGL, "run", "--", client("resizer"), steps, env=variables) as process:
        assert (shown(egl_rig, process) == GREEN).all(axis=2).sum() == size


@on_x11
@pytest.mark.parametrize("wrapped", ["glClear", "glFinish", "glEGLImageTargetTexture2DOES"])
def test_linked_calls_reach_a_pixmap_on_such_a_driver(wrapped, egl_rig, tmp_path):
    source = (CLIENTS / "surfaces.c").read_text()
    name = "glEGLImageTargetTexture2DOES"
    source = f"void {name}();" + source.replace(f'eglGetProcAddress("{name}")', name)
    (tmp_path / "linked.c").write_text(source)
    program = build(tmp_path / "linked.c", tmp_path, f"-I{CLIENTS}", "-pthread", "-lGL")
    quietly(pyegl("run", "--", program, "pixmap_image", env=driver_that_wraps(wrapped, tmp_path)))
