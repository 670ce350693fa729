"""Injects input and faults between two frames, through the probe or through the server."""

from collections.abc import Callable
from contextlib import suppress

from egl_tools.failure import Failure
from egl_tools.input.seat import BadInput, NotReady, Seat, device_for
from egl_tools.servers import Server
from egl_tools.supervisor.faults import SETTLED, Action, FrameFault, due
from egl_tools.supervisor.libraries import LibraryLog
from egl_tools.supervisor.swap import Swap
from egl_tools.supervisor.timeouts import with_timeout

MOST_DELAYED_FRAMES = 30
_QT = ("libQt5WaylandClient", "libQt6WaylandClient")


class Injector:
    """Serves the watched window. Methods raise OSError if the program has died in its swap."""

    libraries: LibraryLog

    def __init__(self, server: Server | None, on_fire: Callable[[str], object]) -> None:
        """`on_fire` hears of each pending fault as it fires."""
        self.pending: list[FrameFault] = []
        self.unfinished: list[tuple[FrameFault, int]] = []
        """The holds and drags that are under way, each with the frames that it has lasted."""
        self.delay = 0
        """For how many frames the pending input has waited for the window."""
        self._is_heard: dict[str, bool] = {}
        """For each device that has had input, whether the program had asked for it by then."""
        self._awaited: str | None = None
        """The device whose input waits for the program to ask for it."""
        self._server, self._on_fire = server, on_fire
        self._sway = server if server is not None and server.devices is not None else None
        self._seat: Seat | None = None
        self._fired: list[str] = []
        self._lost: list[str] = []

    def after_frame(self, swap: Swap) -> None:
        self.go_on(swap)
        while faults := due(self.pending, swap.frame):
            try:
                self.fire_pending(faults[0], swap)
            except NotReady:
                self.delay += 1
                if self.delay > MOST_DELAYED_FRAMES:
                    raise
                # All input waits, so that its order and its spacing stay.
                self.pending = [
                    each._replace(at=each.at + 1) if each.is_input and each.at != SETTLED else each
                    for each in self.pending
                ]

    def fire_pending(self, fault: FrameFault, swap: Swap) -> None:
        self.fire(fault, swap)
        self.pending.remove(fault)
        self._on_fire(fault.text)

    def fire(self, fault: FrameFault, swap: Swap) -> None:
        """`swap` is the window's latest. Raises NotReady if a later frame may do."""
        width, height = swap.size
        if any(x >= width or y >= height for x, y in fault.points):
            raise BadInput(
                f"{fault.text} lies outside the window, which is {width}x{height}; "
                "X and Y count from 0 at its top left."
            )
        self._perform(fault, 0, swap)
        self._fired.append(fault.text)

    def go_on(self, swap: Swap) -> None:
        """Take each hold and drag one frame further."""
        unfinished, self.unfinished = self.unfinished, []
        for fault, frames in unfinished:
            self._perform(fault, frames + 1, swap)

    def unfired(self, frames: int) -> list[FrameFault]:
        """Leave out input whose frame came, and that waited for a program which takes none."""
        last = frames + self.delay if self._unheard_devices() else 0
        return [each for each in self.pending if not (each.is_input and 0 < each.at <= last)]

    def unheard(self) -> list[str]:
        """Give a sentence for each reason why the program may have missed something."""
        return [f"{each} went to a throwaway window; give it later." for each in self._lost] + [
            f"the program had not asked for the {device}, so it may have missed that input."
            for device in self._unheard_devices()
        ]

    def leave_throwaway(self) -> None:
        """Serve the window that takes its place."""
        self.close()
        self._seat, self._is_heard, self._lost = None, {}, self._fired.copy()

    def close(self) -> None:
        if self._seat is not None:
            with suppress(Failure):
                with_timeout(self._seat.close)

    def _unheard_devices(self) -> list[str]:
        return [
            device
            for device in ("keyboard", "pointer")
            if device == self._awaited or not self._is_heard.get(device, True)
        ]

    def _perform(self, fault: FrameFault, frames: int, swap: Swap) -> None:
        platform = swap.window.platform
        resizes_from_outside = {"x11": not swap.is_held, "wayland": self._sway}.get(platform)
        try:
            for action in fault.actions_after(frames):
                if fault.is_input or (action[0] == "resize" and resizes_from_outside):
                    self._through_the_server(action, swap)
                elif swap.is_held:
                    swap.request(action)
                else:
                    raise Failure("the program is not in a swap; schedule it with @1.")
        except Failure as reason:
            message = f"{platform} cannot do {fault.text}: {reason}"
            if platform == "wayland" and fault.action[0] == "resize" and not self._sway:
                message += " With --server sway, the compositor can."
            raise type(reason)(message) from None
        if frames < fault.frames:
            self.unfinished.append((fault, frames))

    def _through_the_server(self, action: Action, swap: Swap) -> None:
        if swap.is_held and swap.window.platform == "wayland":
            swap.request(["synchronize"])  # It is the first frame that makes a window appear.
        seat = self._seat = self._seat or with_timeout(lambda: self._make_seat(swap))
        if (device := device_for(action)) and device not in self._is_heard:
            self._check_listening(seat, device, swap)
        with_timeout(lambda: seat.perform(action, swap.size))
        if swap.is_held:  # Toolkits leave their socket unread while their queue has older events.
            swap.request(["read-events"])

    def _check_listening(self, seat: Seat, device: str, swap: Swap) -> None:
        """A program that has just begun, and has asked for no input yet, gets time to do so."""
        devices, self._awaited = with_timeout(seat.wanted_devices), None
        if swap.window.platform == "x11":
            # The server does not tell what other clients have selected through XInput 2.
            if device not in devices and self._uses("libXi.so", "libxcb-xinput.so"):
                devices.add(device)
        elif device == "keyboard" and swap.is_held and swap.frame == 1 and self._uses(*_QT):
            raise NotReady("Qt drops keys until a round trip after its window has the focus.")
        if devices == {"seat"} and swap.is_held and swap.frame < MOST_DELAYED_FRAMES:
            self._awaited = device
            raise NotReady(f"the program has not asked for the {device}.")
        self._is_heard[device] = device in devices

    def _uses(self, *libraries: str) -> bool:
        self.libraries.sample(interval=0)
        return self.libraries.has(*libraries)

    def _make_seat(self, swap: Swap) -> Seat:
        if swap.window.platform == "x11":
            from egl_tools.input.x11 import X11Seat

            return X11Seat(swap.x11_variables, int(swap.window.handle))
        if swap.window.platform == "wayland" and self._sway:
            from egl_tools.input.sway import SwaySeat

            return SwaySeat(self._sway, swap.window.pid, swap.size)
        raise Failure("there is no keyboard or pointer for it; use --server xvfb or sway.")
