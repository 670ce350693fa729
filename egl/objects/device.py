"""Devices: the renderers that the GL driver offers (EGL_EXT_device_base)."""

from contextlib import suppress
from functools import cache

from egl import driver
from egl.base.errors import BadDevice, NotInitialized
from egl.objects.resource import Named
from egl.state import implements
from egl.state.handles import State


class DeviceState(State):
    noun = "device"
    invalid = BadDevice

    def __init__(self, index: int | None, details: driver.DeviceDetails) -> None:
        super().__init__()
        self.index = index
        self.extensions, self.strings = details


class Device(Named[DeviceState]):
    """A GPU or a software renderer. Pass one to `Display` to draw with it."""

    def __init__(self, index: int | None, details: driver.DeviceDetails) -> None:
        self.extensions = details.extensions
        super().__init__(DeviceState(index, details))

    @property
    def renderer(self) -> str:
        """The device's GL_RENDERER."""
        return driver.open_driver(self._state.index).renderer


@cache
def _devices() -> tuple[Device, ...]:
    listed = tuple(Device(index, details) for index, details in enumerate(driver.list_devices()))
    if not listed:
        with suppress(NotInitialized):
            driver.open_driver(None)
            return (_unlisted_device(),)
    return listed


@cache
def _unlisted_device() -> Device:
    """Stand for the renderer of a driver that names none, since every display has a device."""
    return Device(None, driver.DeviceDetails((), {}))


def device_of(opened: driver.Driver) -> Device:
    with driver.loading:
        return _unlisted_device() if opened.device is None else _devices()[opened.device]


@implements("eglQueryDevicesEXT")
def devices() -> tuple[Device, ...]:
    """List the devices of this machine."""
    with driver.loading:
        return _devices()
