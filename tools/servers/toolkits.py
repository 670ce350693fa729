"""The environment that leads a program, whatever its toolkit, to one server and no other."""

from collections.abc import Mapping

# What would lead a program to some other server.
FOREIGN = (
    "DISPLAY",
    "XAUTHORITY",
    "WAYLAND_DISPLAY",
    "WAYLAND_SOCKET",
    "SWAYSOCK",
    "EGL_PLATFORM",
    "XDG_SESSION_TYPE",
)

# What each toolkit calls X11, and what it calls Wayland.
_BACKENDS = {
    "GDK_BACKEND": ("x11", "wayland"),
    "QT_QPA_PLATFORM": ("xcb", "wayland"),
    "SDL_VIDEODRIVER": ("x11", "wayland"),  # SDL 2
    "SDL_VIDEO_DRIVER": ("x11", "wayland"),  # SDL 3
    "GST_GL_WINDOW": ("x11", "wayland"),
    "MOZ_ENABLE_WAYLAND": ("0", "1"),
}


def steered(base: Mapping[str, str], server: Mapping[str, str]) -> dict[str, str]:
    """Give `base` with a server's variables, and with toolkits told to use that server.

    A desktop's own choice of backend would lead nowhere, so it goes. One that fits stays, as
    does QT_QPA_PLATFORM=wayland-egl.
    """
    variables = {name: base[name] for name in base if name not in FOREIGN} | dict(server)
    if "DISPLAY" in server or "WAYLAND_DISPLAY" in server:
        for name, backends in _BACKENDS.items():
            backend = backends["WAYLAND_DISPLAY" in server]
            if not variables.get(name, "").startswith(backend):
                variables[name] = backend
    return variables
