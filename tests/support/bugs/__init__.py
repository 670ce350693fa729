"""The framebuffer port, with one porter's bug at a time."""

import os
from typing import NamedTuple

from support import framebuffer


class Bug(NamedTuple):
    port: type
    check: str
    """Words from the name of the check that must find it."""
    cause: str
    """A pattern for what the kit must say."""


BUGS = {}
HOARD = []


def bug(check, cause):
    """Mark a subclass of one of the port's classes, and make it a whole port of that name."""

    def register(kind):
        port = kind
        if not issubclass(kind, framebuffer.Platform):
            port = type(kind.__name__, (framebuffer.Platform,), {kind.__base__.__name__: kind})
        BUGS[kind.__name__] = Bug(port, check, cause)
        return port

    return register


def broken(name, base, check, cause, **methods):
    """The same, for a subclass with these methods."""
    return bug(check, cause)(type(name, (base,), methods))


def leak(base, method, what):
    def leaking(self, *arguments):
        HOARD.append(what())
        return getattr(base, method)(self, *arguments)

    return {method: leaking}


def nothing(*arguments):
    pass


def descriptor():
    return os.open(os.devnull, os.O_RDONLY)
