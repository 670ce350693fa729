"""What one screen of an X server offers: formats, visuals and extensions."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from egl import BadAttribute, BadNativePixmap, BadNativeWindow
from egl.platform import PixelFormat, Visual
from egl_platforms.x11 import protocol
from egl_platforms.x11.connections.base import Connection, RequestError, ServerError
from egl_platforms.x11.connections.handles import xid_of

_EXTENSIONS = (b"MIT-SHM", b"Present", b"Generic Event Extension")
_BadNative = type[BadNativeWindow | BadNativePixmap]


class Screen:
    def __init__(self, connection: Connection, number: int) -> None:
        setup = connection.setup
        if not 0 <= number < len(setup.roots):
            raise BadAttribute(
                f"{connection.server} has no screen {number}; "
                f"use one from 0 to {len(setup.roots) - 1}."
            )
        self.info = setup.roots[number]
        self.root = xid_of(self.info.root)  # In python-xlib's setup it is an object.
        self._pixmap_formats = {each.depth: each for each in setup.pixmap_formats}
        self._visuals = {
            visual.visual_id: (depth.depth, visual)
            for depth in self.info.allowed_depths
            for visual in depth.visuals
        }
        self._is_little_endian = setup.image_byte_order == protocol.LSB_FIRST
        queries = [connection.request(protocol.query_extension(name)) for name in _EXTENSIONS]
        self.shm_opcode, self.present_opcode, self.generic_event_opcode = (
            protocol.opcode_of(connection.reply(pending)) for pending in queries
        )
        self.has_present = bool(self.present_opcode and self.generic_event_opcode)

    @cached_property
    def visuals(self) -> list[Visual]:
        """The first TrueColor visual of each format, beginning with the root window's."""
        # Servers list hundreds, which differ only in what GLX makes of them.
        first_ids: dict[tuple[int, ...], int] = {}
        for id in (self.info.root_visual, *self._visuals):
            depth, visual = self._visuals[id]
            if visual.visual_class == protocol.TRUE_COLOR:
                masks = visual.red_mask, visual.green_mask, visual.blue_mask
                first_ids.setdefault((depth, *masks), id)
        return [self._describe(id) for id in first_ids.values()]

    def has_visual(self, visual_id: int) -> bool:
        return visual_id in self._visuals

    def has_depth(self, depth: int) -> bool:
        return depth in self._pixmap_formats

    def depth_of(self, visual_id: int) -> int:
        return self._visuals[visual_id][0]

    def format_of(self, visual_id: int) -> PixelFormat:
        depth, visual = self._visuals[visual_id]
        masks = visual.red_mask, visual.green_mask, visual.blue_mask
        # X11 has no alpha mask. By convention it is what the depth has beyond the colours.
        alpha_mask = (1 << depth) - 1 & ~sum(masks) if any(masks) else 0
        bits = self._pixmap_formats[depth].bits_per_pixel
        return PixelFormat(bits, *masks, alpha_mask, "little" if self._is_little_endian else "big")

    def pixmap_format(self, depth: int) -> PixelFormat:
        """A pixmap has only a depth, so it is taken to be like the first visual of that depth."""
        formats = (each.format for each in self.visuals if self.depth_of(each.id) == depth)
        return next(formats, PixelFormat(self._pixmap_formats[depth].bits_per_pixel, 0, 0, 0))

    def stride(self, depth: int, width: int) -> int:
        format = self._pixmap_formats[depth]
        bits = width * format.bits_per_pixel
        return (bits + -bits % format.scanline_pad) // 8

    def _describe(self, visual_id: int) -> Visual:
        format = self.format_of(visual_id)
        ignores_alpha = not format.alpha_mask and format.bits_per_pixel >= 24
        return Visual(format, visual_id, protocol.TRUE_COLOR, ignores_alpha)


def egl_error(kind: _BadNative, id: int, cause: ServerError) -> Exception:
    """Say in EGL's terms why a window or pixmap cannot be reached."""
    noun = "window" if kind is BadNativeWindow else "pixmap"
    if isinstance(cause, RequestError):
        return kind(f"{id:#x} is no {noun}, or was destroyed; make a new one and a new surface.")
    return kind(f"{cause}; {cause.fix}.")


@contextmanager
def egl_errors(kind: _BadNative, id: int) -> Iterator[None]:
    try:
        yield
    except ServerError as cause:
        raise egl_error(kind, id, cause) from None
