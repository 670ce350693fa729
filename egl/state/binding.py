"""What can be current to a thread: a context, and the surfaces that it draws to and reads (3.7)."""

from typing import Any, ClassVar, NamedTuple

from egl.base.c_link import Watch, new_flags
from egl.base.errors import BadContext, BadSurface
from egl.driver import ContextRequest, Storage
from egl.state.config import ConfigState
from egl.state.display import DisplayState
from egl.state.lifetime import Held
from egl.state.share_group import SharedPixmap, ShareGroup


class ContextState(Held):
    noun = "context"
    invalid = BadContext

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
        self.host: Any = self.driver.create_context(
            request, config.layout if config else None, share and share.host
        )
        self.share_group.contexts.add(self.handle)

    def free(self) -> None:
        self.driver.destroy_context(self.host)
        self.share_group.leave(self.handle)


class Target(Held):
    """A surface, as far as binding it goes. `egl.backing` has the rest."""

    noun = "surface"
    invalid = BadSurface
    watches: ClassVar[tuple[Watch, ...]] = ()

    storage: Storage

    def __init__(self, display: DisplayState) -> None:
        super().__init__(display)
        self.watched = new_flags(*self.watches)

    def prepare_for_binding(self) -> None:
        """Check the native side, and take in what changed there."""

    def after_unbinding(self, successor: ContextState) -> None:
        """Follow up a binding, now that `successor` is current."""

    def begin_frame(self) -> None:
        """GL is about to draw, for the first time since the swap."""

    def flush_to_native(self) -> None:
        """Pass GL's drawing on to a native side that shares the pixels."""

    def wait_client(self) -> None:
        """Return once native drawing would come after GL's."""

    def wait_native(self) -> None:
        """Take in native drawing."""


class Binding(NamedTuple):
    """A current context with its surfaces."""

    context: ContextState
    draw: Target | None
    read: Target | None

    @property
    def surfaces(self) -> tuple[Target, ...]:
        _, draw, read = self
        if draw is None or read is None:
            return ()
        return (draw,) if read is draw else (draw, read)

    @property
    def watched(self) -> Any:
        """The flags for C to heed while this is current."""
        return (self.draw or self.context).watched

    def flush_to_native(self) -> None:
        """Pass GL's drawing on to each window and pixmap that it is meant to share pixels with."""
        context, draw, _ = self
        if context.share_group.pixmaps:
            for pixmap in self.pixmaps():
                pixmap.flush_to_native()
        if draw is not None:
            draw.flush_to_native()

    def pixmaps(self) -> list[SharedPixmap]:
        """Give the pixmaps that are behind the context's textures and renderbuffers."""
        if self.context.is_lost:
            return []
        (group := self.context.share_group).forget_deleted(self.context.driver)
        return list(dict.fromkeys(group.pixmaps.copy().values()))

    def connect(self) -> None:
        """Send the calling thread's GL commands to this context and these surfaces."""
        context, draw, read = self
        host = None if context.is_lost else context.host
        context.driver.bind(host, draw.storage if draw else None, read.storage if read else None)
        if context.share_group.pixmaps:
            self.watched[Watch.FLUSHES] = True
