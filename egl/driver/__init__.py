"""The driver interface, and the one driver behind it: the system's, used off screen."""

import threading

from egl.driver.host.contexts import has_made_context as has_made_context
from egl.driver.host.current import sees_gl_calls as sees_gl_calls
from egl.driver.host.devices import list_devices as list_devices
from egl.driver.host.driver import HostDriver
from egl.driver.host.library import host
from egl.driver.interface import *

loading = threading.RLock()
# Drivers stay open. The system's EGL has one display per device for the whole process, and to
# terminate it would pull it from under other libraries.
_drivers: dict[int | None, Driver] = {}


def open_driver(device: int | None) -> Driver:
    """Give the driver for a device of `list_devices`, or for the system's own choice."""
    with loading:
        if device not in _drivers:
            _drivers[device] = HostDriver(device)
        return _drivers[device]


def call(name: str, *arguments: int) -> None:
    """Call a GL function in the current context, whoever made that."""
    getattr(host(), name)(*arguments)


def function_address(name: str) -> int:
    """Look up a GL function. The address serves every context."""
    return host().find(name)
