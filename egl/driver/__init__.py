"""The driver seam, and the one driver behind it: the system's, used off screen."""

import threading

from egl.driver.seam import ContextRequest, DeviceDetails, Driver, Layout, Storage

__all__ = [
    "ContextRequest",
    "DeviceDetails",
    "Driver",
    "Layout",
    "Storage",
    "call",
    "function_address",
    "is_loaded",
    "list_devices",
    "loading",
    "open_driver",
]

loading = threading.RLock()
# Drivers stay open. The system's EGL has one display per device for the whole process, and to
# terminate it would pull it from under other libraries.
_drivers: dict[int | None, Driver] = {}


def open_driver(device: int | None) -> Driver:
    """Give the driver for a device of `list_devices`, or for the system's own choice."""
    from egl.driver.host import HostDriver

    with loading:
        if device not in _drivers:
            _drivers[device] = HostDriver(device)
        return _drivers[device]


def is_loaded() -> bool:
    """Say whether a context was ever made. A driver's threads start then, and a fork lacks them."""
    return any(each.has_made_context for each in _drivers.values())


def list_devices() -> list[DeviceDetails]:
    from egl.driver.devices import describe_devices

    return describe_devices()


def call(name: str, *arguments: int) -> None:
    """Call a GL function in the current context, whoever made that."""
    from egl.driver.library import host

    getattr(host(), name)(*arguments)


def function_address(name: str) -> int:
    """Look up a GL function. The address serves every context."""
    from egl.driver.library import host

    return host().address(name)
