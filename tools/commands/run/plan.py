"""What the user asked of one run."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from egl.platform import Rect, Size
from egl_tools.servers.table import SERVERS
from egl_tools.supervisor.faults import SETTLED, Fault, FrameFault

_DEFAULT_FPS = 60.0


class Plan(NamedTuple):
    server: str | None = None
    screen: Size | None = None
    isolate: bool = False
    repeatable: bool = False
    fps: float | None = None
    runs: int | None = None
    frames: int | None = None
    settle: bool = False
    timeout: float | None = None
    screenshot: Path | None = None
    record: Path | None = None
    window: int | None = None
    expect: Path | None = None
    tolerance: int | None = None
    ignore: tuple[Rect, ...] = ()
    max_different: str | None = None
    update: bool = False
    report: Path | None = None
    trace: bool = False
    inject: tuple[Fault, ...] = ()
    strict: bool = False
    glx: bool | None = None

    @property
    def frame_rate(self) -> float:
        return self.fps or _DEFAULT_FPS

    @property
    def clock_rate(self) -> float | None:
        """The frames in a second of the program's time, or None if that is the real time."""
        return self.frame_rate if self.repeatable else None

    @property
    def uses_pixels(self) -> bool:
        return bool(self.screenshot or self.record or self.expect or self.runs)

    @property
    def watches_settling(self) -> bool:
        return self.settle or any(fault.at == SETTLED for fault in self.inject)

    @property
    def needs_a_frame(self) -> bool:
        return bool(self.frames or self.settle or self.uses_pixels)

    @property
    def checks_something(self) -> bool:
        return self.needs_a_frame or self.strict or bool(self.inject or self.window)

    @property
    def needs_a_probe(self) -> bool:
        return (
            self._replace(server=None, glx=None, screen=None, isolate=False, timeout=None) != Plan()
        )

    def check(self) -> None:
        """Raise ValueError for options that are each well formed, but make no sense together."""
        comparing = {
            "--tolerance 2": self.tolerance is not None,
            "--max-different 25": self.max_different is not None,
            "--ignore 0,0,30,10": self.ignore and not self.settle,
            "--update": self.update,
        }
        for example, is_given in comparing.items():
            if is_given and self.expect is None and (not self.runs or example == "--update"):
                option = example.split()[0]
                raise ValueError(f"{option} needs a picture, as in: --expect good.png {example}")
        if self.fps is not None and not self.repeatable:
            raise ValueError(f"--fps needs a clock to set, as in: --repeatable --fps {self.fps:g}")
        if self.screen is not None and self.server is None:
            raise ValueError("--screen needs a private server, as in: --server xvfb")
        for fault in self.inject:
            if isinstance(fault, FrameFault):
                self._check_fault(fault)
        self._check_files()

    def _check_fault(self, fault: FrameFault) -> None:
        # A key may be held up to the end, but half a drag is none.
        last_frame = fault.at + (fault.frames if fault.action[0] == "drag" else 1)
        if self.frames and last_frame > self.frames:
            raise ValueError(
                f"the program would end before it met {fault.text}; "
                f"run for longer, as in: --frames {last_frame + 4}"
            )
        has_input = self.server in SERVERS and SERVERS[self.server].has_input
        if fault.is_input and self.server is not None and not has_input:
            raise ValueError(
                f"{self.server} has no keyboard or pointer for {fault.text}; "
                "use --server sway or --server xvfb"
            )

    def _check_files(self) -> None:
        for option, path in (("--screenshot", self.screenshot), ("--record", self.record)):
            is_series = option == "--record"
            if path and self.expect and _would_write(path, self.expect, is_series):
                raise ValueError(
                    f"{option} would overwrite the reference {self.expect}; name another file, "
                    "or renew the reference with --update"
                )
        if self.record and self.screenshot and _would_write(self.record, self.screenshot, True):
            raise ValueError("--screenshot and --record would write the same file; name two")


def _would_write(output: Path, path: Path, may_be_series: bool) -> bool:
    outputs = [output]
    if may_be_series and "%" in output.name:
        # Any run of digits in the name, or the end of one, may be the frame's number.
        numbers = re.findall(r"(?=([0-9]+))", f"{path.name} {path.resolve().name}")
        prefixes = {int(each[:end]) for each in numbers for end in range(1, len(each) + 1)}
        outputs = [output.with_name(output.name % number) for number in prefixes - {0}]
    return any(
        os.path.samefile(each, path)
        if each.exists() and path.exists()
        else os.path.realpath(each) == os.path.realpath(path)
        for each in outputs
    )
