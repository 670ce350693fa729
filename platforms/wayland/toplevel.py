"""Simple windows, by xdg-shell."""

import threading
from collections import deque

from egl import BadNativeWindow
from egl.platform import PATIENCE, Closed, Event, KeyPressed, Resized, Size, Toplevel
from egl_platforms.wayland.connection import Connection
from egl_platforms.wayland.egl_window import EglWindow
from egl_platforms.wayland.keyboard import Keyboard
from egl_platforms.wayland.library import unpack

_MOST_UNREAD_EVENTS = 1024
_MAXIMIZED, _FULLSCREEN = 1, 2


class Shell:
    """What a connection's windows share: the globals, and one queue under one lock."""

    def __init__(self, connection: Connection) -> None:
        self.lock = threading.RLock()
        self.queue = connection.queue
        self.inboxes: dict[int, deque[Event]] = {}
        self.compositor = connection.bind("wl_compositor", 4)
        self.wm_base = connection.bind("xdg_wm_base", 1, ping=self._answer_ping)
        if connection.count("wl_seat"):
            self._keyboard = Keyboard(connection, self._deliver_key)

    def poll(self) -> None:
        with self.lock:
            self.queue.poll()

    def _answer_ping(self, serial: int) -> None:
        self.wm_base.send("pong", serial)
        self.queue.flush()

    def _deliver_key(self, surface: int, name: str) -> None:
        if surface in self.inboxes:
            self.inboxes[surface].append(KeyPressed(name))


class ShellWindow(EglWindow):
    """A native window whose size the compositor has a say in."""

    _announces_resizes = False

    def __init__(self, shell: Shell, size: Size, title: str) -> None:
        self._shell = shell
        self.inbox: deque[Event] = deque(maxlen=_MOST_UNREAD_EVENTS)
        self._own_size = size
        self._proposed = (0, 0)
        self._is_dictated = False
        self._unanswered: deque[tuple[int, Size]] = deque(maxlen=_MOST_UNREAD_EVENTS)
        surface = shell.compositor.create("create_surface")
        super().__init__(surface.address, *size)
        shell.inboxes[surface.address] = self.inbox
        self._role = shell.wm_base.create(
            "get_xdg_surface", surface.address, configure=self._configure
        )
        toplevel = self._role.create(
            "get_toplevel", configure=self._propose, close=lambda: self.inbox.append(Closed())
        )
        self._proxies = (toplevel, self._role, surface)
        try:
            toplevel.send_text("set_title", title)
            toplevel.send_text("set_app_id", "pyegl")
            surface.send("commit")
            if not shell.queue.wait(lambda: bool(self._unanswered), PATIENCE):
                raise BadNativeWindow("the compositor does not answer; try again once it runs.")
        except BaseException:
            self.destroy()
            raise

    def choose_size(self, size: Size) -> None:
        """Take this size where the compositor leaves the choice to us."""
        with self._shell.lock:
            self._own_size = size
            if not self._is_dictated:
                self._size = size
                self._unanswered = deque(
                    ((serial, size) for serial, _ in self._unanswered), _MOST_UNREAD_EVENTS
                )

    def destroy(self) -> None:
        with self._shell.lock:
            del self._shell.inboxes[self.surface]
            for proxy in self._proxies:
                proxy.destroy()
            self._shell.queue.flush()

    def _propose(self, width: int, height: int, states: int) -> None:
        self._proposed = width, height
        self._is_dictated = _dictates_size(states)

    def _configure(self, serial: int) -> None:
        # A side of zero is ours to choose.
        self._size = self._proposed[0] or self._own_size[0], self._proposed[1] or self._own_size[1]
        self._unanswered.append((serial, self._size))

    def _refresh(self) -> None:
        self._shell.poll()

    def _request_size(self, size: Size) -> None:
        self.choose_size(size)

    def _attaching(self, size: Size) -> tuple[int, int]:
        # An acknowledgement promises that the next buffer fits, so it waits for one that does.
        with self._shell.lock:
            unanswered = self._unanswered
            fitting = [n for n, (_, wanted) in enumerate(unanswered) if wanted == size]
            if unanswered and (fitting or self.attached_size == (0, 0)):
                answered = [unanswered.popleft() for _ in range(max(fitting, default=0) + 1)]
                self._role.send("ack_configure", answered[-1][0])
        return super()._attaching(size)


class WaylandToplevel(Toplevel):
    def __init__(self, shell: Shell, size: Size, title: str) -> None:
        with shell.lock:
            shell.queue.require_connection()
            self.native = self._window = ShellWindow(shell, size, title)
        self._reported_size = size

    def size(self) -> Size:
        return self._window.size

    def events(self) -> list[Event]:
        window = self._window
        window._refresh()
        events = [window.inbox.popleft() for _ in range(len(window.inbox))]
        if (size := window.size) != self._reported_size:
            self._reported_size = size
            window._announce_size()
            events.append(Resized(*size))
        return events

    def resize(self, size: Size) -> None:
        self._window.choose_size(size)

    def close(self) -> None:
        self._window.destroy()


def _dictates_size(states: int) -> bool:
    """Say whether a wl_array of states has one in which another size is a protocol error."""
    length, _, items = unpack("NNP", states)
    return bool(length) and not {_MAXIMIZED, _FULLSCREEN}.isdisjoint(
        unpack(f"{length // 4}I", items)
    )
