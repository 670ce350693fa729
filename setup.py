"""Builds libEGL.so.1. Everything else about the package is in pyproject.toml."""

import sys
from pathlib import Path

from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext

sys.path.insert(0, str(Path(__file__).parent))

# Some programs open the library as libEGL.so. A wheel holds no links, so that name is an empty
# library that depends on the real one.
FILES = {"egl.abi.lib.real": "libEGL.so.1", "egl.abi.lib.alias": "libEGL.so"}
FOLDERS = {"egl": "egl", "egl_platforms": "platforms", "egl_tools": "tools"}


class BuildLibraries(build_ext):
    """Builds plain shared libraries in place of Python modules."""

    def get_ext_filename(self, fullname: str) -> str:
        name = FILES[f"egl.abi.lib.{fullname.rpartition('.')[2]}"]
        return str(Path(*fullname.split(".")[:-1], name))

    def build_extension(self, extension: Extension) -> None:
        from egl.abi import glue

        name = FILES[extension.name]
        source = Path(self.build_temp, f"{name}.c")
        source.parent.mkdir(parents=True, exist_ok=True)
        extension.extra_link_args = [f"-Wl,-soname,{name}", "-Wl,-Bsymbolic-functions"]
        if name == "libEGL.so.1":
            source.write_text(glue.source())
            extension.extra_link_args += ["-Wl,-z,nodelete", "-ldl", "-pthread"]
        else:
            source.write_text("typedef int empty;\n")
            extension.extra_link_args += [
                "-Wl,--no-as-needed",
                self.get_ext_fullpath(next(iter(FILES))),
            ]
        extension.sources = [str(source)]
        try:
            super().build_extension(extension)
        finally:
            extension.sources = []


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
    ext_modules=[
        Extension(name, [], extra_compile_args=["-fvisibility=hidden"], optional=True)
        for name in FILES
    ],
    cmdclass={"build_ext": BuildLibraries},
)
