"""Programs keep working: a line may join public_surface.txt, and none may leave it.

To record an addition, run this file.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

import click

import egl
from egl.abi import glue
from egl.api.command import Command, commands
from egl_openvg import driver as openvg
from egl_tools.commands.cli import pyegl
from egl_tools.failure import Exit

RECORD = Path(__file__).with_name("public_surface.txt")
MODULES = """egl egl.abi egl.api egl.platform egl_openvg egl_platforms.headless
    egl_platforms.wayland egl_tools.pytest_plugin egl_tools.rigs egl_tools.scene
    egl_tools.testing.program egl_tools.testing.matching"""
# Programs get the other classes from these, or from fixtures, and never construct them.
MADE_FOR_THE_USER = r"Config|Context|Device|Fence|Image|.*Surface|.*Sync|Window|Scene|.+Platform"


def signature(function):
    full = inspect.signature(function)
    plain = [each.replace(annotation=each.empty) for each in full.parameters.values()]
    return str(full.replace(parameters=plain, return_annotation=full.empty))


def describe(path, value):
    if isinstance(value, Command):
        yield f"{path}/{len(value.parameters)}, at least {value.required}"
    elif inspect.isclass(value):
        yield from describe_class(path, value)
    elif inspect.isfunction(value):
        yield path + signature(value) + " abstract" * getattr(value, "__isabstractmethod__", False)
    else:
        yield f"{path} = {value!r}" if isinstance(value, int | tuple) else path


def describe_class(path, kind):
    bases = [each.__name__ for each in kind.__mro__[1:] if each.__name__ in egl.__all__]
    yield " < ".join([path, *bases])
    if not (issubclass(kind, int) or re.fullmatch(MADE_FOR_THE_USER, kind.__name__)):
        yield path + signature(kind)
    ours = [each for each in kind.__mro__ if each.__module__.startswith("egl")]
    for name in {name for each in ours for name in vars(each) if not name.startswith("_")}:
        yield from describe(f"{path}.{name}", getattr(kind, name))


def surface():
    for module in map(import_module, MODULES.split()):
        for name in module.__all__:
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    yield from (f"C {glue.prototype(command)}" for command in commands.values())
    yield from (
        f"C {each.c_result} {each.name}({', '.join(each.c_parameters)})"
        for each in openvg.commands.values()
    )
    yield from (f"exit {code.value} {code.name}" for code in Exit)
    context = click.Context(pyegl)
    for name in pyegl.list_commands(context):
        for parameter in pyegl.get_command(context, name).params:
            for choice in getattr(parameter.type, "choices", [""]):
                yield f"pyegl {name} {parameter.opts[0]} {choice}".strip()


def extends(new, old):
    """Say whether a signature has only gained keywords that may be left out."""
    added = new.removeprefix(old.removesuffix(")"))
    return added != new and re.fullmatch(r", (\*, )?(\w+=[^=]*(, |\)$))+", added)


def test_nothing_public_is_lost_and_nothing_is_added_by_accident():
    recorded, present = set(RECORD.read_text().splitlines()), set(surface())
    lost = {old for old in recorded - present if not any(extends(new, old) for new in present)}
    assert lost == set(), "this would break programs"
    assert present - recorded == set(), "record this, if it is meant to last"


def test_objects_keep_their_plain_attributes(egl_scene):
    scene, error = egl_scene, egl.BadMatch("why")
    assert scene.surface.config is scene.context.config is scene.config
    assert scene.surface.display is scene.window.display is scene.config.display is scene.display
    assert scene.display.handle and scene.window.native and scene.context.api and scene.rig
    assert (error.message, error.command, egl.devices()[0].extensions != ()) == ("why", None, True)


def test_the_reference_names_all_of_it():
    text = (RECORD.parents[2] / "docs/api.md").read_text()
    lines = [line for line in surface() if re.match(r"egl\.(?!api\.EGL|platform)", line)]
    names = {re.match(r"[\w.]+", line)[0].rpartition(".")[2] for line in lines}
    assert {name for name in names if not re.search(rf"\b{name}\b", text)} == set()


if __name__ == "__main__":
    lines = {*RECORD.read_text().splitlines(), *surface()}
    RECORD.write_text("".join(f"{line}\n" for line in sorted(lines)))
