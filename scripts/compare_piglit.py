"""Runs piglit's EGL tests on the system's EGL and on pyegl, and fails if pyegl does worse."""

import bz2
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from egl_tools.servers import private_server

SIDES = {"system": [], "pyegl": [sys.executable, "-m", "egl_tools", "run", "--"]}
# Extensions that newer Mesa has and pyegl has not. These tests may skip, and no others.
NOT_OFFERED = ("spec@egl 1.4@egl-blob-cache", "spec@egl_ext_surface_compression@conformance")


def results_of(launcher: list[str], environment: dict[str, str]) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--no-concurrency", "--overwrite", "--timeout", "120", "--platform", "x11_egl"]
        command = [*launcher, "piglit", "run", *options, "-t", "spec@egl", "quick", folder]
        settings = {**environment, "PIGLIT_COMPRESSION": "bz2"}
        subprocess.run(command, env=settings, check=True, stdout=subprocess.DEVNULL)
        tests = json.loads(bz2.decompress(Path(folder, "results.json.bz2").read_bytes()))["tests"]
    return {name: test["result"] for name, test in tests.items()}


def main() -> None:
    with private_server("xvfb") as server:
        results = {side: results_of(each, server.environment()) for side, each in SIDES.items()}
    system, ours = results.values()
    print(f"{'system':<8}{'pyegl':<8}test")
    for name in sorted(system):
        print(f"{system[name]:<8}{ours[name]:<8}{name}")
    for side, outcomes in results.items():
        counts = Counter(outcomes.values()).most_common()
        print(f"{side}:", ", ".join(f"{count} {outcome}" for outcome, count in counts))
    due = [name for name in system if system[name] == "pass"]
    excused = [name for name in NOT_OFFERED if ours.get(name) == "skip"]
    if worse := [name for name in due if ours[name] != "pass" and name not in excused]:
        sys.exit(f"pyegl does not pass what the system's EGL does: {', '.join(worse)}")
    if "pass" not in system.values():
        sys.exit("nothing passed, so nothing was compared; see that piglit runs here.")


if __name__ == "__main__":
    main()
