"""Storage: pbuffers of the system's EGL, and the movers that reach their pixels."""

import mmap
from collections.abc import Mapping

from egl.driver import raw_view
from egl.driver.contexts import create_context
from egl.driver.gl import GL_MAX_TEXTURE_SIZE, GL_RENDERER
from egl.driver.library import attribute_list, host, text
from egl.driver.mover import Mover
from egl.driver.seam import ContextRequest, Layout, Storage
from egl.pixels import XRGB8888, Buffer, Rect, Size
from egl.tokens import *


class Pbuffers:
    def __init__(
        self, display: int, features: frozenset[str], configs: Mapping[Layout, int]
    ) -> None:
        self._egl = host()
        self._display = display
        self._features = features
        self._configs = configs
        self._idle_movers: dict[int, list[Mover]] = {}
        self._first_mover = EGL_NO_CONTEXT
        self._views_work: dict[tuple[int, ...], bool] = {}
        self._may_view = features >= raw_view.EGL_EXTENSIONS_NEEDED
        self._mover_request = ContextRequest(EGL_OPENGL_ES_API, (3, 0), no_error=self._may_view)

        probe = self._create(next(iter(configs)), (1, 1))
        with self.mover(probe) as mover:
            self.renderer = text(self._egl.glGetString(GL_RENDERER))
            self.max_side = self._egl.integer(GL_MAX_TEXTURE_SIZE)
            self._may_view &= mover.extensions >= raw_view.GL_EXTENSIONS_NEEDED
            self._may_view &= self.renderer.startswith("llvmpipe")
        self.destroy(probe)

    def create(self, layout: Layout, size: Size, srgb: bool) -> Storage:
        is_plain = layout.colour[:3] == (8, 8, 8) and not (layout.samples or srgb)
        return self._create(layout, size, srgb, with_view=is_plain and self._has_views(layout))

    def destroy(self, storage: Storage) -> None:
        if storage.view:
            with self.mover(storage):
                raw_view.destroy(storage.view)
        self._egl.eglDestroySurface(self._display, storage.handle)

    def mover(self, storage: Storage) -> Mover:
        """Take an idle mover, or make one. There are as many as threads ever posted at once."""
        fits_all = "EGL_KHR_no_config_context" in self._features
        config = EGL_NO_CONFIG_KHR if fits_all else self._configs[storage.layout]
        idle = self._idle_movers.setdefault(config, [])
        try:
            mover = idle.pop()
        except IndexError:
            # They share their textures, among which are the raw views.
            request, share = self._mover_request, self._first_mover
            context = create_context(self._display, self._features, request, config, share)
            self._first_mover = share or context
            mover = Mover(self._display, context, idle)
        return mover.on(storage)

    def _create(
        self, layout: Layout, size: Size, srgb: bool = False, with_view: bool = False
    ) -> Storage:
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
            with self.mover(storage) as mover:
                mover.finish()
                view = with_view and raw_view.create(self._display, mover.context, handle)
                return storage._replace(view=view)
        except BaseException:
            self.destroy(storage)
            raise

    def _has_views(self, layout: Layout) -> bool:
        if layout.colour not in self._views_work:
            self._views_work[layout.colour] = self._may_view and self._try_view(layout)
        return self._views_work[layout.colour]

    def _try_view(self, layout: Layout) -> bool:
        """Put a picture in through a view, and see whether both ways of reading give it back."""
        size = (9, 7)
        picture = Buffer(size, XRGB8888, memory=bytearray(range(9 * 7 * 4)))
        storage = self._create(layout, size, with_view=True)
        try:
            if not storage.view:
                return False
            with self.mover(storage):
                raw_view.overwrite(storage.view, picture)
            for way in (storage, storage._replace(view=None)):
                with self.mover(way) as mover:
                    mover.reader.read(
                        way, copy := Buffer(size, XRGB8888), [Rect(0, 0, *size)], False
                    )
                if any(copy.memory[byte::4] != picture.memory[byte::4] for byte in range(3)):
                    return False
            return True
        finally:
            self.destroy(storage)
