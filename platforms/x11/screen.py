"""What one screen of an X server offers: formats, visuals and extensions."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from Xlib import X

from egl import BadAttribute, BadNativePixmap, BadNativeWindow
from egl.platform import PixelFormat, Visual
from egl_platforms.x11 import protocol
from egl_platforms.x11.connection import Connection, Refused, ServerError, Stalled


class Screen:
    def __init__(self, connection: Connection, number: int) -> None:
        setup = connection.setup
        if not 0 <= number < len(setup.roots):
            raise BadAttribute(
                f"X server {connection.address} has no screen {number}; "
                f"use one from 0 to {len(setup.roots) - 1}."
            )
        self.connection = connection
        self.info = setup.roots[number]
        self._layouts = {layout.depth: layout for layout in setup.pixmap_formats}
        self._visuals = {
            visual.visual_id: (depth.depth, visual)
            for depth in self.info.allowed_depths
            for visual in depth.visuals
        }
        # Descriptors cannot cross a network. Whether they cross a local proxy shows on first use.
        self.shm_opcode = None if connection.address.host else self._opcode("MIT-SHM")
        self.present_opcode = self._opcode("Present")
        if self.present_opcode is not None and (events := self._opcode("Generic Event Extension")):
            # Both extensions want to hear a client's version before they send it events.
            connection.send(*protocol.announce_versions(events, self.present_opcode))

    @cached_property
    def visuals(self) -> list[Visual]:
        """The first TrueColor visual of each format, beginning with the root window's."""
        found: dict[PixelFormat, Visual] = {}
        for id in (self.info.root_visual, *self._visuals):
            if self._visuals[id][1].visual_class == X.TrueColor:
                format = self.format_of(id)
                ignores_alpha = not format.alpha_mask and format.bits_per_pixel >= 24
                found.setdefault(format, Visual(format, id, X.TrueColor, ignores_alpha))
        return list(found.values())

    def has_visual(self, visual_id: int) -> bool:
        return visual_id in self._visuals

    def depth_of(self, visual_id: int) -> int:
        return int(self._visuals[visual_id][0])

    def format_of(self, visual_id: int) -> PixelFormat:
        depth, visual = self._visuals[visual_id]
        masks = visual.red_mask, visual.green_mask, visual.blue_mask
        # X11 has no alpha mask. By convention it is what the depth has beyond the colours.
        alpha_mask = (1 << depth) - 1 & ~sum(masks) if any(masks) else 0
        is_little = self.connection.setup.image_byte_order == X.LSBFirst
        bits = self._layouts[depth].bits_per_pixel
        return PixelFormat(bits, *masks, alpha_mask, "little" if is_little else "big")

    def pixmap_format(self, depth: int) -> PixelFormat:
        """A pixmap has only a depth, so it is taken to be like the first visual of that depth."""
        formats = (each.format for each in self.visuals if self.depth_of(each.id) == depth)
        return next(formats, PixelFormat(self._layouts[depth].bits_per_pixel, 0, 0, 0))

    def stride(self, depth: int, width: int) -> int:
        layout = self._layouts[depth]
        padding = layout.scanline_pad
        return int(-(-width * layout.bits_per_pixel // padding) * padding // 8)

    def _opcode(self, extension: str) -> int | None:
        reply: Any = self.connection.call("QueryExtension", name=extension)
        return int(reply.major_opcode) if reply.present else None


def lost(kind: type[BadNativeWindow | BadNativePixmap], id: int, cause: ServerError) -> Exception:
    """Say in EGL's terms why a window or pixmap cannot be reached."""
    noun = "window" if kind is BadNativeWindow else "pixmap"
    if isinstance(cause, Refused):
        return kind(f"{id:#x} is no {noun}, or was destroyed; make a new one and a new surface.")
    if isinstance(cause, Stalled):
        return kind(f"{cause}; try again once it runs.")
    return kind(f"{cause}; once it is back, terminate the display and initialise it again.")


@contextmanager
def reaching(kind: type[BadNativeWindow | BadNativePixmap], id: int) -> Iterator[None]:
    try:
        yield
    except ServerError as cause:
        raise lost(kind, id, cause) from None
