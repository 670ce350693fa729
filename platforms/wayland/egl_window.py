"""Native windows. A wl_surface has no size of its own, so EGL takes a surface and a size."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

from egl import BadAlloc, BadMatch, BadNativeWindow, BadParameter
from egl.platform import Size, ffi, peek_integer
from egl_platforms.wayland.library import WORD, address_of, proxy_address

_WL_EGL_WINDOW_VERSION = 3
# After its version, the structure has six ints and then four pointers.
_WIDTH, _HEIGHT, _DX, _DY, _ATTACHED_WIDTH, _ATTACHED_HEIGHT = range(6)
_DRIVER_PRIVATE, _RESIZE_CALLBACK, _DESTROY_CALLBACK, _SURFACE = range(4)
_POINTERS_OFFSET = WORD + 6 * 4


class EglWindow:
    """A pywayland surface with a size: what `wl_egl_window` is to a C program."""

    _announces_resizes = True

    def __init__(self, surface: Any, width: int, height: int) -> None:
        self.surface = surface
        self.attached_size: Size = (0, 0)
        self._on_resize: Callable[[], None] | None = None
        self.resize(width, height)

    @property
    def size(self) -> Size:
        return self._size

    def resize(self, width: int, height: int) -> None:
        """Take a new size: for the next frame. One that has begun keeps its own."""
        if not all(isinstance(side, Integral) and side > 0 for side in (width, height)):
            raise BadParameter(f"a window cannot be {width}x{height}; use whole sides from 1 up.")
        self._size = int(width), int(height)
        self._announce_size()

    def _announce_size(self) -> None:
        if (notify := self._on_resize) is not None:
            notify()

    # The rest is for the drawable.

    def _claim(self, on_resize: Callable[[], None]) -> int:
        """Give the surface's address, and report resizes until `_release`."""
        if (address := proxy_address(self.surface, "wl_surface")) is None:
            raise BadNativeWindow("the window has no live wl_surface; make it with one.")
        if self._on_resize is not None:
            raise BadAlloc("the window has a surface on another display; destroy that first.")
        self._on_resize = on_resize
        return address

    def _release(self) -> None:
        self._on_resize = None

    def _is_alive(self) -> bool:
        return not getattr(self.surface, "destroyed", False)

    def _refresh(self) -> None:
        """Hear from whoever decides the size."""

    def _request_size(self, size: Size) -> None:
        raise BadMatch("on Wayland, only the program or its compositor can resize a window.")

    def _attaching(self, size: Size) -> tuple[int, int]:
        """A buffer of this size is about to be committed. Give how far the surface moves."""
        self.attached_size = size
        return 0, 0


class CEglWindow(EglWindow):
    """A C program's `struct wl_egl_window`, as wayland-egl-backend.h lays it out."""

    def __init__(self, address: int) -> None:
        last_field = address + _POINTERS_OFFSET + _SURFACE * WORD
        is_window = peek_integer(address, WORD) == _WL_EGL_WINDOW_VERSION
        if not (is_window and peek_integer(last_field, WORD)):
            raise BadNativeWindow(f"{address:#x} is no wl_egl_window; use wl_egl_window_create.")
        self._address = int(address)
        self._numbers = ffi.cast("int *", address + WORD)
        self._pointers = ffi.cast("uintptr_t *", address + _POINTERS_OFFSET)
        super().__init__(self._pointers[_SURFACE], self._numbers[_WIDTH], self._numbers[_HEIGHT])

    def _claim(self, on_resize: Callable[[], None]) -> int:
        if self._pointers[_DRIVER_PRIVATE]:
            raise BadAlloc("the window has a surface on another display; destroy that first.")
        surface = super()._claim(on_resize)
        _claimed[self._address] = self
        self._set_callbacks(self._address, _resize_callback, _destroy_callback)
        return surface

    def _release(self) -> None:
        super()._release()
        if self._is_alive():
            self._set_callbacks(0, ffi.NULL, ffi.NULL)
            del _claimed[self._address]

    def _is_alive(self) -> bool:
        return _claimed.get(self._address) is self

    def _attaching(self, size: Size) -> tuple[int, int]:
        if not self._is_alive():
            return 0, 0
        numbers = self._numbers
        numbers[_ATTACHED_WIDTH], numbers[_ATTACHED_HEIGHT] = size
        if size != self._size:
            return 0, 0  # The move belongs with the first frame of the new size.
        move, numbers[_DX], numbers[_DY] = (numbers[_DX], numbers[_DY]), 0, 0
        return move

    def _set_callbacks(self, private: int, on_resize: Any, on_destroy: Any) -> None:
        self._pointers[_DRIVER_PRIVATE] = private
        self._pointers[_RESIZE_CALLBACK] = address_of(on_resize)
        self._pointers[_DESTROY_CALLBACK] = address_of(on_destroy)


_claimed: dict[int, CEglWindow] = {}


def _resized(address: int, private: int) -> None:
    window = _claimed[private]
    window.resize(window._numbers[_WIDTH], window._numbers[_HEIGHT])


def _destroyed(private: int) -> None:
    del _claimed[private]


def _stay_silent(*exception: object) -> None:
    """These calls have no way to report failure. It shows at the next swap."""


_resize_callback = ffi.callback("void(uintptr_t, uintptr_t)", _resized, onerror=_stay_silent)
_destroy_callback = ffi.callback("void(uintptr_t)", _destroyed, onerror=_stay_silent)
