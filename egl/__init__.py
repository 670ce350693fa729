"""EGL as Python objects. Start with `Display`; `egl.api` has the same under the spec's names."""

from egl import observer as _observer
from egl.abi import entry as _entry
from egl.base import names as _names
from egl.base.errors import (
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
from egl.objects.config import Config
from egl.objects.context import Context, current_context, release_current, wait_client, wait_native
from egl.objects.device import Device, devices
from egl.objects.display import Display
from egl.objects.image import Image
from egl.objects.surfaces.base import Surface
from egl.objects.surfaces.pbuffer import PbufferSurface
from egl.objects.surfaces.pixmap import PixmapSurface
from egl.objects.surfaces.window import WindowSurface
from egl.objects.sync import Fence, ReusableSync, Sync
from egl.objects.window import Window
from egl.platform import Closed, KeyPressed, Resized
from egl.state.plugins import platform_names

__version__ = _names.VERSION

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
