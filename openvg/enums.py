"""The tokens, grouped into their C enumerations."""

from egl_openvg import tokens

ENUMS: dict[str, dict[int, str]] = {}
"""For each enumeration, the name of each of its values."""

for _name, _enum in tokens.__annotations__.items():
    ENUMS.setdefault(_enum, {})[getattr(tokens, _name)] = _name

# Below 0x1000 a number means different things in different enumerations.
_UNIQUE = {value: name for enum in ENUMS.values() for value, name in enum.items() if value >> 12}


def name_of(value: int, enum: str | None = None) -> str:
    names = _UNIQUE if enum is None else ENUMS[enum]
    return names.get(value) or (hex(value) if value >= 0x1000 else str(value))


def names_of_bits(bits: int, enum: str) -> str:
    """Spell a bitfield as C code would."""
    if bits in ENUMS[enum]:
        return ENUMS[enum][bits]
    return " | ".join(name_of(1 << bit, enum) for bit in range(32) if bits >> bit & 1) or "0"
