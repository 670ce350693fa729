"""Behind a window surface: posting frames, and following the window's size (3.5.1, 3.9.1).

There is one rule for size. Between frames the surface takes its window's size whenever it is used.
A frame begins with the first drawing on the surface or with a query of its age, and keeps its size
until the swap. `FrameState` names the steps.

A single-buffered window has the same storage as any other. Its frames end at each flush as well.
GLX can also draw to the front of a double-buffered window, which is single-buffered for that time.
"""

from contextlib import nullcontext, suppress
from typing import Any

from egl.backing.base import Backing, Damage
from egl.backing.front_buffer import FrontBuffer
from egl.backing.swapchain import Swapchain
from egl.base.errors import BadAlloc, BadMatch, BadNativeWindow, Error
from egl.base.hook_flags import FrameState, HookFlag
from egl.base.pixels import Buffer, Rect, Size, colour_name, rgba_format
from egl.driver import Storage
from egl.platform import Drawable
from egl.rules.attributes import Attributes
from egl.rules.damage import from_program
from egl.rules.surface_attributes import LOCKABLE_WINDOW_OPTIONS, WINDOW_OPTIONS
from egl.state import ConfigState, is_forked, this_thread
from egl.state.observers import observers
from egl.tokens import *

_BEFORE_A_FRAME = (FrameState.BETWEEN_FRAMES, FrameState.NEW)


