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
    """Give an initialised display on that device, or on the system's own choice.

    The device platform is used wherever it can be. On the surfaceless platform of Mesa 25,
    multisampled pbuffers have no colour buffer.
    """
    handles = _device_handles()
    if device is not None:
        handles = [handles[device]]
    elif len(handles) > 1 and (chosen := device_of(_surfaceless())) is not None:
        handles.insert(0, handles.pop(chosen))  # That platform heeds DRI_PRIME and its like.
    displays = (_initialized(EGL_PLATFORM_DEVICE_EXT, handle) for handle in handles)
    if display := next(filter(None, displays), 0) or (device is None and _surfaceless()):
        return display
    raise NotInitialized(
        f"there is no GL driver: {host().path} starts neither a device nor its surfaceless "
        f"platform. Install Mesa (on Debian: {PACKAGES})."
    )


def device_of(display: int) -> int | None:
    handles, answer = _device_handles(), ffi.new("intptr_t*")
    if handles and host().eglQueryDisplayAttribEXT(display, EGL_DEVICE_EXT, answer):
        return handles.index(answer[0]) if answer[0] in handles else None
    return None


def describe_devices() -> list[DeviceDetails]:
    return [_describe(handle) for handle in _device_handles()]


def _surfaceless() -> int:
    is_offered = "EGL_MESA_platform_surfaceless" in _client_extensions()
    return _initialized(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY) if is_offered else 0


def _initialized(platform: int, native: int) -> int:
    display = int(host().eglGetPlatformDisplayEXT(platform, native, ffi.NULL))
    return display if display and host().eglInitialize(display, ffi.NULL, ffi.NULL) else 0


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
