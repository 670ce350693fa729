"""EGL as Python objects. Start with `Display`; `egl.api` has the same under the spec's names.

`egl.objects.public` lists the names. They load at first use, since `pyegl run` needs none of them.
Its program waits for whatever is imported here, so those modules do without `typing`, `enum`,
`functools` and `collections`.
"""

import os as _os
from importlib import import_module as _import_module

from egl.abi import entry as _entry
from egl.base import names as _names

__version__ = _names.VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from egl.objects.public import *
else:

    def __dir__() -> list[str]:
        public = _import_module("egl.objects.public")
        if names := getattr(public, "__all__", None):  # It may still be loading.
            globals().update({name: getattr(public, name) for name in names}, __all__=names)
        return sorted(globals())

    def __getattr__(name: str) -> object:
        if name not in __dir__():
            raise AttributeError(f"module 'egl' has no attribute {name!r}")
        return globals()[name]


_entry.offer_to_serve()
if _os.environ.get("PYEGL_OBSERVER"):
    _import_module("egl.observer").attach_from_environment()
