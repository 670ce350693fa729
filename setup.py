"""Finds the packages, and builds the C libraries. All else is in pyproject.toml."""

import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import LinkError

sys.path.insert(0, str(Path(__file__).parent))

from egl.abi import glue

FOLDERS = {"egl": "egl", "egl_platforms": "platforms", "egl_tools": "tools"}
SOURCES = Path("egl/abi/c")
LIBRARIES = {f"egl.abi.lib.part{n}": library for n, library in enumerate(glue.libraries())}
RUNTIME = next(iter(LIBRARIES))
COMPILING = ["-O2", "-g0", "-fvisibility=hidden", "-D_GNU_SOURCE=1"]
COMPILING += [f'-DMULTIARCH="{sysconfig.get_config_var("MULTIARCH") or ""}"']
# Python's own flags would leave paths of this machine in the files.
LINKING = ["-shared", "-Wl,-Bsymbolic-functions", "-Wl,-z,nodelete", "-Wl,--no-as-needed"]


def _run(command: list[str]) -> None:
    try:
        subprocess.run(command, check=True)
    except (OSError, subprocess.CalledProcessError) as cause:
        raise LinkError(str(cause)) from cause


class BuildLibraries(build_ext):
    """Builds plain shared libraries in place of Python modules."""

    def get_ext_filename(self, fullname: str) -> str:
        *folders, last = fullname.split(".")
        return str(Path(*folders, LIBRARIES[f"egl.abi.lib.{last}"].file))

    def build_extension(self, extension: Extension) -> None:
        library = LIBRARIES[extension.name]
        generated = Path(self.build_temp, f"{library.file}.c")
        generated.parent.mkdir(parents=True, exist_ok=True)
        generated.write_text(f'#include "pyegl.h"\n{library.generated}')
        sources = [str(generated), *(f"{SOURCES / name}.c" for name in library.sources)]
        objects = self.compiler.compile(
            sources, self.build_temp, include_dirs=[str(SOURCES)], extra_postargs=COMPILING
        )
        needs = [self.get_ext_fullpath(RUNTIME), "-Wl,-rpath,$ORIGIN"]
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        _run(
            [
                self.compiler.linker_so[0],
                *LINKING,
                f"-Wl,-soname,{library.soname}",
                *objects,
                *(["-lm"] if extension.name == RUNTIME else needs),
                f"-o{target}",
            ]
        )

    def run(self) -> None:
        super().run()
        if self.editable_mode:  # From a checkout, the library cannot tell its Python by its place.
            (link := Path("egl/abi/lib/python")).unlink(missing_ok=True)
            link.symlink_to(sys.executable)


setup(
    package_dir=FOLDERS,
    packages=[
        *FOLDERS,
        *(
            f"{package}.{inner}"
            for package, folder in FOLDERS.items()
            for inner in find_namespace_packages(folder, exclude=["*__pycache__"])
        ),
    ],
    # Optional, so that the Python API installs on a machine with no compiler.
    ext_modules=[Extension(name, [], optional=True) for name in LIBRARIES],
    cmdclass={"build_ext": BuildLibraries},
)
