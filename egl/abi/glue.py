"""Writes the C source of libEGL.so.1: one export for each declared command."""

from pathlib import Path

import egl.api  # noqa: F401 - importing it declares the commands
from egl.api.command import Command, commands
from egl.api.functions import GlFunction


def prototype(command: Command) -> str:
    parameters = ", ".join(f"{c_type} a{n}" for n, c_type in enumerate(command._c_parameters))
    return f"{command._result.c_type} {command._name}({parameters or 'void'})"


def source() -> str:
    runtime = Path(__file__).with_name("runtime.c").read_text()
    table = "".join(f'    {{"{name}", (function){name}}},\n' for name in commands)
    return "\n".join(
        [
            runtime,
            *map(_export, commands.values()),
            f"EXPORT const struct export pyegl_exports[] = {{\n{table}    {{0, 0}},\n}};\n",
        ]
    )


def _export(command: Command) -> str:
    name = command._name
    arguments = ", ".join(f"a{n}" for n in range(len(command._c_parameters)))
    if isinstance(command, GlFunction):
        body = f"FORWARD_GL({name}, {arguments})"
    else:
        # Where Python cannot start, every command fails and eglGetError says that much.
        failure = "0x3001" if name == "eglGetError" else "0"
        body = f"FORWARD_EGL({name}, {command._result.c_type}, {failure}, {arguments})"
    return f"EXPORT {prototype(command)} {{ {body} }}"
