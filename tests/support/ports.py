"""Ports for the kit to check, and a way to install them."""

from importlib import import_module

from egl.platform import PixelFormat, Toplevel, Visual
from egl_platforms.headless import HeadlessPlatform
from support import ROOT, framebuffer
from support.bugs import BUGS

for module in ("drawables", "fatal", "natives", "pictures", "platforms"):
    import_module(f"support.bugs.{module}")
globals().update({name: bug.port for name, bug in BUGS.items()})  # For entry points to name.


def install(folder, rig="egl_tools.rigs.headless:HeadlessRig", **platforms):
    """Give environment variables under which these platforms are installed, with a rig each."""
    (metadata := folder / "ports-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: ports\nVersion: 1\n")
    lines = ["[egl.platforms]", *(f"{name} = {value}" for name, value in platforms.items())]
    lines += ["[egl.rigs]", *(f"{name} = {rig}" for name in platforms)]
    (metadata / "entry_points.txt").write_text("\n".join(lines))
    return {"PYTHONPATH": f"{folder}:{ROOT / 'tests'}"}


def install_framebuffers(folder):
    """Install the framebuffer port as "sound", and each of its bugs under its own name."""
    broken = {name: f"support.ports:{name}" for name in BUGS}
    sound = {"sound": "support.framebuffer:Platform", "one_size": "support.ports:OneSize"}
    return install(folder, "support.framebuffer:FramebufferRig", **sound, **broken)


class OneSize(framebuffer.Platform):
    """Correct, with a small screen that cannot be resized."""

    class Toplevel(framebuffer.Toplevel):
        resize = Toplevel.resize

    def open_window(self, size, visual, title):
        return super().open_window((32, 16), visual, title)


class Exotic(HeadlessPlatform):
    """Correct, with formats that GL cannot read directly."""

    def visuals(self):
        return [
            Visual(PixelFormat(32, 0xFF0000, 0xFF00, 0xFF, byte_order="big")),
            Visual(PixelFormat(24, 0xFF0000, 0xFF00, 0xFF), id=1),
            Visual(PixelFormat(16, 0x1F, 0x7E0, 0xF800, byte_order="big")),
        ]
