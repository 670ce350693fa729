"""Starts a program as our child: directly, or by way of `trampoline.py`."""

import marshal
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from egl_tools.supervisor import launch

_TRAMPOLINE = os.path.join(os.path.dirname(__file__), "trampoline.py")


class NamespaceRefused(Exception):
    """The system gives no process ids of our own. Nothing was started."""


class Invocation(NamedTuple):
    arguments: Sequence[str]
    variables: Mapping[str, str]
    streams: Mapping[int, int]
    """Our descriptor for each of its own that it shall not simply inherit."""
    cwd: str | None = None


def spawn(invocation: Invocation, notes: list[str], namespace: ExitStack | None = None) -> int:
    """Give the child's id. With `namespace`, its family has fixed ids, and ends with that stack.

    It then has fixed addresses too, or else `notes` gains the reason why not.
    """
    arguments, variables, streams, cwd = invocation
    path = launch.locate(arguments[0], variables, cwd)
    try:
        if cwd is None and namespace is None:
            return _posix_spawn(path, arguments, variables, streams)
        return _spawn_by_trampoline(os.path.abspath(path), invocation, notes, namespace)
    except OSError as cause:
        raise launch.cannot_execute(path, cause) from None


def _spawn_by_trampoline(
    path: str, invocation: Invocation, notes: list[str], namespace: ExitStack | None
) -> int:
    arguments, variables, streams, cwd = invocation
    (their_requests, our_requests), (our_answers, their_answers) = os.pipe(), os.pipe()
    with ExitStack() as stack:
        requests = (namespace or stack).enter_context(open(our_requests, "wb"))
        lines = stack.enter_context(open(our_answers))
        with open(their_requests), open(their_answers, "w"):
            command = [sys.executable, "-IS", _TRAMPOLINE, f"{their_requests}", f"{their_answers}"]
            inherited = {**streams, their_requests: their_requests, their_answers: their_answers}
            pid = _posix_spawn(sys.executable, command, os.environ, inherited)
        marshal.dump((path, [*arguments], dict(variables), cwd, namespace is not None), requests)
        requests.flush()
        answers = dict(line.rstrip().split(" ", 1) for line in lines)
    if namespace is not None:
        os.waitpid(pid, 0)
        if "pid" not in answers:
            raise NamespaceRefused(answers.get("refused", "no answer"))
        pid = int(answers["pid"])
    if "errno" in answers:
        os.waitpid(pid, 0)
        raise OSError(int(answers["errno"]), os.strerror(int(answers["errno"])))
    if reason := answers.get("randomized"):
        notes.append(
            f"memory addresses differ from run to run, since this system does not let them be "
            f"fixed ({reason}). That matters only if the program draws with them."
        )
    return pid


def _posix_spawn(
    path: str, arguments: Sequence[str], variables: Mapping[str, str], streams: Mapping[int, int]
) -> int:
    moves = [(os.POSIX_SPAWN_DUP2, ours, theirs) for theirs, ours in streams.items()]
    return os.posix_spawn(
        path,
        list(arguments),
        variables,
        file_actions=moves,
        setsigmask=(),
        setsigdef=launch.IGNORED_BY_PYTHON,
    )
