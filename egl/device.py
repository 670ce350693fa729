"""Devices: the renderers that the GL driver offers (EGL_EXT_device_base)."""

from functools import cache

from egl import driver
from egl.calls import implements
from egl.errors import BadDevice
from egl.resource import Named


class Device(Named):
    """A GPU or a software renderer. Pass one to `Display` to draw with it."""

    _noun = "device"
    _invalid = BadDevice

    def __init__(self, index: int, details: driver.DeviceDetails) -> None:
        super().__init__()
        self._index = index
        self._strings = details.strings
        self.extensions = details.extensions

    @property
    def renderer(self) -> str:
        """The device's GL_RENDERER."""
        return driver.open_driver(self._index).renderer


@cache
def _devices() -> tuple[Device, ...]:
    return tuple(Device(index, details) for index, details in enumerate(driver.list_devices()))


@implements("eglQueryDevicesEXT")
def devices() -> tuple[Device, ...]:
    """List the devices of this machine."""
    with driver.loading:
        return _devices()
