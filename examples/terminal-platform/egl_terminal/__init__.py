"""An EGL platform for truecolor terminals. Each character cell shows two pixels."""

import atexit
import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

import egl
from egl import platform
from egl.platform import XBGR8888, Buffer, PixelFormat, Rect, Size, Visual

ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l"  # The other screen, no cursor, no wrapping.
LEAVE = "\x1b[0m\x1b[2J\x1b[?7h\x1b[?25h\x1b[?1049l"
COLOURS = "\x1b[38;2;{};{};{}m\x1b[48;2;{};{};{}m"  # Of a cell's upper half, and of its lower.


class Terminal(platform.Toplevel):
    def __init__(self, path: str) -> None:
        self.native = self
        self.file = os.fdopen(os.open(path, os.O_WRONLY | os.O_NOCTTY), "w", encoding="utf-8")
        self.write(ENTER)
        atexit.register(self.close)

    def size(self) -> Size:
        try:
            columns, rows = os.get_terminal_size(self.file.fileno())
        except OSError:
            raise egl.BadNativeWindow("the terminal is gone; start again in another.") from None
        return columns or 80, 2 * (rows or 24)

    def write(self, text: str) -> None:
        with suppress(OSError):  # The next size() will report it.
            print(text, end="", file=self.file, flush=True)

    def close(self) -> None:
        atexit.unregister(self.close)
        self.write(LEAVE)
        with suppress(OSError):
            self.file.close()


class TerminalDrawable(platform.Drawable):
    format = XBGR8888

    def __init__(self, terminal: Terminal, owns_it: bool = False) -> None:
        self.terminal, self.owns_it = terminal, owns_it
        self.clock = platform.FrameClock(hertz=30)

    def size(self) -> Size:
        return self.terminal.size()

    def present(self, buffer: Buffer, damage: Sequence[Rect], interval: int) -> None:
        width, height = self.size()
        rows = buffer.to_rgba()[:height, :width, :3].tolist()
        text = []
        for line, (uppers, lowers) in enumerate(zip(rows[::2], rows[1::2], strict=False), 1):
            text.append(f"\x1b[{line};1H")
            for (upper, lower), run in groupby(zip(uppers, lowers, strict=True)):
                text.append(COLOURS.format(*upper, *lower) + "▀" * len(list(run)))
        self.clock.wait(interval)
        self.terminal.write("".join(text))

    def close(self) -> None:
        if self.owns_it:
            self.terminal.close()


class TerminalPlatform(platform.Platform):
    def __init__(self, native_display: Any, screen: int | None) -> None:
        self.path = os.environ.get("EGL_TERMINAL", "/dev/tty")
        self.terminal: Terminal | None = None
        try:
            os.close(os.open(self.path, os.O_WRONLY | os.O_NOCTTY))
        except OSError:
            raise egl.NotInitialized(f"{self.path} does not open; run in a terminal.") from None

    def visuals(self) -> list[Visual]:
        return [Visual(XBGR8888, ignores_alpha=True)]

    def open_window(self, size: Size, visual: Visual, title: str) -> Terminal:
        if self.terminal is not None and not self.terminal.file.closed:
            raise egl.BadAlloc("a terminal shows one window; close the other first.")
        self.terminal = Terminal(self.path)
        return self.terminal

    def attach(self, native_window: Any, format: PixelFormat) -> TerminalDrawable:
        if native_window == 0:  # A C program can pass only a number.
            return TerminalDrawable(self.open_window((0, 0), Visual(format), ""), owns_it=True)
        if not isinstance(native_window, Terminal) or native_window.file.closed:
            raise egl.BadNativeWindow(f"{native_window!r} is no terminal; use open_window, or 0.")
        return TerminalDrawable(native_window)
