"""Behind a pixmap surface, where GL and native drawing take turns (3.5.4, 3.8)."""

from contextlib import suppress
from typing import Any

from egl.backing.base import Backing
from egl.backing.mirror import Mirror
from egl.base.errors import BadMatch, BadNativePixmap, Error
from egl.base.hook_flags import HookFlag
from egl.base.pixels import colour_name
from egl.platform import Pixmap
from egl.rules.attributes import Attributes
from egl.state import ConfigState, this_thread
from egl.tokens import *


class PixmapBacking(Backing):
    noun = "pixmap surface"
    type_bit = EGL_PIXMAP_BIT
    buffer_in_use = EGL_SINGLE_BUFFER
    watches = (HookFlag.FLUSHES,)
    is_on_platform = True

    def __init__(self, config: ConfigState, native: Any, pixmap: Pixmap, given: Attributes) -> None:
        super().__init__(config, given, {})
        self.attributes[EGL_RENDER_BUFFER] = EGL_SINGLE_BUFFER
        if not config.fits(pixmap.format):
            raise BadMatch(
                f"the pixmap is {colour_name(pixmap.format.sizes)}, which {config} cannot draw "
                "to. Choose a config with EGL_MATCH_NATIVE_PIXMAP."
            )
        self._identity = self.display.identify_unused(native)
        self.size = pixmap.size
        self.storage = self._allocate(self.size)
        try:
            self._mirror: Mirror | None = Mirror(pixmap, self.read, self.write)
        except BaseException:
            self.free()
            raise
        self.display.by_native[self._identity] = self

    def flush_to_native(self) -> None:
        with self._native_lock:
            if self._mirror is not None:
                self._mirror.flush_to_native()

    def wait_native(self) -> None:
        with self._native_lock:
            if self._mirror is None:
                raise BadNativePixmap(f"{self} was destroyed; make another surface current.")
            self._mirror.merge()

    # Taking in native drawing too keeps GL from mistaking a later pixel for an unchanged one.
    wait_client = prepare_for_binding = wait_native

    def detach(self) -> None:
        with self._native_lock:
            if self.owner is this_thread():
                with suppress(Error):
                    self.flush_to_native()
            self._mirror = None
            self.display.by_native.pop(self._identity, None)
