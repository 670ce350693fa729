"""What the public objects share: handles, lifetimes, and what each display and thread has.

Each public object has one state behind it, which the core passes around and programs never see.
"""

from egl.state.binding import ContextState as ContextState
from egl.state.calls import implements as implements
from egl.state.config import ConfigState as ConfigState
from egl.state.display import DisplayState as DisplayState
from egl.state.fork import is_forked as is_forked
from egl.state.handles import find as find
from egl.state.lifetime import Held as Held
from egl.state.lifetime import require as require
from egl.state.thread import this_thread as this_thread
