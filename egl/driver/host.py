"""The host driver: contexts and pbuffers of the system's EGL, which never meets a window."""

import mmap
from collections.abc import Mapping, Sequence

from egl.driver import devices, raw_view, textures
from egl.driver.gl import GL_MAX_TEXTURE_SIZE, GL_RENDERER
from egl.driver.library import attribute_list, ffi, host, take_text, text
from egl.driver.locate import PACKAGES
from egl.driver.mover import Mover
from egl.driver.seam import ContextRequest, Driver, Layout, Storage
from egl.errors import BadAlloc, BadAttribute, BadMatch, BadParameter, NotInitialized
from egl.limits import MAX_SIDE
from egl.pixels import ABGR8888, XRGB8888, Buffer, Rect, Size
from egl.tokens import *

_API_BITS = EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT
_MOST_CONFIGS = 4096
_RELEASE_BEHAVIOR, _RELEASE_BEHAVIOR_NONE = 0x2097, 0


class HostDriver(Driver):
    def __init__(self, device: int | None) -> None:
        self._egl = library = host()
        self._display = devices.open_display(device)
        self.device = devices.device_of(self._display)
        self.features = frozenset(
            text(library.eglQueryString(self._display, EGL_EXTENSIONS)).split()
        )
        self._configs = self._read_configs()
        self.layouts = sorted(self._configs, key=lambda each: (-sum(each.colour), each))
        if not self.layouts:
            raise NotInitialized(
                "the GL driver has no off-screen config for OpenGL ES 3. "
                f"Install Mesa (on Debian: {PACKAGES})."
            )
        self._idle_movers: dict[Layout | None, list[Mover]] = {}
        self._movers_fit_all = "EGL_KHR_no_config_context" in self.features
        may_view = self.features >= raw_view.EGL_EXTENSIONS_NEEDED
        self._mover_request = ContextRequest(EGL_OPENGL_ES_API, (3, 0), no_error=may_view)
        self._first_mover: int | None = None
        self._views_work: dict[tuple[int, ...], bool] = {}
        probe = self._create_storage(self.layouts[0], (1, 1), srgb=False, with_view=False)
        with self._mover(probe) as mover:
            may_view &= mover.extensions >= raw_view.GL_EXTENSIONS_NEEDED
            self.renderer = text(library.glGetString(GL_RENDERER))
            self.max_side = min(MAX_SIDE, library.integer(GL_MAX_TEXTURE_SIZE))
        self.destroy_storage(probe)
        if not self._stores_srgb():
            self.features -= {"EGL_KHR_gl_colorspace"}
        self._may_view = may_view and self.renderer.startswith("llvmpipe")

    def identity(self) -> tuple[str, str]:
        name = text(self._egl.eglGetDisplayDriverName(self._display))
        return name, take_text(self._egl.eglGetDisplayDriverConfig(self._display))

    def create_context(
        self, request: ContextRequest, layout: Layout | None, share: int | None
    ) -> int:
        egl = self._egl
        config = EGL_NO_CONFIG_KHR if layout is None else self._configs[layout]
        wanted = _context_attributes(request)
        if "EGL_KHR_context_flush_control" in self.features:
            # We finish before every switch, and the driver's own flush is dear: see `finish`.
            wanted[_RELEASE_BEHAVIOR] = _RELEASE_BEHAVIOR_NONE
        attributes = attribute_list(wanted)
        api = egl.eglQueryAPI()
        egl.eglBindAPI(request.api)
        try:
            if context := egl.eglCreateContext(self._display, config, share or 0, attributes):
                return int(context)
            error = egl.failure(f"an {request} context", "ask for a lower version or fewer options")
            if request.api == EGL_OPENGL_ES_API and request.version < (2, 0):
                # Its configs go on claiming ES 1, since eglChooseConfig asks for that by default.
                raise BadMatch(
                    "the GL driver has no such OpenGL ES 1 context, and Debian 13's has none at "
                    "all; set EGL_CONTEXT_CLIENT_VERSION to 2."
                )
            # The attributes are known to be well formed, so the driver only lacks what they ask.
            raise BadMatch(error.message) if isinstance(error, BadAttribute) else error
        finally:
            egl.eglBindAPI(api)

    def destroy_context(self, context: int) -> None:
        self._egl.eglDestroyContext(self._display, context)

    def create_storage(self, layout: Layout, size: Size, srgb: bool) -> Storage:
        is_plain = layout.colour[:3] == (8, 8, 8) and not (layout.samples or srgb)
        return self._create_storage(layout, size, srgb, is_plain and self._has_views(layout))

    def _create_storage(self, layout: Layout, size: Size, srgb: bool, with_view: bool) -> Storage:
        width, height = max(size[0], 1), max(size[1], 1)
        # Drivers allocate late, and some crash when that fails. Let the system refuse first.
        planes = (2 if layout.depth else 1) * max(layout.samples, 1) + (layout.samples > 0)
        mmap.mmap(-1, width * height * 4 * planes, mmap.MAP_PRIVATE).close()
        attributes = {EGL_WIDTH: width, EGL_HEIGHT: height}
        if with_view:
            attributes |= raw_view.pbuffer_attributes(has_alpha=layout.colour[3] > 0)
        if srgb:
            attributes[EGL_GL_COLORSPACE] = EGL_GL_COLORSPACE_SRGB
        handle = self._egl.eglCreatePbufferSurface(
            self._display, self._configs[layout], attribute_list(attributes)
        )
        if not handle:
            what = f"{width}x{height} {'sRGB ' if srgb else ''}storage of {layout}"
            raise self._egl.failure(what, "try a smaller size or another config")
        storage = Storage(handle, (width, height), layout)
        try:
            with self._mover(storage) as mover:
                mover.finish()
                view = with_view and raw_view.create(self._display, mover.context, handle)
                return storage._replace(view=view)
        except BaseException:
            self.destroy_storage(storage)
            raise

    def destroy_storage(self, storage: Storage) -> None:
        if storage.view:
            with self._mover(storage):
                raw_view.destroy(storage.view)
        self._egl.eglDestroySurface(self._display, storage.handle)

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
        with self._mover(storage) as mover:
            mover.reader.read(storage, buffer, area, opaque)

    def write(self, storage: Storage, buffer: Buffer) -> None:
        with self._mover(storage) as mover:
            mover.writer.write(storage, buffer)
            mover.finish()

    def spoil_ancillary_buffers(self, storage: Storage) -> None:
        with self._mover(storage) as mover:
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

    def _stores_srgb(self) -> bool:
        """Mesa 25.0 lists the extension, and has it for windows alone."""
        try:
            self.destroy_storage(self.create_storage(self.layouts[0], (1, 1), srgb=True))
        except (BadMatch, BadAttribute):
            return False
        return True

    def _has_views(self, layout: Layout) -> bool:
        if layout.colour not in self._views_work:
            self._views_work[layout.colour] = self._may_view and self._try_view(layout)
        return self._views_work[layout.colour]

    def _try_view(self, layout: Layout) -> bool:
        """Put a picture in through a view, and see whether both ways of reading give it back."""
        size = (9, 7)
        picture = Buffer(size, XRGB8888, memory=bytearray(range(9 * 7 * 4)))
        storage = self._create_storage(layout, size, srgb=False, with_view=True)
        try:
            if not storage.view:
                return False
            with self._mover(storage):
                raw_view.overwrite(storage.view, picture)
            for way in (storage, storage._replace(view=None)):
                self.read(way, copy := Buffer(size, XRGB8888), [Rect(0, 0, *size)])
                if any(copy.memory[byte::4] != picture.memory[byte::4] for byte in range(3)):
                    return False
            return True
        finally:
            self.destroy_storage(storage)

    def _mover(self, storage: Storage) -> Mover:
        """Take an idle mover, or make one. There are as many as threads ever posted at once."""
        layout = None if self._movers_fit_all else storage.layout
        idle = self._idle_movers.setdefault(layout, [])
        try:
            mover = idle.pop()
        except IndexError:
            # They share their textures, among which are the raw views.
            context = self.create_context(self._mover_request, layout, self._first_mover)
            self._first_mover = self._first_mover or context
            mover = Mover(self._display, context, idle)
        return mover.on(storage)

    def _read_configs(self) -> dict[Layout, int]:
        handles, value = ffi.new("uintptr_t[]", _MOST_CONFIGS), ffi.new("int*")
        self._egl.eglGetConfigs(self._display, handles, _MOST_CONFIGS, value)

        def get(handle: int, *names: int) -> tuple[int, ...]:
            query = self._egl.eglGetConfigAttrib
            return tuple(value[0] if query(self._display, handle, n, value) else 0 for n in names)

        configs: dict[Layout, int] = {}
        for handle in list(handles[0 : value[0]]):
            kinds, apis, conformant = get(
                handle, EGL_SURFACE_TYPE, EGL_RENDERABLE_TYPE, EGL_CONFORMANT
            )
            colour = get(handle, EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE)
            if kinds & EGL_PBUFFER_BIT and apis & EGL_OPENGL_ES3_BIT and max(colour) <= 8:
                depth, stencil, samples = get(handle, EGL_DEPTH_SIZE, EGL_STENCIL_SIZE, EGL_SAMPLES)
                apis, conformant = apis & _API_BITS, conformant & _API_BITS
                configs.setdefault(
                    Layout(colour, depth, stencil, samples, apis, conformant), handle
                )
        return configs


def _context_attributes(request: ContextRequest) -> dict[int, int]:
    """Spell a request with the extensions' tokens, which drivers of EGL 1.4 know too."""
    major, minor = request.version
    attributes = {EGL_CONTEXT_MAJOR_VERSION_KHR: major, EGL_CONTEXT_MINOR_VERSION_KHR: minor}
    flags = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR * request.debug
    if request.api == EGL_OPENGL_API:
        flags |= EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR * request.forward_compatible
        flags |= EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR * request.robust
        strategy = EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR
    else:
        attributes[EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT] = request.robust
        strategy = EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT
    attributes |= {
        EGL_CONTEXT_FLAGS_KHR: flags,
        EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR: request.profile,
        EGL_CONTEXT_OPENGL_NO_ERROR_KHR: request.no_error,
        strategy: EGL_LOSE_CONTEXT_ON_RESET * request.lose_on_reset,
    }
    return {name: value for name, value in attributes.items() if value}
