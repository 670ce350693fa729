"""Finds what installed packages offer. importlib.metadata is too slow to load."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, reduce
from importlib import import_module
from typing import Any


@cache
def installed(group: str) -> dict[str, str]:
    """Give each name with its `module:attribute`. Earlier folders of the import path win."""
    found: dict[str, str] = {}
    for text in _files():
        section = f"\n{text}".partition(f"\n[{group}]")[2].partition("\n[")[0]
        for name, _, value in (line.partition("=") for line in section.splitlines()):
            if value and not name.startswith("#"):
                found.setdefault(name.strip(), value.partition("[")[0].strip())
    return found


def load(value: str) -> Any:
    module, _, attributes = (part.strip() for part in value.partition(":"))
    return reduce(getattr, filter(None, attributes.split(".")), import_module(module))


@cache
def _files() -> list[str]:
    return [text for folder in sys.path for text in _files_in(folder or ".")]


def _files_in(folder: str) -> Iterator[str]:
    if os.path.isfile(folder):  # A zip file.
        from importlib.metadata import distributions

        yield from (
            each.read_text("entry_points.txt") or "" for each in distributions(path=[folder])
        )
    with suppress(OSError):
        for name in os.listdir(folder):
            if name.endswith((".dist-info", ".egg-info")):
                with suppress(OSError), open(f"{folder}/{name}/entry_points.txt", "rb") as file:
                    yield file.read().decode(errors="replace")
