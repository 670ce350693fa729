"""The X11 platform: from native handles to the objects that serve them."""

import errno
import struct
from typing import Any

from egl import BadAttribute, BadNativePixmap, BadNativeWindow, NotInitialized
from egl.platform import PixelFormat, Platform, Reference, Size, Visual, peek_integer
from egl_platforms.x11 import clients
from egl_platforms.x11.address import Address
from egl_platforms.x11.connection import Connection, Refused, ServerError
from egl_platforms.x11.drawable import X11Drawable
from egl_platforms.x11.pixmap import X11Pixmap
from egl_platforms.x11.screen import Screen
from egl_platforms.x11.toplevel import X11Toplevel

_XIDS = range(1, 2**29)


class X11Platform(Platform):
    has_pixmaps = True

    @classmethod
    def claims(cls, native_display: Any) -> bool:
        return clients.is_display(native_display)

    def __init__(self, native_display: Any, screen: int | None) -> None:
        self._client = None
        # Xlib's Window is a long, and XCB's is 32 bits.
        self._xid_length = struct.calcsize("L") if clients.is_xlib(native_display) else 4
        address = Address.from_environment() if native_display is None else None
        try:
            if address is None:
                self._client = clients.client_of(native_display)
                address = self._client.address()
            connection = Connection(address)
            try:
                self._screen = Screen(connection, address.screen if screen is None else screen)
            except BaseException:
                connection.close()
                raise
        except BadAttribute as error:
            raise error if screen is not None else NotInitialized(error.message) from None
        except Refused as refusal:
            raise NotInitialized(
                f"X server {address} refused us ({refusal}). Set XAUTHORITY to a file that "
                "has its cookie."
            ) from None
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
        if isinstance(native, Reference):
            return peek_integer(native, self._xid_length) or 0
        xid = native.id if clients.python_connection(native) and hasattr(native, "id") else native
        return xid if isinstance(xid, int) else 0

    def attach(self, native_window: Any, format: PixelFormat) -> X11Drawable:
        if (xid := self.identify(native_window)) not in _XIDS:
            raise BadNativeWindow(f"{native_window!r} is no X11 window; pass one, or its XID.")
        return X11Drawable(self._screen, xid, self._owner_of(native_window, xid))

    def pixmap(self, native_pixmap: Any) -> X11Pixmap:
        if (xid := self.identify(native_pixmap)) not in _XIDS:
            raise BadNativePixmap(f"{native_pixmap!r} is no X11 pixmap; pass one, or its XID.")
        return X11Pixmap(self._screen, xid, self._owner_of(native_pixmap, xid))

    def open_window(self, size: Size, visual: Visual, title: str) -> X11Toplevel:
        return X11Toplevel(self._screen, size, visual, title)

    def dot_pitch(self) -> tuple[float, float] | None:
        info = self._screen.info
        if not (info.width_in_mms and info.height_in_mms):
            return None
        across = info.width_in_pixels / info.width_in_mms
        return across * 1000, info.height_in_pixels / info.height_in_mms * 1000

    def close(self) -> None:
        self._screen.connection.close()

    def _owner_of(self, native: Any, xid: int) -> clients.Client | None:
        if (connection := clients.python_connection(native)) is None:
            return None if self._screen.connection.owns(xid) else self._client
        return None if connection.socket_error else clients.PythonClient(connection)
