"""Rigs: the test hook of each platform, for `pyegl conform` and for the pytest plugin."""

from egl_tools.rigs.rig import Rig

__all__ = ["Rig"]
