"""The process that runs the port. It runs the checks that the runner names, one by one."""

import faulthandler
import json
import os
import signal
import socket
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NoReturn

import egl
from egl.platform import CLibrary
from egl_tools import files
from egl_tools.conform.checks import CHECKS
from egl_tools.conform.harness import Check
from egl_tools.conform.monitor import describe
from egl_tools.conform.results import FAILED, PASSED, CheckResult, Defect, NotOffered
from egl_tools.failure import Failure
from egl_tools.pictures import arrays
from egl_tools.rigs.rig import Rig, rig_for

_PR_SET_PDEATHSIG = 1  # Asks for a signal when the runner dies.


class Terminated(BaseException):
    """Unwinds a check that hangs, so that the rig can still stop its server."""


def run_check(
    check: Check,
    platform: str,
    rig: Rig,
    variables: Mapping[str, str],
    folder: Path,
    announce: Callable[[str], None] = lambda method: None,
) -> CheckResult:
    """Run a check. Its picture, if it has one, goes to `folder`, and an older one goes away."""
    path = folder / f"{platform}-{check.function.__name__}.png"
    try:
        if os.path.exists(path):
            path.unlink()
        check.run(platform, rig, variables, announce)
    except NotOffered as reason:
        return CheckResult(reason.outcome, str(reason))
    except Defect as defect:
        message = str(defect)
        if defect.diff_image is not None:
            try:
                files.replace(arrays.encode(defect.diff_image), path)
                message += f". See {path}"
            except Failure as failure:
                message += f". {failure}"
        return CheckResult(FAILED, message, defect.cause)
    return CheckResult(PASSED)


def main(platform: str, folder: str, link_fd: str, activity_fd: str, trace_fd: str) -> NoReturn:
    link = socket.socket(fileno=int(link_fd)).makefile("rw")
    checks = {check.name: check for check in CHECKS}

    def announce(method: str) -> None:
        os.pwrite(int(activity_fd), f"{time.monotonic():20.3f}{method:40}".encode(), 0)

    def terminate(*_: object) -> NoReturn:
        raise Terminated

    signal.signal(signal.SIGTERM, terminate)
    CLibrary(None, {"prctl": "int int long"}).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    faulthandler.enable(int(trace_fd))
    faulthandler.register(signal.SIGTERM, int(trace_fd), chain=True)
    try:
        announce("Rig.serve")
        rig = rig_for(platform)
        with rig.serve() as variables:
            os.environ.update(variables)
            announce("")
            print(json.dumps({"ready": True}), file=link, flush=True)
            for name in link:
                check = checks[name.strip()]
                result = run_check(check, platform, rig, variables, Path(folder), announce)
                print(json.dumps({"result": result}), file=link, flush=True)
    except Terminated:
        pass
    except Exception as error:
        is_explained = isinstance(error, Failure | egl.Error)
        message = str(error) if is_explained else f"Rig.serve failed: {describe(error)}"
        print(json.dumps({"failure": message}), file=link, flush=True)
    finally:
        sys.stdout.flush()
        os._exit(0)  # A port's threads may never end.


if __name__ == "__main__":
    main(*sys.argv[1:])
