"""Finds the installed platforms, and picks the one that a display runs on."""

import os
from typing import Any

from egl.base import entry_points
from egl.base.errors import BadParameter, NotInitialized
from egl.platform import Platform

_GROUP = "egl.platforms"
_DEFAULT_ORDER = ("wayland", "x11", "headless")
# A program that asks for EGL_DEFAULT_DISPLAY may go on to pass an X window, which any connection
# can reach. A Wayland window exists only on its own connection, so its program must pass that.
_ORDER_FOR_NATIVE_WINDOWS = ("x11", "wayland", "headless")
# Mesa's names in EGL_PLATFORM, which many CI jobs already set.
_ALIASES = {"surfaceless": "headless", "device": "headless", "xcb": "x11"}


def platform_names() -> list[str]:
    """Name the installed platforms, whether or not they can connect."""
    installed = entry_points.installed(_GROUP)
    return [name for name in _DEFAULT_ORDER if name in installed] + sorted(
        installed.keys() - set(_DEFAULT_ORDER)
    )


def load(name: str) -> type[Platform]:
    entry = entry_points.installed(_GROUP).get(name)
    if entry is None:
        raise BadParameter(
            f"there is no platform {name!r}. Choose from {', '.join(platform_names())}, "
            "or install the package that provides it."
        )
    try:
        kind = entry_points.load(entry)
    except (Exception, SystemExit) as cause:
        raise NotInitialized(
            f"the {name} plugin ({entry}) failed to load: {cause!r}. Reinstall its package."
        ) from cause
    if not (isinstance(kind, type) and issubclass(kind, Platform)):
        raise NotInitialized(
            f"the {name} plugin ({entry}) is no subclass of egl.platform.Platform. "
            "Fix its entry point."
        )
    return kind


def claimant(native_display: Any) -> str | None:
    """Name the platform that a native display belongs to."""
    # Each platform that is asked must be loaded, so the likeliest comes first.
    desktop = "wayland" if "WAYLAND_DISPLAY" in os.environ else "x11"
    likeliest = os.environ.get("EGL_PLATFORM", desktop)
    for name in sorted(platform_names(), key=lambda name: name != likeliest):
        try:
            if load(name).claims(native_display):
                return name
        except Exception:
            continue  # A broken plugin reports itself when it is asked for by name.
    return None


def default_name() -> str | None:
    """Name the platform that EGL_DEFAULT_DISPLAY would get now, if there is one."""
    try:
        name, platform = _connect_to_first(_ORDER_FOR_NATIVE_WINDOWS, None)
    except NotInitialized:
        return None
    platform.close()
    return name


def connect(name: str | None, native_display: Any, screen: int | None) -> tuple[str, Platform]:
    """Connect to the named platform, or else to the default one."""
    if name is not None:
        return name, load(name)(native_display, screen)
    return _connect_to_first(_DEFAULT_ORDER, screen)


def _connect_to_first(order: tuple[str, ...], screen: int | None) -> tuple[str, Platform]:
    """EGL_PLATFORM overrules the order."""
    if wanted := os.environ.get("EGL_PLATFORM"):
        try:
            return connect(_ALIASES.get(wanted, wanted), None, screen)
        except BadParameter as error:
            raise NotInitialized(f"EGL_PLATFORM is set, but {error.message}") from None
    failures = []
    for candidate in order:
        try:
            return connect(candidate, None, screen)
        except (NotInitialized, BadParameter) as error:
            failures.append(f"{candidate}: {error.message}")
    raise NotInitialized("no platform connects. " + " ".join(failures))
