"""Writes the C that follows from the commands' declarations, and says what each library holds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import egl.api  # noqa: F401 - importing it declares the commands
from egl.abi.drawing_commands import STATE_COMMANDS, TARGETS
from egl.api.command import Command, commands
from egl.api.functions import GlFunction

_EGL = [each for each in commands.values() if not isinstance(each, GlFunction)]
_IN_PYTHON = {each.name: each.target for each in commands.values() if isinstance(each, GlFunction)}
_HOOKS = dict(sorted((TARGETS | STATE_COMMANDS | _IN_PYTHON).items()))
# Programs may link to these. Add none: each takes the place of a plugin's variable of its name.
_GL_EXPORTS = [*_IN_PYTHON, "glClear", "glDrawArrays", "glDrawElements", "glViewport"]


class Export(NamedTuple):
    """A command that C passes on to Python."""

    result: str
    name: str
    parameters: Sequence[str]
    failure: float = 0
    """What it gives if there is no Python to ask."""
    module: str = ""
    """For another front end's command, the module whose `c_callback` finds it."""


class SharedObject(NamedTuple):
    file: str
    soname: str
    sources: Sequence[str]
    """Files of the folder c/."""
    generated: str


def libraries(openvg: Sequence[Export]) -> list[SharedObject]:
    """List what is built. The first has all the state, and the others depend on it."""
    runtime = ["dispatch", "failure", "gl_hooks", "dispatch_table", "linked_gl", "caller_state"]
    runtime += ["private_copy", "private_python", "settings"]
    egl = [Export(each.result.c_type, each.name, each.c_parameters) for each in _EGL]
    egl_exports, vg_exports = _define("EXPORT", egl), _define("EXPORT", openvg)
    gl_exports = '#include "runtime.h"\n' + "".join(map(_linked, _GL_EXPORTS))
    for_look_ups = _define("static", openvg) + _tables([*egl, *openvg])
    return [
        SharedObject(
            "libpyegl.so", "libpyegl.so", runtime, egl_exports + gl_exports + for_look_ups
        ),
        SharedObject("libEGL.so.1", "libEGL.so.1", ["linked_gl"], egl_exports + gl_exports),
        # Preloaded, it takes the name libEGL.so.1 before any search path can. It leaves the exports
        # to libpyegl.so, which comes after overlays and the libraries that the program links to.
        SharedObject("libEGL-preload.so", "libEGL.so.1", [], ""),
        SharedObject("libEGL-preload-gl.so", "libEGL.so.1", ["linked_gl"], gl_exports),
        SharedObject("libOpenVG.so.1", "libOpenVG.so.1", [], vg_exports),
        # Linkers and some programs want these names, and a wheel holds no links.
        SharedObject("libEGL.so", "libEGL.so", [], egl_exports),
        SharedObject("libOpenVG.so", "libOpenVG.so", [], vg_exports),
    ]


def front_end_exports(exports: Iterable[Export]) -> str:
    return _define("EXPORT", exports)


def prototype(command: Command) -> str:
    return _prototype(command.result.c_type, command.name, command.c_parameters)


def _prototype(result: str, name: str, parameters: Sequence[str]) -> str:
    listed = ", ".join(f"{c_type} a{n}" for n, c_type in enumerate(parameters))
    return f"{result} {name}({listed or 'void'})"


def _define(linkage: str, exports: Iterable[Export]) -> str:
    return "".join(
        f"{linkage} {_prototype(each.result, each.name, each.parameters)} {{ {_call(each)} }}\n"
        for each in exports
    )


def _call(export: Export) -> str:
    """Write the statements that pass a call on to Python."""
    result, name, parameters, failure, module = export
    full_name = f"{module}:{name}" if module else name
    enter = f"""static struct command command = {{"{full_name}"}};
    struct caller_state saved;
    __typeof__(&{name}) target = (__typeof__(&{name}))pyegl_enter(&saved, &command);"""
    arguments = ", ".join(f"a{n}" for n in range(len(parameters)))
    call, leave = f"target({arguments})", "pyegl_leave(&saved);"
    if result == "void":
        return f"{enter} if (target) {call}; {leave}"
    return f"{enter} {result} result = target ? {call} : {failure}; {leave} return result;"


def _linked(name: str) -> str:
    return f"""EXPORT void {name}(ANY_PARAMETERS) {{
    static struct gl_export export = {{"{name}", (function){name}}};
    int is_for_python = pyegl_notice(ANY_ARGUMENTS, {_HOOKS.get(name, "VIEWPORT")});
    after_us(&export, __builtin_return_address(0), is_for_python)(ANY_ARGUMENTS);
}}
"""


def _hook_functions(number: int, name: str) -> str:
    return f"""static void hook_{name}(ANY_PARAMETERS) {{
    gl_function next = shortcut(&hooks[{number}]);
    if (next) next(ANY_ARGUMENTS); else intercept(ANY_ARGUMENTS, &hooks[{number}]);
}}
static void bypass_{name}(ANY_PARAMETERS) {{ driver_of(&hooks[{number}])(ANY_ARGUMENTS); }}
"""


def _tables(exports: Sequence[Export]) -> str:
    exported = "".join(f'{{"{each.name}", (function){each.name}}},\n' for each in exports)
    hooks = "".join(
        f'{{{{"{name}"}}, {target}, (function)hook_{name}, (function)bypass_{name}}},\n'
        for name, target in _HOOKS.items()
    )
    return f"""{"".join(_hook_functions(*each) for each in enumerate(_HOOKS))}
const struct export exports[] = {{{exported}{{0}}}};
struct hook hooks[] = {{{hooks}}};
const size_t hook_count = {len(_HOOKS)};
"""
