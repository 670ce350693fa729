"""Finds the packages, and builds the C libraries, headers and stubs. See also pyproject.toml."""

import os
import platform
import subprocess
import sys
import sysconfig
from importlib import import_module, util
from pathlib import Path
from typing import Any, NamedTuple

from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import LinkError

# pip looks at `requires-python` only after it has run this file, which imports pyegl.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(f"pyegl needs Python 3.11 or later, and this is {platform.python_version()}.")
LIBC, LIBC_VERSION = platform.libc_ver()
if LIBC != "glibc" or [int(each) for each in LIBC_VERSION.split(".")[:2]] < [2, 31]:
    sys.exit(
        "pyegl needs Linux with glibc 2.31 or later, and this system has "
        f"{f'{LIBC} {LIBC_VERSION}' if LIBC else 'another C library, such as musl'}. "
        "Use a recent Debian, Ubuntu or RHEL, or an image of one. Alpine will not do."
    )

FOLDERS = {"egl": "egl"} | {f"egl_{name}": name for name in ("glx", "openvg", "platforms", "tools")}
COMPILING = ["-O2", "-g0", "-fvisibility=hidden"]
COMPILING += [f'-DMULTIARCH="{sysconfig.get_config_var("MULTIARCH") or ""}"']
# Python's own flags would leave paths of this machine in the files.
LINKING = ["-shared", "-Wl,-Bsymbolic-functions", "-Wl,-z,nodelete", "-Wl,--no-as-needed"]
RUNTIME = "egl.abi.lib.libpyegl_so"


class Library(NamedTuple):
    file: str
    sources: list[Path]
    compiling: list[str]
    linking: list[str]
    generated: str = ""


def from_checkout(name: str) -> Any:
    """Import a module of ours, whose package has another name than its folder."""
    package = name.partition(".")[0]
    spec = util.spec_from_file_location(package, Path(FOLDERS[package], "__init__.py").absolute())
    assert spec is not None and spec.loader is not None
    sys.modules[package] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[package])
    return import_module(name)


glue, openvg = from_checkout("egl.abi.glue"), from_checkout("egl_openvg.driver")
VG_EXPORTS = [
    glue.Export(each.c_result, each.name, each.c_parameters, each.c_failure)
    for each in openvg.commands.values()
]
LIBRARIES = {
    "egl.abi.lib." + each.file.replace(".", "_").replace("-", "_"): Library(
        each.file,
        [Path(f"egl/abi/c/{name}.c") for name in each.sources],
        ["-Iegl/abi/c", "-D_GNU_SOURCE=1"],
        [f"-Wl,-soname,{each.soname}"],
        f'#include "pyegl.h"\n{each.generated}',
    )
    for each in glue.libraries(VG_EXPORTS)
}
glx = from_checkout("egl_glx.glue")
GLX_EXPORTS = [glue.Export(*each, module=glx.MODULE) for each in glx.signatures()]
GLX_SOURCE = f'#include "pyegl.h"\n{glue.front_end_exports(GLX_EXPORTS)}{glx.interface_to_libgl()}'
# GLX has a folder to itself, which is on the loader's path only in runs that serve GLX. As with
# EGL, some programs want the name with no version.
for name, file in (("served.glx", "libGLX.so.0"), ("served.glx_alias", "libGLX.so")):
    LIBRARIES[f"egl_glx.lib.{name}"] = Library(
        file, [], ["-Iegl/abi/c"], [f"-Wl,-soname,{file}"], GLX_SOURCE
    )
LIBRARIES["egl_glx.lib.glew"] = Library(
    "libpyegl-glew.so", [Path("glx/c/glew.c")], ["-Iegl/abi/c", "-D_GNU_SOURCE=1"], []
)
clock_layout = from_checkout("egl_tools.preload.clock.layout")
# The clock stands in for libc's functions, whose headers say that their arguments are never NULL.
LIBRARIES["egl_tools.preload.clock.lib.clock"] = Library(
    "libpyegl-clock.so",
    sorted(Path("tools/preload/clock").glob("*.c")),
    ["-fno-strict-aliasing", "-fno-delete-null-pointer-checks", "-Wno-nonnull-compare"],
    ["-pthread", "-ldl", "-lrt", "-Wl,-z,now"],  # Before glibc 2.34, these are separate.
)
LIBRARIES["egl_tools.preload.clock.lib.scheduler"] = Library(
    "libpyegl-scheduler.so", [Path("tools/supervisor/scheduler/control.c")], [], []
)


class BuildLibraries(build_ext):
    """Builds plain shared libraries in place of Python modules."""

    def get_ext_filename(self, fullname: str) -> str:
        *folders, last = fullname.split(".")
        [library] = [each for name, each in LIBRARIES.items() if name.endswith(f".{last}")]
        return str(Path(*folders, library.file))

    def build_extension(self, extension: Extension) -> None:
        library, target = LIBRARIES[extension.name], Path(self.get_ext_fullpath(extension.name))
        sources, linking = list(library.sources), list(library.linking)
        if library.generated:
            sources.append(Path(self.build_temp, f"{library.file}.c"))
            sources[-1].parent.mkdir(parents=True, exist_ok=True)
            sources[-1].write_text(library.generated)
            runtime = Path(self.get_ext_fullpath(RUNTIME))
            way_there = os.path.relpath(runtime.parent, target.parent)
            needs = [str(runtime), f"-Wl,-rpath,{Path('$ORIGIN', way_there)}"]
            linking += ["-lm"] if extension.name == RUNTIME else needs
        objects = self.compiler.compile(
            list(map(str, sources)),
            self.build_temp,
            include_dirs=[self.build_temp],
            extra_postargs=COMPILING + library.compiling,
        )
        target.parent.mkdir(parents=True, exist_ok=True)
        linking += ["-ldl", "-pthread"]  # These joined libc only in glibc 2.34.
        command = [self.compiler.linker_so[0], *LINKING, *objects, *linking, f"-o{target}"]
        if subprocess.run(command).returncode:
            raise LinkError(f"{library.file} does not link")

    def run(self) -> None:
        if self.editable_mode:
            for folder in ("glx/lib/served", "tools/preload/clock/lib"):
                Path(folder).mkdir(parents=True, exist_ok=True)
            # From a checkout, the library cannot tell its Python by its place.
            link = Path("egl/abi/lib/python")
            link.unlink(missing_ok=True)
            link.symlink_to(sys.executable)
        package = Path("openvg") if self.editable_mode else Path(self.build_lib, "egl_openvg")
        openvg.write_headers(package / "include")
        import_module("egl.abi.stubs").write(package.with_name("egl"))
        Path(self.build_temp).mkdir(parents=True, exist_ok=True)
        Path(self.build_temp, "layout.h").write_text(clock_layout.header())
        super().run()


setup(
    package_dir=FOLDERS,
    packages=[
        *FOLDERS,
        *(
            f"{package}.{inner}"
            for package, folder in FOLDERS.items()
            for inner in find_namespace_packages(folder, exclude=["*__pycache__", "include*"])
        ),
    ],
    # Optional, so that the Python API installs on a machine with no compiler.
    ext_modules=[Extension(name, [], optional=True) for name in LIBRARIES],
    cmdclass={"build_ext": BuildLibraries},
)
