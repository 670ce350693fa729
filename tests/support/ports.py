"""Ports of the headless kind with one fault or quirk each, and a way to install them."""

import numpy

from egl.platform import Buffer, PixelFormat, Rect, Visual
from egl_platforms.headless import HeadlessPlatform
from egl_platforms.headless.window import HeadlessDrawable
from support import ROOT


def install(folder, **platforms):
    """Give environment variables under which these platforms are installed, with a rig each."""
    (metadata := folder / "ports-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: ports\nVersion: 1\n")
    lines = ["[egl.platforms]", *(f"{name} = {value}" for name, value in platforms.items())]
    lines += [
        "[egl.rigs]",
        *(f"{name} = egl_tools.rigs.headless:HeadlessRig" for name in platforms),
    ]
    (metadata / "entry_points.txt").write_text("\n".join(lines))
    return {"PYTHONPATH": f"{folder}:{ROOT / 'tests'}"}


def _port(drawable):
    return type(
        "Port", (HeadlessPlatform,), {"attach": lambda self, *args: _attach(self, drawable, *args)}
    )


def _attach(platform, drawable, window, format):
    HeadlessPlatform.attach(platform, window, format)
    return drawable(window, format)


def _rows(buffer):
    return numpy.frombuffer(buffer.memory, numpy.uint8).reshape(buffer.size[1], buffer.size[0], -1)


class _UpsideDown(HeadlessDrawable):
    def present(self, buffer, damage, interval):
        flipped = Buffer(
            buffer.size, buffer.format, memory=bytearray(_rows(buffer)[::-1].tobytes())
        )
        super().present(flipped, damage, interval)


class _Swapped(HeadlessDrawable):
    def present(self, buffer, damage, interval):
        format = buffer.format._replace(
            red_mask=buffer.format.blue_mask, blue_mask=buffer.format.red_mask
        )
        super().present(
            Buffer(buffer.size, format, memory=bytearray(buffer.memory)), damage, interval
        )


class _Deaf(HeadlessDrawable):
    def size(self):
        return vars(self).setdefault("first_size", super().size())


class _Hasty(HeadlessDrawable):
    def present(self, buffer, damage, interval):
        super().present(buffer, damage, interval)
        buffer.busy = False


class _MisplacedDamage(HeadlessDrawable):
    screen = None

    def present(self, buffer, damage, interval):
        if self.screen is None or self.screen.size != buffer.size:
            self.screen = Buffer(buffer.size, buffer.format)
        for rect in damage:
            x, y, width, height = Rect(rect.x, buffer.size[1] - rect.y - rect.height, *rect[2:])
            area = numpy.s_[y : y + height, x : x + width]
            _rows(self.screen)[area] = _rows(buffer)[area]
        super().present(
            Buffer(buffer.size, buffer.format, memory=bytearray(self.screen.memory)),
            damage,
            interval,
        )


UpsideDown, Swapped, Deaf, Hasty, MisplacedDamage = map(
    _port, (_UpsideDown, _Swapped, _Deaf, _Hasty, _MisplacedDamage)
)


class Exotic(HeadlessPlatform):
    """Correct, with formats that GL cannot read directly."""

    def visuals(self):
        return [
            Visual(PixelFormat(32, 0xFF0000, 0xFF00, 0xFF, byte_order="big")),
            Visual(PixelFormat(24, 0xFF0000, 0xFF00, 0xFF), id=1),
            Visual(PixelFormat(16, 0x1F, 0x7E0, 0xF800, byte_order="big")),
        ]
