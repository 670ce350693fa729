"""What can be current to a thread: a context, and the surfaces that it draws to and reads (3.7)."""

from collections.abc import Callable
from typing import ClassVar, Protocol

from egl.base.errors import BadContext, BadSurface
from egl.base.hook_flags import HookFlag, new_flags, watch
from egl.driver import ContextRequest, Storage
from egl.driver.vector import Canvas
from egl.state.config import ConfigState
from egl.state.display import DisplayState
from egl.state.lifetime import Held
from egl.state.share_group import SharedPixmap, ShareGroup


class ContextState(Held):
    """As it stands, that of a context of OpenGL or OpenGL ES."""

    noun = "context"
    invalid = BadContext
    is_vector = False

    def __init__(
        self,
        display: DisplayState,
        config: ConfigState | None,
        request: ContextRequest,
        share: "ContextState | None",
    ) -> None:
        super().__init__(display)
        self.config = config
        self.request = request
        self.share_group: ShareGroup = ShareGroup() if share is None else share.share_group
        self.is_lost = False
        self.watched = new_flags()
        self.last_binding: Binding | None = None
        self.on_buffer_call: Callable[[str, int, int, float], None] | None = None
        self.host = self.create_host(share)
        self.share_group.contexts.add(self.handle)

    def create_host(self, share: "ContextState | None") -> object:
        layout = self.config.layout if self.config else None
        return self.driver.create_context(self.request, layout, share.host if share else None)

    def connect(self, binding: "Binding") -> None:
        """Send the calling thread's commands to this context and those surfaces."""
        draw, read = binding.draw, binding.read
        if self.is_lost:
            self.driver.bind(None)
        else:
            self.driver.bind(
                self.host, draw.storage if draw else None, read.storage_to_read if read else None
            )
        if self.share_group.pixmaps:
            binding.watched[HookFlag.FLUSHES] = True
        binding.watched[HookFlag.ADDED_BUFFERS] = bool(draw and self.on_buffer_call)
        watch(binding.watched)

    def disconnect(self) -> None:
        self.driver.bind(None)
        watch(None)

    def flush(self) -> None:
        self.driver.flush()

    def finish(self) -> None:
        self.driver.finish()

    def free(self) -> None:
        self.driver.destroy_context(self.host)
        self.share_group.leave(self.handle)
        self.last_binding = None


class Shadow(Protocol):
    """OpenVG's copy of a surface's pixels."""

    canvas: Canvas

    def on_unbind(self, context: ContextState) -> None: ...

    def show_to_gl(self) -> None: ...

    def switch_to_gl(self) -> None: ...


class Target(Held):
    """A surface, as far as binding it goes. `egl.backing` has the rest."""

    noun = "surface"
    invalid = BadSurface
    watches: ClassVar[tuple[HookFlag, ...]] = ()
    shares_with_openvg = False

    storage: Storage

    def __init__(self, display: DisplayState) -> None:
        super().__init__(display)
        self.watched = new_flags(*self.watches)
        self.shadow: Shadow | None = None

    @property
    def storage_to_read(self) -> Storage:
        return self.storage

    def on_bind(self, context: ContextState) -> None:
        """It is about to be bound to this context."""

    def prepare_for_binding(self) -> None:
        """Check the native side, and take in what changed there."""

    def after_unbinding(self, successor: ContextState) -> None:
        """Follow up a binding, now that `successor` is current."""

    def follow_window(self) -> None:
        """Take a window's new size, unless a frame has begun."""

    def begin_frame(self) -> None:
        """Drawing is about to begin, for the first time since the swap."""
        self.watched[HookFlag.NEXT_DRAWING] = False

    def flush_to_native(self) -> None:
        """Pass GL's drawing on to a native side that shares the pixels."""

    def wait_client(self) -> None:
        """Return once native drawing would come after GL's."""

    def wait_native(self) -> None:
        """Take in native drawing."""


class Binding:
    """A current context with its surfaces."""

    def __init__(self, context: ContextState, draw: Target | None, read: Target | None) -> None:
        self.context, self.draw, self.read = context, draw, read
        self.api = context.display.request.api
        self.surfaces = [each for each in dict.fromkeys((draw, read)) if each is not None]
        self.held: list[Held] = [context, *self.surfaces]
        self.watched = (draw or context).watched
        """The flags for C to heed while this is current."""

    def flush_to_native(self) -> None:
        """Pass GL's drawing on to each window and pixmap that it is meant to share pixels with."""
        if self.context.share_group.pixmaps:
            for pixmap in self.pixmaps():
                pixmap.flush_to_native()
        if self.draw is not None:
            self.draw.flush_to_native()

    def pixmaps(self) -> list[SharedPixmap]:
        """Give the pixmaps that are behind the context's textures and renderbuffers."""
        if self.context.is_lost:
            return []
        group = self.context.share_group
        group.forget_deleted(self.context.driver)
        return list(dict.fromkeys(group.pixmaps.copy().values()))
