"""eglGetProcAddress (3.10), and the few GL functions that have to pass through EGL."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from egl import driver
from egl.api.command import Command, command, commands
from egl.api.kinds import *
from egl.context import current_context
from egl.errors import Error, NotInitialized
from egl.fork import is_forked
from egl.image import Image
from egl.resource import find
from egl.thread import this_thread


@command
def eglGetProcAddress(name: Text) -> GivesAddress:
    if isinstance(name, bytes):
        name = name.decode(errors="replace")
    if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
        return 0
    if name in commands:
        from egl.api.c_calls import address_of

        return commands[name]._address or address_of(commands[name])
    with suppress(NotInitialized):
        return driver.function_address(name) if name.startswith("gl") else 0
    return 0


class GlFunction(Command):
    """A GL function has no part in EGL's error state, nor in its traces."""

    def _run(self, arguments: Any, refusal: Error | None = None) -> None:
        if not is_forked():
            with suppress(Error):
                self._function(*arguments)


def gl_function(function: Callable[..., None]) -> GlFunction:
    return GlFunction(function, function.__name__)


@gl_function
def glFlush() -> Nothing:
    driver.call("glFlush")
    _flush_to_native()


@gl_function
def glFinish() -> Nothing:
    driver.call("glFinish")
    _flush_to_native()


@gl_function
def glEGLImageTargetTexture2DOES(target: Enum, image: Handle) -> Nothing:
    _use_image("glEGLImageTargetTexture2DOES", target, image)


@gl_function
def glEGLImageTargetRenderbufferStorageOES(target: Enum, image: Handle) -> Nothing:
    _use_image("glEGLImageTargetRenderbufferStorageOES", target, image)


@gl_function
def glEGLImageTargetTexStorageEXT(target: Enum, image: Handle, attributes: Handle) -> Nothing:
    _use_image("glEGLImageTargetTexStorageEXT", target, image, attributes)


@gl_function
def glEGLImageTargetTextureStorageEXT(texture: Enum, image: Handle, attributes: Handle) -> Nothing:
    _use_image("glEGLImageTargetTextureStorageEXT", texture, image, attributes)


def _flush_to_native() -> None:
    if (binding := this_thread().current) is not None and binding.draw is not None:
        binding.draw._flush_to_native()


def _use_image(function: str, target: int, handle: int, attribute_list: int = 0) -> None:
    """The program has our handle, and the driver needs its own."""
    with suppress(Error):
        image, context = find(Image, handle), current_context()
        if context is not None and context.display is image.display:
            image._use(function, target, attribute_list)
            return
    driver.call(function, target, 0, attribute_list)  # It answers a null image with a GL error.
