"""eglGetProcAddress (3.10), and the few GL functions that have to pass through EGL."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from egl import driver
from egl.api.c_calls import callback_for
from egl.api.command import Command, command, commands
from egl.api.kinds import *
from egl.base import c_link
from egl.base.c_library import ffi
from egl.base.errors import BadParameter, Error, NotInitialized
from egl.objects.image import ImageState
from egl.state import find, is_forked, this_thread
from egl.state.vector_context import load_driver


@command
def eglGetProcAddress(name: Text) -> GivesAddress:
    if isinstance(name, bytes):
        name = name.decode(errors="replace")
    if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
        return 0
    # The library's exports save the caller's state, and keep GL calls out of Python.
    runtime = c_link.runtime
    if runtime is None and name in commands:
        return int(ffi.cast("uintptr_t", callback_for(commands[name])))
    if name.startswith("vg") and not ((address := openvg_address(name)) and runtime):
        return address
    if not name.startswith("gl"):
        return 0 if runtime is None else int(runtime.pyegl_export(name.encode()))
    with suppress(NotInitialized):
        address = driver.function_address(name)
        return int(runtime.pyegl_hook(name.encode(), address)) if runtime and address else address
    return 0


def openvg_address(name: str) -> int:
    """Give the C callback of an OpenVG command, or 0."""
    with suppress(BadParameter, KeyError):
        openvg = load_driver()
        return openvg.address_of(openvg.commands[name])
    return 0


class GlFunction(Command):
    """A GL function has no part in EGL's error state, nor in its traces. It is given its name."""

    def __init__(self, name: str, function: Callable[..., None], target: str) -> None:
        super().__init__(function, name)
        self.target = target
        """Its `enum target` in egl/abi/c/runtime.h."""

    def run(self, arguments: Any, pointer_error: Error | None = None) -> None:
        if not is_forked():
            with suppress(Error):
                self.function(self.name, *arguments)


def _flush(name: str) -> Nothing:
    driver.call(name)
    if (binding := this_thread().gl) is not None:
        binding.flush_to_native()


def _use_image(name: str, target: Enum, image: Handle) -> Nothing:
    _use_image_storage(name, target, image, 0)


def _use_image_storage(name: str, target: Enum, image: Handle, attributes: Handle) -> Nothing:
    """The program has our handle, and the driver needs its own."""
    with suppress(Error):
        find(ImageState, image).use(name, target, attributes)
        return
    driver.call(name, target, 0, attributes)  # It answers a null image with a GL error.


GlFunction("glFlush", _flush, "FLUSH")
GlFunction("glFinish", _flush, "FLUSH")
GlFunction("glEGLImageTargetTexture2DOES", _use_image, "IMAGE")
GlFunction("glEGLImageTargetRenderbufferStorageOES", _use_image, "IMAGE")
GlFunction("glEGLImageTargetTexStorageEXT", _use_image_storage, "IMAGE")
GlFunction("glEGLImageTargetTextureStorageEXT", _use_image_storage, "IMAGE")
