"""Commands for contexts and threads (3.7, 3.8 and 3.11)."""

from egl.api.command import command
from egl.api.kinds import *
from egl.backing.base import Backing
from egl.base.errors import BadMatch, BadParameter
from egl.objects.context import Context, current_context, release_current, wait_client, wait_native
from egl.rules.attributes import unknown
from egl.rules.context_request import require_api
from egl.state import ContextState, find, require, this_thread
from egl.tokens import *


@command
def eglBindAPI(api: Enum) -> Done:
    require_api(api)
    this_thread().api = api


@command
def eglQueryAPI() -> GivesEnum:
    return this_thread().api


@command
def eglCreateContext(
    display: LiveDisplay, config: OptionalConfig, share: OptionalContext, attributes: IntList = {}
) -> GivesObject:
    return display.make(Context, config, this_thread().api, share, attributes)


@command
def eglDestroyContext(display: LiveDisplay, context: AContext) -> Done:
    context.close()


@command
def eglMakeCurrent(display: AnyDisplay, draw: Handle, read: Handle, context: Handle) -> Done:
    if all(map(is_null, (draw, read, context))):
        release_current()  # The one use that needs no initialised display (3.7.3).
        return
    display.require_initialized()
    if is_null(context):
        raise BadMatch("there are surfaces but no context; to release, pass EGL_NO_SURFACE too.")
    found = require(ContextState, find(ContextState, context), display)
    surfaces = [find(Backing, handle).public for handle in (draw, read) if not is_null(handle)]
    if len(surfaces) == 1:
        raise BadMatch("only one of draw and read is a surface; give both or neither.")
    found.public.make_current(*surfaces)


@command
def eglGetCurrentContext() -> GivesObject:
    return current_context()


@command
def eglGetCurrentSurface(which: Token) -> GivesObject:
    if which not in (EGL_DRAW, EGL_READ):
        raise unknown(which, (EGL_DRAW, EGL_READ), BadParameter)
    if (binding := this_thread().current) is None:
        return None
    return binding.draw if which == EGL_DRAW else binding.read


@command
def eglGetCurrentDisplay() -> GivesObject:
    context = current_context()
    return None if context is None else context.display


@command
def eglQueryContext(display: LiveDisplay, context: AContext, attribute: Token) -> GivesInt:
    return context.query(attribute)


@command
def eglWaitClient() -> Done:
    wait_client()


@command
def eglWaitGL() -> Done:
    wait_client()  # Every API on offer is of the GL family.


@command
def eglWaitNative(engine: Token) -> Done:
    if engine != EGL_CORE_NATIVE_ENGINE:
        raise unknown(engine, (EGL_CORE_NATIVE_ENGINE,), BadParameter)
    wait_native()


@command
def eglReleaseThread() -> Done:
    this_thread().release()
