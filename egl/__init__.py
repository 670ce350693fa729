"""EGL as Python objects. Start with `Display`; `egl.api` has the same under the spec's names."""

from egl import observer as _observer
from egl.abi import entry as _entry
from egl.config import Config
from egl.context import Context, current_context, release_current, wait_client, wait_native
from egl.device import Device, devices
from egl.display import Display
from egl.errors import (
    BadAccess,
    BadAlloc,
    BadAttribute,
    BadConfig,
    BadContext,
    BadCurrentSurface,
    BadDevice,
    BadDisplay,
    BadMatch,
    BadNativePixmap,
    BadNativeWindow,
    BadParameter,
    BadSurface,
    ContextLost,
    Error,
    NotInitialized,
)
from egl.image import Image
from egl.platform import Closed, KeyPressed, Resized
from egl.plugins import platform_names
from egl.surface import PbufferSurface, PixmapSurface, Surface, WindowSurface
from egl.sync import Fence, ReusableSync, Sync
from egl.window import Window

__version__ = "0.1.0"

__all__ = [
    "BadAccess",
    "BadAlloc",
    "BadAttribute",
    "BadConfig",
    "BadContext",
    "BadCurrentSurface",
    "BadDevice",
    "BadDisplay",
    "BadMatch",
    "BadNativePixmap",
    "BadNativeWindow",
    "BadParameter",
    "BadSurface",
    "Closed",
    "Config",
    "Context",
    "ContextLost",
    "Device",
    "Display",
    "Error",
    "Fence",
    "Image",
    "KeyPressed",
    "NotInitialized",
    "PbufferSurface",
    "PixmapSurface",
    "Resized",
    "ReusableSync",
    "Surface",
    "Sync",
    "Window",
    "WindowSurface",
    "current_context",
    "devices",
    "platform_names",
    "release_current",
    "wait_client",
    "wait_native",
]

_entry.offer_to_serve()
_observer.attach_from_environment()
