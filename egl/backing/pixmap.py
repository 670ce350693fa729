"""Behind a pixmap surface, where GL and native drawing take turns (3.5.4, 3.8).

The driver cannot draw into a native pixmap, so there are two copies. A third, from when they
last agreed, shows which pixels GL has drawn since. Only those are written to the pixmap, and so
native drawing is never wiped out.
"""

from contextlib import suppress
from typing import Any

from egl.backing.base import Backing
from egl.base.c_link import Watch
from egl.base.errors import BadMatch, BadNativePixmap, Error
from egl.base.pixels import Buffer, colour_name, copy_changes
from egl.platform import Pixmap
from egl.rules.attributes import Attributes
from egl.state import ConfigState, this_thread
from egl.tokens import *


class PixmapBacking(Backing):
    noun = "pixmap surface"
    type_bit = EGL_PIXMAP_BIT
    buffer_in_use = EGL_SINGLE_BUFFER
    watches = (Watch.FLUSHES,)
    is_on_platform = True

    _agreed: Buffer

    def __init__(self, config: ConfigState, native: Any, pixmap: Pixmap, given: Attributes) -> None:
        super().__init__(config, given, {})
        self.attributes[EGL_RENDER_BUFFER] = EGL_SINGLE_BUFFER
        if not config.fits(pixmap.format):
            raise BadMatch(
                f"the pixmap is {colour_name(pixmap.format.sizes)}, which {config} cannot draw "
                "to. Choose a config with EGL_MATCH_NATIVE_PIXMAP."
            )
        self._identity = self.display.identify_unused(native)
        self._pixmap: Pixmap | None = pixmap
        self.size = pixmap.size
        self.storage = self._allocate(self.size)
        try:
            self._load(pixmap)
        except BaseException:
            self.free()
            raise
        self.display.by_native[self._identity] = self

    def flush_to_native(self) -> None:
        with self._native_lock:
            if self._pixmap is None:
                return
            drawn = self.read(self._pixmap.create_buffer())
            if bytes(drawn.memory) != bytes(self._agreed.memory):
                merged = self._pixmap.read()
                copy_changes(self._agreed, drawn, merged)
                self._pixmap.write(merged)
                self._agreed = drawn

    def wait_native(self) -> None:
        with self._native_lock:
            if self._pixmap is None:
                raise BadNativePixmap(f"{self} was destroyed; make another surface current.")
            self.flush_to_native()
            self._load(self._pixmap)

    # Taking in native drawing too keeps GL from mistaking a later pixel for an unchanged one.
    wait_client = prepare_for_binding = wait_native

    def detach(self) -> None:
        with self._native_lock:
            if self.owner is this_thread():
                with suppress(Error):
                    self.flush_to_native()
            self._pixmap = None
            del self.display.by_native[self._identity]

    def _load(self, pixmap: Pixmap) -> None:
        self.write(pixmap.read())
        self._agreed = self.read(pixmap.create_buffer())
