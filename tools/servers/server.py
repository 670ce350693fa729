"""Starts a server under a keeper process, which cleans up even if we are killed outright."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from egl_tools.failure import Failure
from egl_tools.servers.toolkits import FOREIGN


class Server(NamedTuple):
    pid: int
    variables: dict[str, str]
    """The environment variables that lead a program to this server."""

    def environment(self, base: Mapping[str, str] | None = None) -> dict[str, str]:
        """Give `base`, or our own environment, with this server as the only one in it."""
        inherited = os.environ if base is None else base
        return {k: v for k, v in inherited.items() if k not in FOREIGN} | self.variables


@contextmanager
def private_server(
    name: str, size: tuple[int, int] = (1920, 1080), depth: int = 24, arguments: Sequence[str] = ()
) -> Iterator[Server]:
    """Run "xvfb" or "weston". Only Xvfb has a `depth`. `arguments` go to the server."""
    order = json.dumps([name, size, depth, list(arguments)])
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "egl_tools.servers.keeper", order],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=Server(0, {}).environment(),
        start_new_session=True,  # A Ctrl-C is for the program, which may still want to draw.
    ) as keeper:
        assert keeper.stdin is not None and keeper.stdout is not None
        try:
            report = json.loads(keeper.stdout.readline() or '{"failure": "its keeper crashed."}')
            if "failure" in report:
                raise Failure(f"{name} did not start: {report['failure']}")
            yield Server(**report)
        finally:
            if keeper.poll() is None:
                keeper.terminate()  # A forked child of ours may be holding the pipe open.
