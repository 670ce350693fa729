"""The version's name, token names for people, and tokens for Python's keyword arguments."""

from egl import tokens

VERSION = "0.1.0"

_TOKENS = {name: value for name, value in vars(tokens).items() if name.startswith("EGL_")}
_ENUMERANTS = range(0x3000, 0x4000)
# Where tokens share a value, the first in egl.tokens gives the name, bar EGL 1.2's old names.
_RENAMED = ("EGL_ALPHA_FORMAT", "EGL_COLORSPACE")
_NAMES = {
    value: name
    for name, value in reversed(_TOKENS.items())
    if value in _ENUMERANTS and not name.startswith(_RENAMED)
}


def name_of(value: object) -> str:
    """Spell `value` as a token if it is one, and plainly if not."""
    if not isinstance(value, int):
        return repr(value)
    return _NAMES.get(value) or (hex(value) if value >= _ENUMERANTS.start else str(value))


def token_for(keyword: str) -> int | None:
    """Find the token that a keyword such as `red_size` or `present_opaque` stands for."""
    name = f"EGL_{keyword.upper()}"
    spellings = (name, f"{name}_KHR", f"{name}_EXT")
    return next((_TOKENS[each] for each in spellings if each in _TOKENS), None)
