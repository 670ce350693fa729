"""Option types that several commands share. Each refusal shows the right form."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import egl
from egl.observer import MAX_SIDE
from egl.platform import Size


def parsed(parse: Callable[[str], Any]) -> Callable[[click.Context, click.Parameter, Any], Any]:
    """Make an option's callback from a parser that raises ValueError."""

    def callback(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
        try:
            if isinstance(value, tuple):
                return tuple(map(parse, value))
            return None if value is None else parse(value)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    return callback


def size(text: str) -> Size:
    if (sides := re.fullmatch(r"([0-9]{1,6})[xX]([0-9]{1,6})", text)) is None:
        raise ValueError(f"{text!r} is no size; write it as in 640x480.")
    if not all(0 < int(side) <= MAX_SIDE for side in sides.groups()):
        raise ValueError(f"each side must be from 1 to {MAX_SIDE}, as in 640x480.")
    return int(sides[1]), int(sides[2])


def count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text) or int(text) < 1:
        raise ValueError(f"{text!r} is no count; write a whole number from 1 up, as in 10.")
    return int(text)


def seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,9}\.?[0-9]{1,9}", text) or float(text) == 0:
        raise ValueError(f"{text!r} is no time; write seconds above zero, as in 2.5.")
    return float(text)


def rate(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,5}\.?[0-9]{1,17}", text) or not 0.001 <= float(text) <= 10_000:
        raise ValueError(f"{text!r} is no frame rate; write a number up to 10000, as in 30.")
    return float(text)


def platform(name: str) -> str:
    if name not in (installed := egl.platform_names()):
        raise ValueError(f"there is no platform {name!r}; choose from {', '.join(installed)}.")
    return name


def output_path(text: str) -> Path:
    path = Path(text).absolute()
    if not os.path.isdir(path.parent):
        raise ValueError(f"there is no folder {path.parent}; make it first.")
    if os.path.isdir(path) or not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise ValueError(f"{text} cannot be written; name a file in a folder of your own.")
    return Path(text)


def png_path(text: str) -> Path:
    if not text.lower().endswith(".png"):
        raise ValueError(f"{text!r} does not end in .png; write it as in frame.png.")
    return output_path(text)
