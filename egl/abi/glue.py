"""Writes the C that follows from the commands' declarations, and says what each library holds."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import egl.api  # noqa: F401 - importing it declares the commands
from egl.api.command import Command, commands
from egl.api.functions import GlFunction

_GL = [each for each in commands.values() if isinstance(each, GlFunction)]
_EGL = [each for each in commands.values() if each not in _GL]


class Library(NamedTuple):
    file: str
    soname: str
    sources: tuple[str, ...]
    """Files of the folder c/."""
    generated: str


def libraries() -> list[Library]:
    """List what is built. The first has all the state, and the others depend on it."""
    runtime = ("dispatch", "failure", "manners", "private_copy", "private_python", "settings")
    egl_exports = _each(_export, _EGL)
    gl_exports = '#include "linked_gl.h"\n' + _each(_linked, _GL)
    return [
        Library("libpyegl.so", "libpyegl.so", runtime, egl_exports + _tables()),
        Library("libEGL.so.1", "libEGL.so.1", ("linked_gl",), egl_exports + gl_exports),
        Library("libEGL.so", "libEGL.so", (), egl_exports),
        # Preloaded, it takes the name libEGL.so.1 before any search path can. It leaves the EGL
        # exports to libpyegl.so, which comes after all else that is preloaded, such as overlays.
        Library("libEGL-preload.so", "libEGL.so.1", ("linked_gl", "looked_up_gl"), gl_exports),
    ]


def prototype(command: Command) -> str:
    parameters = ", ".join(f"{c_type} a{n}" for n, c_type in enumerate(command._c_parameters))
    return f"{command._result.c_type} {command._name}({parameters or 'void'})"


def _arguments(command: Command) -> str:
    return ", ".join(f"a{n}" for n in range(len(command._c_parameters)))


def _each(write: Callable[..., str], chosen: Iterable[Command]) -> str:
    return "".join(f"{write(command)}\n" for command in chosen)


def _export(command: Command) -> str:
    call = f"CALL_PYTHON({command._name}, result =, {_arguments(command)})"
    body = f"{command._result.c_type} result = 0; {call} return result;"
    return f"EXPORT {prototype(command)} {{ {body} }}"


def _linked(function: GlFunction) -> str:
    body = f"PASS_ON({function._name}, {function.watch:d}, {_arguments(function)})"
    return f"EXPORT {prototype(function)} {{ {body} }}"


def _hook(function: GlFunction) -> str:
    name, arguments = function._name, _arguments(function)
    driver = f"((__typeof__(&{name}))hooks[{_GL.index(function)}].driver)"
    return (
        f"static {prototype(function)} {{\n"
        f"    if ({driver} && !(pyegl_watched & {function.watch:d}))\n"
        f"        return {driver}({arguments});\n"
        f"    CALL_PYTHON({name}, , {arguments})\n"
        "}"
    )


def _tables() -> str:
    def row(command: Command) -> str:
        return f'    {{"{command._name}", (function){command._name}}},'

    return (
        f'#include "runtime.h"\n{_each(_hook, _GL)}'
        f"const struct export exports[] = {{\n{_each(row, _EGL)}    {{0}},\n}};\n"
        f"struct hook hooks[] = {{\n{_each(row, _GL)}    {{0}},\n}};\n"
    )
