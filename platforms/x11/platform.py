"""The X11 platform: from native handles to the objects that serve them."""

import errno
from typing import Any

from egl import BadAttribute, BadNativePixmap, BadNativeWindow, NotInitialized
from egl.platform import PixelFormat, Platform, Size, Visual
from egl_platforms.x11 import protocol
from egl_platforms.x11.connections import handles
from egl_platforms.x11.connections.address import Address
from egl_platforms.x11.connections.base import Connection, Denied, ServerError
from egl_platforms.x11.connections.borrowed import Companion
from egl_platforms.x11.connections.own import OwnConnection
from egl_platforms.x11.connections.xcb import XcbConnection
from egl_platforms.x11.drawable import X11Drawable
from egl_platforms.x11.pixmap import X11Pixmap
from egl_platforms.x11.screen import Screen, reaching
from egl_platforms.x11.toplevel import X11Toplevel

_XIDS = range(1, 2**29)


class X11Platform(Platform):
    has_pixmaps = True

    @classmethod
    def claims(cls, native_display: Any) -> bool:
        return handles.is_display(native_display)

    def __init__(self, native_display: Any, screen: int | None) -> None:
        address = Address.from_environment() if native_display is None else None
        try:
            if address is None:
                self._connection, default_screen = self._borrow(native_display)
            else:
                self._connection, default_screen = OwnConnection(address), address.screen
            self._companion = Companion(self._connection)
            try:
                self._screen = Screen(
                    self._connection, default_screen if screen is None else screen
                )
            except BaseException:
                self.close()
                raise
        except BadAttribute as error:
            raise error if screen is not None else NotInitialized(error.message) from None
        except Denied as denial:
            raise NotInitialized(f"{denial}; {denial.fix}.") from None
        except (OSError, OverflowError, ServerError) as cause:
            if getattr(cause, "errno", None) in (errno.EMFILE, errno.ENFILE):
                raise
            reason = getattr(cause, "strerror", None) or cause
            raise NotInitialized(
                f"X server {address or 'of that display'} does not answer ({reason}). Start it "
                "(Debian's package xvfb has one), or set DISPLAY to one that runs."
            ) from None

    def visuals(self) -> list[Visual]:
        return self._screen.visuals

    def identify(self, native: Any) -> int:
        return handles.xid_of(native)

    def attach(self, native_window: Any, format: PixelFormat) -> X11Drawable:
        if (xid := self.identify(native_window)) not in _XIDS:
            raise BadNativeWindow(f"{native_window!r} is no X11 window; pass one, or its XID.")
        with reaching(BadNativeWindow, xid):
            connection = self._connection_for(native_window, xid)
        return X11Drawable(connection, self._companion, self._screen, xid)

    def pixmap(self, native_pixmap: Any) -> X11Pixmap:
        if (xid := self.identify(native_pixmap)) not in _XIDS:
            raise BadNativePixmap(f"{native_pixmap!r} is no X11 pixmap; pass one, or its XID.")
        with reaching(BadNativePixmap, xid):
            return X11Pixmap(self._connection_for(native_pixmap, xid), self._screen, xid)

    def open_window(self, size: Size, visual: Visual, title: str) -> X11Toplevel:
        try:
            return X11Toplevel(self._companion.get(), self._screen, size, visual, title)
        except ServerError as cause:
            raise BadNativeWindow(f"{cause}; {cause.fix}.") from None

    def dot_pitch(self) -> tuple[float, float] | None:
        info = self._screen.info
        if not (info.width_in_mms and info.height_in_mms):
            return None
        across = info.width_in_pixels / info.width_in_mms
        return across * 1000, info.height_in_pixels / info.height_in_mms * 1000

    def close(self) -> None:
        self._companion.close()
        self._connection.close()

    def _borrow(self, native_display: Any) -> tuple[Connection, int]:
        """Give the program's connection, and its default screen."""
        if isinstance(native_display, int):
            handle, screen = handles.xcb_connection(native_display)
            return XcbConnection(handle), screen
        from egl_platforms.x11.connections.python_xlib import PythonXlibConnection

        display = handles.python_connection(native_display)
        return PythonXlibConnection(display, lambda: self._companion.get()), display.default_screen

    def _connection_for(self, native: Any, xid: int) -> Connection:
        """Choose the connection on which a window or pixmap was most likely made."""
        if self._companion.owns(xid):
            return self._companion.get()
        if (display := handles.python_connection(native)) is None or display.socket_error:
            return self._connection
        from egl_platforms.x11.connections.python_xlib import PythonXlibConnection

        main = self._connection
        if (
            isinstance(main, PythonXlibConnection)
            and main.display is display
            and main.is_usable_here
        ):
            return main
        try:
            theirs = PythonXlibConnection(display, self._companion.get)
        except OSError:
            return main  # Its socket is closed.
        if theirs.peer != main.peer:  # It may be another server's, which this display must refuse.
            theirs.call(protocol.SYNC)
            main.call(protocol.get_geometry(xid))
        return theirs
