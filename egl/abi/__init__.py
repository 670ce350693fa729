"""libEGL.so.1: the library that lets unmodified programs run on pyegl. It has no EGL logic."""

from egl.abi.loading import environment, install

__all__ = ["environment", "install"]
