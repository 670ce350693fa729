"""Seeing what a program in another process has drawn."""

from support.desktops import x11_windows


def shown(rig, process):
    """Wait for the client to pause, and give its one window as the server shows it."""
    assert process.stdout.readline() == "ready\n", process.stderr.read()
    return rig.foreground() if hasattr(rig, "foreground") else rig.read_pixmap(x11_windows(rig)[-1])
