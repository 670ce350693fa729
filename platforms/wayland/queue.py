"""A private event queue, on which every wait has a limit. One thread uses it at a time."""

import os
import time
from collections.abc import Callable
from threading import get_ident
from typing import Any

from egl import BadNativeWindow
from egl.platform import PATIENCE, BorrowedSocket
from egl_platforms.wayland.library import interface
from egl_platforms.wayland.proxy import Proxy, deferred_exceptions


class Queue:
    def __init__(self, library: Any, display: int, socket: BorrowedSocket) -> None:
        self.library = library
        self.socket = socket
        self.proxies: dict[Proxy, None] = {}
        self._display = display
        self.require_connection()
        self._queue = library.wl_display_create_queue(display)
        self.display = self.wrap(display, "wl_display")

    def new_queue(self) -> "Queue":
        return Queue(self.library, self._display, self.socket)

    def wrap(self, address: int, interface_name: str) -> Proxy:
        """Wrap another queue's object, so that what we create from it reports to this queue."""
        library = self.library
        wrapper = library.wl_proxy_create_wrapper(address)
        version = library.wl_proxy_get_version(address)
        proxy = Proxy(self, wrapper, interface(library, interface_name), version, is_wrapper=True)
        library.wl_proxy_set_queue(wrapper, self._queue)
        return proxy

    def flush(self) -> None:
        if self.socket.is_open():
            self.library.wl_display_flush(self._display)

    def flush_or_fail(self) -> None:
        """Send what the socket will take. The caller has just seen that it is open."""
        if self.library.wl_display_flush(self._display) < 0:
            self.poll()  # Only reading makes libwayland report a dead socket.

    def poll(self) -> None:
        """Dispatch what has arrived, without waiting."""
        self.require_connection()
        self.wait(lambda: False, 0)

    def wait(self, is_done: Callable[[], bool], seconds: float) -> bool:
        """Dispatch our events until `is_done`. The program's events stay on its own queues."""
        library, display = self.library, self._display
        deadline = time.monotonic() + seconds
        has_read = False
        while True:
            self._dispatch()
            if is_done():
                return True
            if (left := deadline - time.monotonic()) <= 0 and has_read:
                return False
            if library.wl_display_prepare_read_queue(display, self._queue) != 0:
                continue
            is_readable = False
            try:
                is_full = library.wl_display_flush(display) < 0
                is_readable = self.socket.wait(left, writing=is_full)
            finally:
                if is_readable:
                    library.wl_display_read_events(display)
                else:
                    library.wl_display_cancel_read(display)
            has_read = True

    def round_trip(self) -> None:
        self.require_connection()
        done: list[int] = []
        callback = self.display.create("sync", done=done.append)
        try:
            if not self.wait(lambda: bool(done), PATIENCE):
                raise BadNativeWindow(
                    f"the compositor has not answered for {PATIENCE:g} s; try again once it runs."
                )
        finally:
            callback.destroy()

    def require_connection(self) -> None:
        if not self.socket.is_open():
            raise BadNativeWindow("the wl_display was disconnected; terminate EGL before that.")
        if error := self.library.wl_display_get_error(self._display):
            raise BadNativeWindow(
                f"the compositor is gone ({os.strerror(error)}); once it is back, terminate the "
                "display and initialise it again."
            )

    def close(self) -> None:
        for proxy in reversed(list(self.proxies)):
            proxy.destroy()
        del self.display  # A cycle would leave both to the garbage collector.
        self.flush()
        if self.socket.is_open():
            self.library.wl_event_queue_destroy(self._queue)

    def _dispatch(self) -> None:
        failed = self.library.wl_display_dispatch_queue_pending(self._display, self._queue) < 0
        if deferred_exceptions and get_ident() in deferred_exceptions:
            raise deferred_exceptions.pop(get_ident())
        if failed:
            self.require_connection()