class WindowBacking(Backing):
    noun = "window surface"
    type_bit = EGL_WINDOW_BIT
    is_on_platform = True

    def __init__(self, config: ConfigState, window: Any, given: Attributes) -> None:
        is_lockable = config.supports(EGL_LOCK_SURFACE_BIT_KHR)
        super().__init__(config, given, LOCKABLE_WINDOW_OPTIONS if is_lockable else WINDOW_OPTIONS)
        if not is_lockable:
            self.attributes[EGL_SWAP_BEHAVIOR] = EGL_BUFFER_DESTROYED
        self.identity = self.display.identify_unused(window)

        assert config.visual is not None
        format = config.visual.format
        if self.attributes[EGL_PRESENT_OPAQUE_EXT]:
            format = format.without_alpha()
        drawable = self.display.platform.attach(window, format)
        try:
            if drawable.format != format and not config.fits(drawable.format):
                raise BadMatch(
                    f"the window is {colour_name(drawable.format.sizes)}, which {config} cannot "
                    "draw to. Create the window with the config's EGL_NATIVE_VISUAL_ID "
                    f"({config[EGL_NATIVE_VISUAL_ID]:#x})."
                )
            self.size = drawable.size()
            self.storage = self._allocate(self.size)
        except BaseException:
            drawable.close()
            raise
        shows_alpha = drawable.format.alpha_mask != 0 or drawable.reads_padding
        self._must_be_opaque = shows_alpha and not format.alpha_mask and format.bits_per_pixel == 32
        self._drawable: Drawable | None = drawable
        self._swapchain = Swapchain(drawable, before_asking=self.driver.flush)
        self._asks_for_size = not drawable.announces_resizes
        self._front: FrontBuffer | None = None
        self._saved_back: Storage | None = None
        self.reads_back = True
        self._use_requested_buffer()
        self._await_frame()
        self.state = FrameState.NEW
        self.display.by_native[self.identity] = self
        drawable.on_resize = self._on_resize

    @property
    def state(self) -> int:
        """A `FrameState`. It is kept where the hooks in C can change it."""
        state: int = self.watched[HookFlag.FRAME_STATE]
        return state

    @state.setter
    def state(self, state: int) -> None:
        self.watched[HookFlag.FRAME_STATE] = state

    @property
    def is_preserved(self) -> bool:
        return self.attributes[EGL_SWAP_BEHAVIOR] == EGL_BUFFER_PRESERVED

    def require_drawable(self) -> Drawable:
        if self._drawable is None:
            raise BadNativeWindow(f"{self} has lost its window; make a new window and surface.")
        return self._drawable

    def request_buffer(self, buffer: int) -> None:
        """It takes effect at the next swap (EGL_KHR_mutable_render_buffer)."""
        self.attributes[EGL_RENDER_BUFFER] = buffer

    @property
    def storage_to_read(self) -> Storage:
        return self._saved_back if self._saved_back and self.reads_back else self.storage

    def select_buffers(self, *, front: bool, back: bool) -> None:
        """The storage holds the buffer that is drawn to. The back is saved while it is not."""
        if (front, back) == (self._front is not None, self._saved_back is None):
            return
        with self._native_lock:
            if (saved := self._saved_back) is not None:
                self.flush_to_native()
                self._copy(saved, self.storage)
            self._saved_back = None if back else self._allocate(self.size)
            if self._saved_back is not None:
                self._copy(self.storage, self._saved_back)
                if self._swapchain.last_shown is not None:
                    self.write(self._swapchain.last_shown)
            self.request_buffer(EGL_SINGLE_BUFFER if front else EGL_BACK_BUFFER)
            self._use_requested_buffer()
            this_thread().reconnect()
            if saved is not None:
                self.driver.destroy_storage(saved)
            if self._front is not None:
                self._front.begin()
                self._await_frame()

    def post(self, damage: Damage, interval: int) -> None:
        if self._saved_back is not None:
            self.select_buffers(front=False, back=True)
            self.post(damage, interval)
            self.select_buffers(front=True, back=False)
            return
        # Toolkits start with this size, and may swap before they draw. At any other size, such a
        # swap shows the old picture again, which tells X11 to ask the program for a new one.
        if self.size == (1, 1):
            self.follow_window()
        area = None if damage is None else from_program(damage, self.size)
        with self._native_lock:
            drawable = self.require_drawable()
            if self._front is not None or self.attributes[EGL_RENDER_BUFFER] != EGL_BACK_BUFFER:
                self._swap_single_buffered(interval)
                return
            self._show(area, interval)
            self.age = 1
            self._await_frame()
            if observers:
                self._tell_observers(keep_contents=self.is_preserved)
            if self._drawable is not None and (size := drawable.size()) != self.size:
                self._resize(size, keep_contents=self.is_preserved)

    def flush_to_native(self) -> None:
        if self._front is None:
            return
        with self._native_lock:
            if self._drawable is None:
                return
            if self._front.take_change() or self.state not in _BEFORE_A_FRAME:
                self._show_front(interval=0)
            elif self._front.was_shown:
                # The same picture may have been drawn again, for a window that was uncovered.
                with suppress(BadNativeWindow):
                    self._show([], interval=0, is_frame=False)
            self.follow_window()

    def prepare_for_binding(self) -> None:
        with self._native_lock:
            size = self.require_drawable().size()
            if size != self.size and self._is_between_frames:
                # Not all drawing can be seen, so what is there is kept. The swap will report a
                # window that has grown too large.
                with suppress(BadAlloc):
                    self._resize(size, keep_contents=self.state != FrameState.NEW)
            if self._front is not None:
                self._front.begin()
        if self.state == FrameState.NEW:
            self.state = FrameState.BETWEEN_FRAMES

    def follow_window(self) -> None:
        """Follow the window now, if the rule allows. A failure comes again at the swap."""
        if not self._is_between_frames or is_forked():
            return
        with suppress(Error, MemoryError, OSError):
            if self.owner is this_thread():
                self.prepare_for_binding()
            elif self.owner is None:
                with self.borrowed():
                    self.prepare_for_binding()

    def begin_frame(self) -> None:
        self.watched[HookFlag.NEXT_DRAWING] = False
        if self.state not in _BEFORE_A_FRAME:
            return
        try:
            with self._native_lock:
                if self.require_drawable().size() != self.size:
                    self.follow_window()
        except (Error, MemoryError, OSError):
            pass  # The failure comes again at the swap.
        self.state = FrameState.DRAWING

    def read_age(self) -> int:
        if self._front is not None:
            return 0  # It has no frame boundaries (EGL_EXT_buffer_age).
        self.begin_frame()
        if self.state != FrameState.REGION_SET:
            self.state = FrameState.AGE_READ
        return self.age

    def unlock(self) -> None:
        if self.mapped is not None:
            self.begin_frame()
        super().unlock()

    def wait_client(self) -> None:
        with self._native_lock:
            self.require_drawable().synchronize()

    wait_native = wait_client

    def detach(self) -> None:
        with self._native_lock:
            drawable, self._drawable = self._drawable, None
            if drawable is not None:
                self.display.by_native.pop(self.identity, None)
                del drawable.on_resize  # A cycle would leave its buffers to the garbage collector.
                self._swapchain.close()
                drawable.close()

    @property
    def _is_between_frames(self) -> bool:
        return self.state in _BEFORE_A_FRAME and self.mapped is None

    def _show(self, area: list[Rect] | None, interval: int, is_frame: bool = True) -> None:
        if acquired := self._swapchain.acquire(self.size, area):
            buffer, outdated = acquired
            if self.shadow and self.shadow.is_authoritative:
                self.shadow.read(buffer, outdated, self._must_be_opaque)
            else:
                self.driver.read(self.storage, buffer, outdated, self._must_be_opaque)
            for observer in observers if is_frame else ():
                observer.presenting(self.public, buffer)
                interval = observer.swap_interval(interval)
            self._swapchain.present(buffer, interval)

    def _show_front(self, interval: int) -> None:
        self._show(None, interval)
        if self._front is not None:
            self._front.was_shown = True
        self._await_frame()
        self._tell_observers(keep_contents=True)

    def _swap_single_buffered(self, interval: int) -> None:
        """The spec lets this do nothing. Programs that swap anyway rely on its pace."""
        if self.attributes[EGL_RENDER_BUFFER] != self.buffer_in_use:
            self._use_requested_buffer()
            this_thread().reconnect()
        if self._front is not None:
            self._front.take_change()
        self._show_front(interval)
        if self._drawable is not None:
            self._resize(self._drawable.size(), keep_contents=True)

    def _use_requested_buffer(self) -> None:
        is_single = self.attributes[EGL_RENDER_BUFFER] == EGL_SINGLE_BUFFER
        self.buffer_in_use = EGL_SINGLE_BUFFER if is_single else EGL_BACK_BUFFER
        self._front = FrontBuffer(self._contents) if is_single else None
        self.watched[HookFlag.FLUSHES], self.age = is_single, 0

    def _contents(self) -> Buffer:
        return self.read(Buffer(self.size, rgba_format(self.config.layout.colour)))

    def _copy(self, source: Storage, target: Storage) -> None:
        buffer = Buffer(source.size, rgba_format(self.config.layout.colour))
        self.driver.read(source, buffer, [Rect(0, 0, *source.size)])
        self.driver.write(target, buffer)

    def _free_storage(self) -> None:
        super()._free_storage()
        self._front = None
        if self._saved_back is not None:
            self.driver.destroy_storage(self._saved_back)

    def _await_frame(self) -> None:
        self.watched[HookFlag.NEXT_DRAWING] = self._asks_for_size
        self.state = FrameState.BETWEEN_FRAMES
        if self.shadow is not None:
            self.watched[HookFlag.NEXT_DRAWING] = self.shadow.canvas.is_armed = True

    def _on_resize(self) -> None:
        self.watched[HookFlag.NEXT_DRAWING] = True
        if self.owner is this_thread():  # Its GL calls may not be intercepted.
            self.follow_window()

    def _resize(self, size: Size, *, keep_contents: bool) -> None:
        """Replace the storage if the window's size is new. Contents stay at the top left."""
        if size == self.size or self.owner is not this_thread():
            return
        with nullcontext() if self._front is None else self._front.resizing():
            contents = self._contents() if keep_contents else None
            old = self.storage
            self._switch_storage(self._allocate(size))
            self.size, self.age = size, 0
            self.driver.destroy_storage(old)
            if contents is not None:
                self.write(contents)

    def _tell_observers(self, *, keep_contents: bool) -> None:
        if not keep_contents and self.owner is this_thread():
            self._mark_undefined(self.storage)
        for observer in observers:
            observer.presented(self.public)
