"""A virtual keyboard and pointer on a wlroots compositor, for as long as they are connected.

They need a handful of requests and no event but the registry's, so this writes Wayland's wire
format itself: an object, a length and an opcode, and then arguments of 32 bits.
"""

import os
import socket
import struct
import time
from collections.abc import Iterator, Sequence
from itertools import count

_SECONDS = 30
_DISPLAY = 1
_SYNC, _GET_REGISTRY, _BIND, _CREATE = 0, 1, 0, 0
_KEYMAP, _KEY, _MODIFIERS = 0, 1, 2  # zwp_virtual_keyboard_v1
_MOTION_ABSOLUTE, _BUTTON, _FRAME = 1, 2, 4  # zwlr_virtual_pointer_v1
_XKB_TEXT = 1
_STEPS_IN_A_PIXEL = 1024


def keymap_text(more_symbols: str = "") -> bytes:
    """Give a US keyboard, with any further `key` statements."""
    return f"""xkb_keymap {{
        xkb_keycodes {{ include "evdev" }};
        xkb_types {{ include "complete" }};
        xkb_compat {{ include "complete" }};
        xkb_symbols {{ include "pc+us+inet(evdev)" {more_symbols} }};
    }};\0""".encode()


class Devices:
    """Methods raise OSError if the compositor has gone."""

    def __init__(self, path: str, screen: tuple[int, int]) -> None:
        self.screen = screen
        self._ids = count(_DISPLAY + 1)
        self._link = socket.socket(socket.AF_UNIX)
        self._link.settimeout(_SECONDS)
        self._link.connect(path)
        self._events = self._link.makefile("rb")
        self._registry = self._create(_DISPLAY, _GET_REGISTRY)
        self._globals = {
            body[8:].partition(b"\0")[0].decode(): struct.unpack_from("=I", body)[0]
            for sender, body in self._events_so_far()
            if sender == self._registry
        }
        seat = self._bind("wl_seat")
        self._keyboard = self._create(self._bind("zwp_virtual_keyboard_manager_v1"), _CREATE, seat)
        self._pointer = self._create(self._bind("zwlr_virtual_pointer_manager_v1"), _CREATE, seat)
        self.set_keymap(keymap_text())
        self.set_modifiers(0)
        self.move_pointer(screen[0] - 1, screen[1] - 1)  # Out of the windows' way.
        self.synchronize()

    def set_keymap(self, text: bytes) -> None:
        with open(os.memfd_create("pyegl-keymap"), "wb", buffering=0) as file:
            file.write(text)
            self._send(self._keyboard, _KEYMAP, _words(_XKB_TEXT, len(text)), [file.fileno()])

    def set_modifiers(self, mask: int) -> None:
        self._send(self._keyboard, _MODIFIERS, _words(mask, 0, 0, 0))

    def set_key(self, evdev_code: int, is_down: bool) -> None:
        self._send(self._keyboard, _KEY, _words(_now(), evdev_code, is_down))

    def move_pointer(self, x: float, y: float) -> None:
        # The place goes as a share of the screen. One step more keeps it from being rounded down.
        place = (round(each * _STEPS_IN_A_PIXEL) + 1 for each in (x, y))
        extent = (each * _STEPS_IN_A_PIXEL for each in self.screen)
        self._send(self._pointer, _MOTION_ABSOLUTE, _words(_now(), *place, *extent))
        self._send(self._pointer, _FRAME)

    def set_button(self, evdev_code: int, is_down: bool) -> None:
        self._send(self._pointer, _BUTTON, _words(_now(), evdev_code, is_down))
        self._send(self._pointer, _FRAME)

    def synchronize(self) -> None:
        """Return once the compositor has handled all that was sent."""
        for _ in self._events_so_far():
            pass

    def close(self) -> None:
        self._events.close()
        self._link.close()

    def _bind(self, interface: str) -> int:
        if interface not in self._globals:
            raise ConnectionRefusedError(f"the compositor has no {interface}")
        name = interface.encode() + b"\0"
        text = _words(len(name)) + name + bytes(-len(name) % 4)
        version, id = 1, next(self._ids)
        body = _words(self._globals[interface]) + text + _words(version, id)
        self._send(self._registry, _BIND, body)
        return id

    def _create(self, parent: int, opcode: int, *arguments: int) -> int:
        self._send(parent, opcode, _words(*arguments, id := next(self._ids)))
        return id

    def _send(self, id: int, opcode: int, body: bytes = b"", files: Sequence[int] = ()) -> None:
        message = _words(id, (8 + len(body)) << 16 | opcode) + body
        rights = [(socket.SOL_SOCKET, socket.SCM_RIGHTS, _words(*files))] if files else []
        self._link.sendmsg([message], rights, socket.MSG_NOSIGNAL)

    def _events_so_far(self) -> Iterator[tuple[int, bytes]]:
        callback = self._create(_DISPLAY, _SYNC)
        while len(header := self._events.read(8)) == 8:
            sender, length_and_opcode = struct.unpack("=II", header)
            body = self._events.read((length_and_opcode >> 16) - 8)
            if sender == callback:
                return
            yield sender, body
        raise ConnectionResetError("the compositor has gone")


def _words(*values: int) -> bytes:
    return struct.pack(f"={len(values)}I", *values)


def _now() -> int:
    return time.monotonic_ns() // 1_000_000 % 2**32
