"""The host driver: contexts and pbuffers of the system's EGL, which never meets a window."""

from collections.abc import Mapping, Sequence

from egl.driver import devices, textures
from egl.driver.contexts import create_context
from egl.driver.layouts import configs_by_layout
from egl.driver.library import attribute_list, ffi, host, take_text, text
from egl.driver.pbuffers import Pbuffers
from egl.driver.seam import ContextRequest, Driver, Layout, Storage
from egl.errors import BadAlloc, BadAttribute, BadMatch, BadParameter
from egl.limits import MAX_SIDE
from egl.pixels import ABGR8888, Buffer, Rect, Size
from egl.tokens import *


class HostDriver(Driver):
    def __init__(self, device: int | None) -> None:
        self._egl = host()
        self._display = display = devices.open_display(device)
        self._configs = configs_by_layout(display)
        self.layouts = list(self._configs)
        self.device = devices.device_of(display)
        self.features = frozenset(text(self._egl.eglQueryString(display, EGL_EXTENSIONS)).split())
        self._pbuffers = Pbuffers(display, self.features, self._configs)
        self.renderer = self._pbuffers.renderer
        self.max_side = min(MAX_SIDE, self._pbuffers.max_side)
        try:
            self.destroy_storage(self.create_storage(self.layouts[0], (1, 1), srgb=True))
        except (BadMatch, BadAttribute):  # Mesa 25.0 lists the extension, and has it for windows.
            self.features -= {"EGL_KHR_gl_colorspace"}

    def identity(self) -> tuple[str, str]:
        name = text(self._egl.eglGetDisplayDriverName(self._display))
        return name, take_text(self._egl.eglGetDisplayDriverConfig(self._display))

    def create_context(
        self, request: ContextRequest, layout: Layout | None, share: int | None
    ) -> int:
        config = EGL_NO_CONFIG_KHR if layout is None else self._configs[layout]
        return create_context(self._display, self.features, request, config, share or 0)

    def destroy_context(self, context: int) -> None:
        self._egl.eglDestroyContext(self._display, context)

    def create_storage(self, layout: Layout, size: Size, srgb: bool) -> Storage:
        return self._pbuffers.create(layout, size, srgb)

    def destroy_storage(self, storage: Storage) -> None:
        self._pbuffers.destroy(storage)

    def bind(
        self, context: int | None, draw: Storage | None = None, read: Storage | None = None
    ) -> None:
        if self._egl.eglGetCurrentContext():
            self._egl.finish(self._egl.eglGetCurrentDisplay())
        surfaces = (draw.handle, read.handle) if context and draw and read else (0, 0)
        if not self._egl.eglMakeCurrent(self._display, *surfaces, context or 0):
            raise self._egl.failure("to bind the context", "release any GLX context first")

    def flush(self) -> None:
        if fence := self._egl.start_work(self._display):
            self.destroy_fence(fence)

    def finish(self) -> None:
        self._egl.finish(self._display)

    def set_viewport(self, size: Size) -> None:
        self._egl.glViewport(0, 0, *size)
        self._egl.glScissor(0, 0, *size)

    def read(
        self, storage: Storage, buffer: Buffer, area: Sequence[Rect], opaque: bool = False
    ) -> None:
        with self._pbuffers.mover(storage) as mover:
            mover.reader.read(storage, buffer, area, opaque)

    def write(self, storage: Storage, buffer: Buffer) -> None:
        with self._pbuffers.mover(storage) as mover:
            mover.writer.write(storage, buffer)
            mover.finish()

    def spoil_ancillary_buffers(self, storage: Storage) -> None:
        with self._pbuffers.mover(storage) as mover:
            mover.writer.spoil_ancillary_buffers()
            mover.finish()

    def bound_texture(self) -> int:
        return textures.bound()

    def fill_texture(
        self, name: int, levels: Sequence[Storage], alpha: bool, may_generate: bool
    ) -> None:
        buffers = [Buffer(level.size, ABGR8888) for level in levels]
        for level, buffer in zip(levels, buffers, strict=True):
            self.read(level, buffer, [Rect(0, 0, *level.size)])
        textures.fill(name, buffers, alpha, may_generate)

    def empty_texture(self, name: int) -> None:
        textures.empty(name)

    def texture_has_size(self, name: int, size: Size) -> bool:
        return textures.has_size(name, size)

    def create_fence(self) -> int:
        if fence := self._egl.eglCreateSyncKHR(self._display, EGL_SYNC_FENCE, ffi.NULL):
            return int(fence)
        raise self._egl.failure("a fence", "use a context with GL_OES_EGL_sync or GL_ARB_sync")

    def wait_for_fence(self, fence: int, seconds: float) -> bool:
        outcome = self._egl.eglClientWaitSyncKHR(self._display, fence, 0, int(seconds * 1e9))
        if outcome == EGL_FALSE:
            raise self._egl.failure("to wait for a fence", "make a new one")
        return bool(outcome == EGL_CONDITION_SATISFIED)

    def queue_wait_for_fence(self, fence: int) -> None:
        if "EGL_KHR_wait_sync" not in self.features:
            raise BadMatch("the GL driver cannot wait for fences; use eglClientWaitSync.")
        if not self._egl.eglWaitSyncKHR(self._display, fence, 0):
            raise self._egl.failure("to wait in this context", "use eglClientWaitSync")

    def destroy_fence(self, fence: int) -> None:
        self._egl.eglDestroySyncKHR(self._display, fence)

    def create_image(
        self, context: int, target: int, name: int, attributes: Mapping[int, int]
    ) -> int:
        listed = attribute_list(attributes)
        if image := self._egl.eglCreateImageKHR(self._display, context, target, name, listed):
            return int(image)
        error = self._egl.failure(
            f"an image of GL object {name}",
            "pass a complete texture of that target and a level that it has, or a renderbuffer "
            "without multisampling",
        )
        # Mesa 22 reports a renderbuffer that does not exist as a lack of memory.
        raise BadParameter(error.message) if isinstance(error, BadAlloc) else error

    def use_image(self, function: str, target: int, image: int, attribute_list: int) -> None:
        getattr(self._egl, function)(target, image, attribute_list)

    def destroy_image(self, image: int) -> None:
        self._egl.eglDestroyImageKHR(self._display, image)
