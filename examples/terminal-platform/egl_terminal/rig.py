"""The test hook: a pseudo-terminal, with an emulator at its far end."""

import os
import termios
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy
import pyte

import egl
from egl.platform import Size
from egl_tools.rigs import Rig


class TerminalRig(Rig):
    @contextmanager
    def serve(self) -> Iterator[dict[str, str]]:
        far_end, self.tty = os.openpty()
        self.screen = pyte.Screen(80, 24)
        self.caught_up = threading.Semaphore(0)
        self.screen.bell = self.caught_up.release  # type: ignore[method-assign]
        threading.Thread(target=self.emulate, args=[far_end], daemon=True).start()
        yield {"EGL_TERMINAL": os.ttyname(self.tty)}
        os.close(self.tty)

    def emulate(self, far_end: int) -> None:
        stream = pyte.ByteStream(self.screen)
        with suppress(OSError), open(far_end, "rb", buffering=0) as output:
            while data := output.read(65536):
                stream.feed(data)

    def catch_up(self) -> None:
        os.write(self.tty, b"\a")
        self.caught_up.acquire()

    def resize(self, window: egl.Window, size: Size) -> Size:
        self.catch_up()
        rows, columns = (size[1] + 1) // 2, size[0]
        termios.tcsetwinsize(self.tty, (rows, columns))
        self.screen.resize(rows, columns)
        return columns, 2 * rows

    def screenshot(self, window: egl.Window) -> Any:
        self.catch_up()
        lines = [self.screen.buffer[y] for y in range(self.screen.lines)]
        cells = [[line[x] for x in range(self.screen.columns)] for line in lines]
        halves = [getattr(cell, half) for row in cells for half in ("fg", "bg") for cell in row]
        data = bytes.fromhex("".join(halves).replace("default", "000000"))
        return numpy.frombuffer(data, numpy.uint8).reshape(2 * len(lines), -1, 3)
