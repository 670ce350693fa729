"""The program's own connection, whichever library made it.

The server keeps order only within one connection. So before ours relies on a window, a size or
a drawing, the program's must have been heard.
"""

import sys
import threading
import time
from abc import ABC, abstractmethod
from functools import cache
from typing import Any

from egl.platform import PATIENCE, BorrowedSocket, peek_integer
from egl_platforms.x11.address import Address

_WORD = (sys.maxsize.bit_length() + 1) // 8
_X_PROTOCOL = 11
# Another thread of the program may take our reply off the socket, so look again this often.
_GLANCE = 0.002


class Client(ABC):
    def __init__(self, descriptor: int, screen: int) -> None:
        self._socket = BorrowedSocket(descriptor)
        self._screen = screen

    def address(self) -> Address:
        return Address.from_peer(self._socket.peer(), self._screen)

    def catch_up(self) -> None:
        """Wait, within bounds, until the server has done all that the program has asked."""
        if not self._socket.is_open() or (request := self._ask_if_behind()) is None:
            return
        deadline = time.monotonic() + PATIENCE
        while not self._is_answered(request, give_up=time.monotonic() > deadline):
            self._socket.wait(_GLANCE)

    @abstractmethod
    def _ask_if_behind(self) -> Any:
        """Begin a round trip, unless the program has sent nothing since the last one."""

    @abstractmethod
    def _is_answered(self, request: Any, give_up: bool) -> bool: ...


class PythonClient(Client):
    """A connection of python-xlib."""

    def __init__(self, display: Any) -> None:
        super().__init__(display.socket.fileno(), display.default_screen)
        self._display = display
        self._serial = None
        # Its locks are dummies unless Xlib.threaded came first, and then one thread must do.
        has_locks = isinstance(display.send_recv_lock, type(threading.Lock()))
        self._only_thread = None if has_locks else threading.get_ident()

    def _ask_if_behind(self) -> Any:
        from Xlib.protocol.request import GetInputFocus

        display = self._display
        may_touch = self._only_thread in (None, threading.get_ident()) and not display.socket_error
        if not may_touch or display.request_serial == self._serial:
            return None
        request = GetInputFocus(display, defer=True)
        self._serial = display.request_serial
        return request

    def _is_answered(self, request: Any, give_up: bool) -> bool:
        from Xlib.error import ConnectionClosedError

        try:
            self._display.flush()
            self._display.pending_events()
        except ConnectionClosedError:
            return True
        return give_up or request._data is not None


class XcbClient(Client):
    """A connection of XCB, or the one beneath Xlib.

    XCB is safe from any thread, and never calls Xlib's error handlers, which end the program.
    """

    def __init__(self, connection: int, screen: int) -> None:
        self._xcb = _library("libxcb.so.1")
        super().__init__(self._xcb.xcb_get_file_descriptor(connection), screen)
        self._connection = connection
        self._sequence = -1

    def _ask_if_behind(self) -> int | None:
        # A request that does nothing reveals whether any other came since our last one.
        expected = self._sequence + 1
        self._sequence = self._xcb.xcb_no_operation(self._connection).sequence
        if self._sequence == expected:
            return None
        self._sequence = sequence = self._xcb.xcb_get_input_focus(self._connection).sequence
        self._xcb.xcb_flush(self._connection)
        return int(sequence)

    def _is_answered(self, request: int, give_up: bool) -> bool:
        reply = _ffi().new("void *[1]")
        if self._xcb.xcb_poll_for_reply(self._connection, request, reply, _ffi().NULL):
            self._xcb.free(reply[0])
            return True
        if give_up:
            self._xcb.xcb_discard_reply(self._connection, request)
        return give_up


def is_display(native: Any) -> bool:
    if isinstance(native, int):
        return is_xlib(native) or _is_xcb(native)
    return python_connection(native) is not None and not hasattr(native, "id")


def client_of(native_display: Any) -> Client:
    if not isinstance(native_display, int):
        return PythonClient(python_connection(native_display))
    if not is_xlib(native_display):
        return XcbClient(native_display, 0)
    connection = _library("libX11-xcb.so.1").XGetXCBConnection(native_display)
    return XcbClient(connection, _library("libX11.so.6").XDefaultScreen(native_display))


def python_connection(native: Any) -> Any:
    """Give the connection behind a python-xlib display, window or pixmap."""
    module = sys.modules.get("Xlib.protocol.display")
    connection = getattr(native, "display", None)
    return connection if module and isinstance(connection, module.Display) else None


def is_xlib(address: Any) -> bool:
    """Xlib.h lays a Display out as two pointers, two ints and the protocol's major version."""
    return isinstance(address, int) and peek_integer(address + 2 * _WORD + 8, 4) == _X_PROTOCOL


def _is_xcb(address: int) -> bool:
    """An xcb_connection_t begins with an error flag and a pointer to the server's greeting."""
    setup = peek_integer(address + _WORD, _WORD) or 0
    is_greeting = peek_integer(setup, 1) == 1 and peek_integer(setup + 2, 2) == _X_PROTOCOL
    return is_greeting and peek_integer(address, 4) == 0


@cache
def _library(name: str) -> Any:
    return _ffi().dlopen(name)


@cache
def _ffi() -> Any:
    from cffi import FFI

    ffi = FFI()
    ffi.cdef("""
        typedef struct { unsigned sequence; } cookie;
        uintptr_t XGetXCBConnection(uintptr_t display);
        int XDefaultScreen(uintptr_t display);
        int xcb_get_file_descriptor(uintptr_t connection);
        cookie xcb_no_operation(uintptr_t connection);
        cookie xcb_get_input_focus(uintptr_t connection);
        int xcb_flush(uintptr_t connection);
        int xcb_poll_for_reply(uintptr_t connection, unsigned request, void **reply, void **error);
        void xcb_discard_reply(uintptr_t connection, unsigned request);
        void free(void *memory);
    """)
    return ffi
