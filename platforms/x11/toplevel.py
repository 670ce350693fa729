"""A simple X11 window, with the properties that window managers look for (ICCCM, EWMH)."""

from collections import deque
from contextlib import suppress
from functools import cache

from Xlib import X, Xatom

from egl import BadNativeWindow
from egl.platform import Closed, Event, KeyPressed, Resized, Size, Toplevel, Visual
from egl_platforms.x11 import protocol
from egl_platforms.x11.connection import ServerError
from egl_platforms.x11.screen import Screen, reaching

_EVENTS = X.ExposureMask | X.StructureNotifyMask | X.KeyPressMask
_MOST_UNREAD_EVENTS = 1024
_LONGEST_WAIT_FOR_MAPPING = 1.0


class X11Toplevel(Toplevel):
    def __init__(self, screen: Screen, size: Size, visual: Visual, title: str) -> None:
        self._connection = connection = screen.connection
        self.native = self._id = connection.new_id()
        self._colormap = connection.new_id()
        self._reported_size = size
        self._packets: deque[bytes] = deque(maxlen=_MOST_UNREAD_EVENTS)
        self._is_visible = False
        connection.listeners[self._id] = [self._hear]
        try:
            with reaching(BadNativeWindow, self._id):
                self._create(screen, size, visual)
                self._introduce(title)
                connection.check(protocol.encode("MapWindow", window=self._id))
                # A window manager maps in its own time, and frames sent before that are lost.
                connection.wait(lambda: self._is_visible, _LONGEST_WAIT_FOR_MAPPING)
        except BaseException:
            self.close()
            raise

    def size(self) -> Size:
        with reaching(BadNativeWindow, self._id):
            geometry = self._connection.call("GetGeometry", drawable=self._id)
        return geometry.width, geometry.height

    def events(self) -> list[Event]:
        with reaching(BadNativeWindow, self._id):
            self._connection.receive()
            packets = [self._packets.popleft() for _ in range(len(self._packets))]
            return [event for event in map(self._translate, packets) if event is not None]

    def resize(self, size: Size) -> None:
        with reaching(BadNativeWindow, self._id):
            self._connection.check(protocol.resize_window(self._id, size))

    def close(self) -> None:
        connection = self._connection
        connection.listeners.pop(self._id, None)
        connection.free(self._id, protocol.encode("DestroyWindow", window=self._id))
        connection.free(self._colormap, protocol.encode("FreeColormap", cmap=self._colormap))

    def _create(self, screen: Screen, size: Size, visual: Visual) -> None:
        root = screen.info.root
        colormap = protocol.encode(
            "CreateColormap", alloc=X.AllocNone, mid=self._colormap, window=root, visual=visual.id
        )
        self._connection.send(colormap)
        window = protocol.encode(
            "CreateWindow",
            depth=screen.depth_of(visual.id),
            wid=self._id,
            parent=root,
            x=0,
            y=0,
            width=size[0],
            height=size[1],
            border_width=0,
            window_class=X.InputOutput,
            visual=visual.id,
            attrs={
                "border_pixel": 0,
                "bit_gravity": X.NorthWestGravity,
                "event_mask": _EVENTS,
                "colormap": self._colormap,
            },
        )
        self._connection.check(window)

    def _introduce(self, title: str) -> None:
        self._delete_window = self._atom("WM_DELETE_WINDOW")
        properties = [
            (Xatom.WM_NAME, Xatom.STRING, (8, title.encode("latin-1", "replace"))),
            (self._atom("_NET_WM_NAME"), self._atom("UTF8_STRING"), (8, title.encode())),
            (Xatom.WM_CLASS, Xatom.STRING, (8, b"pyegl\0pyegl\0")),
            (self._atom("WM_PROTOCOLS"), Xatom.ATOM, (32, [self._delete_window])),
        ]
        for name, kind, data in properties:
            fields = {"window": self._id, "property": name, "type": kind, "data": data}
            self._connection.send(
                protocol.encode("ChangeProperty", mode=X.PropModeReplace, **fields)
            )

    def _atom(self, name: str) -> int:
        return int(self._connection.call("InternAtom", name=name, only_if_exists=False).atom)

    def _hear(self, packet: bytes) -> None:
        if packet[0] & 0x7F == X.Expose:
            self._is_visible = True
        elif packet[0] != protocol.GENERIC_EVENT:
            self._packets.append(packet)

    def _translate(self, packet: bytes) -> Event | None:
        event = protocol.decode_event(packet)
        match packet[0] & 0x7F:
            case X.DestroyNotify:
                return Closed()
            case X.ClientMessage if event.data[1][0] == self._delete_window:
                return Closed()
            case X.ConfigureNotify if (event.width, event.height) != self._reported_size:
                self._reported_size = event.width, event.height
                return Resized(*self._reported_size)
            case X.KeyPress:
                return KeyPressed(self._key_name(event.detail))
        return None

    def _key_name(self, keycode: int) -> str:
        keysym = 0
        with suppress(ServerError):
            mapping = self._connection.call("GetKeyboardMapping", first_keycode=keycode, count=1)
            keysym = mapping.keysyms[0][0]
        return _keysym_names().get(keysym, hex(keysym))


@cache
def _keysym_names() -> dict[int, str]:
    from Xlib import XK

    keysyms = reversed([item for item in vars(XK).items() if item[0].startswith("XK_")])
    return {keysym: name.removeprefix("XK_") for name, keysym in keysyms}
