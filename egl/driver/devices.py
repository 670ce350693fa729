"""Opens the system's EGL on its surfaceless or device platform, and on no other."""

from egl.driver.library import ffi, host, text
from egl.driver.locate import PACKAGES
from egl.driver.seam import DeviceDetails
from egl.errors import NotInitialized
from egl.tokens import *

_MOST_DEVICES = 64
# The device extensions that are passed on, with the string that each adds.
_EXTENSIONS = {
    "EGL_EXT_device_drm": EGL_DRM_DEVICE_FILE_EXT,
    "EGL_EXT_device_drm_render_node": EGL_DRM_RENDER_NODE_FILE_EXT,
    "EGL_MESA_device_software": None,
}


def open_display(device: int | None) -> int:
    """Give an initialised display on that device, or on the first thing that works."""
    library = host()
    routes = [(EGL_PLATFORM_DEVICE_EXT, handle) for handle in _device_handles()]
    if device is not None:
        routes = [routes[device]]
    elif "EGL_MESA_platform_surfaceless" in _client_extensions():
        routes.insert(0, (EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY))
    for platform, native in routes:
        display = library.eglGetPlatformDisplayEXT(platform, native, ffi.NULL)
        if display and library.eglInitialize(display, ffi.NULL, ffi.NULL):
            return int(display)
    raise NotInitialized(
        f"there is no GL driver: {library.path} starts neither its surfaceless platform nor a "
        f"device. Install Mesa (on Debian: {PACKAGES})."
    )


def device_of(display: int) -> int | None:
    handles, answer = _device_handles(), ffi.new("intptr_t*")
    if handles and host().eglQueryDisplayAttribEXT(display, EGL_DEVICE_EXT, answer):
        return handles.index(answer[0]) if answer[0] in handles else None
    return None


def describe_devices() -> list[DeviceDetails]:
    return [_describe(handle) for handle in _device_handles()]


def _describe(handle: int) -> DeviceDetails:
    query = host().eglQueryDeviceStringEXT
    offered = tuple(
        each for each in text(query(handle, EGL_EXTENSIONS)).split() if each in _EXTENSIONS
    )
    names = filter(None, map(_EXTENSIONS.get, offered))
    return DeviceDetails(offered, {name: text(query(handle, name)) or None for name in names})


def _device_handles() -> list[int]:
    if "EGL_EXT_device_enumeration" not in _client_extensions():
        return []
    handles, count = ffi.new("uintptr_t[]", _MOST_DEVICES), ffi.new("int*")
    host().eglQueryDevicesEXT(_MOST_DEVICES, handles, count)
    return list(handles[0 : count[0]])


def _client_extensions() -> list[str]:
    return text(host().eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS)).split()
