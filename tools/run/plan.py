"""What the user asked of one run."""

from pathlib import Path
from typing import NamedTuple

from egl_tools.testing.faults import Fault


class Plan(NamedTuple):
    server: str | None = None
    frames: int | None = None
    timeout: float | None = None
    screenshot: Path | None = None
    record: Path | None = None
    window: int | None = None
    expect: Path | None = None
    tolerance: int | None = None
    trace: bool = False
    inject: tuple[Fault, ...] = ()
    strict: bool = False

    @property
    def needs_a_frame(self) -> bool:
        return bool(self.frames or self.screenshot or self.record or self.expect)

    @property
    def checks_something(self) -> bool:
        return self.needs_a_frame or self.strict or bool(self.inject)

    @property
    def needs_a_probe(self) -> bool:
        return self._replace(server=None, timeout=None) != Plan()
