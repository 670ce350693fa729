"""Damage: from the program's rectangles to the areas that are read and posted."""

from collections.abc import Iterable, Sequence
from itertools import islice
from operator import index

from egl.base.errors import BadParameter
from egl.base.limits import MAX_DAMAGE_RECTANGLES
from egl.base.pixels import Rect, Size

# Past this many pieces, one larger copy is quicker than a call for each.
_MOST_PIECES = 16
_LARGE_PIXELS = 500_000


def from_program(rectangles: Iterable[Sequence[int]] | None, size: Size) -> list[Rect]:
    """Clip (x, y, width, height) from the bottom left, and turn it over. None means all."""
    width, height = size
    if rectangles is None:
        return [Rect(0, 0, width, height)]
    try:
        given = islice(rectangles, MAX_DAMAGE_RECTANGLES + 1)
        boxes = [(index(x), index(y), index(w), index(h)) for x, y, w, h in given]
    except (TypeError, ValueError):
        raise BadParameter("damage must be a list of (x, y, width, height) integers.") from None
    if not boxes:
        return [Rect(0, 0, width, height)]
    if len(boxes) > MAX_DAMAGE_RECTANGLES:
        raise BadParameter(f"there are over {MAX_DAMAGE_RECTANGLES} rectangles; merge some.")
    area = []
    for x, y, w, h in boxes:
        left, right = max(x, 0), min(x + w, width)
        bottom, top = max(y, 0), min(y + h, height)
        if left < right and bottom < top:
            area.append(Rect(left, height - top, right - left, top - bottom))
    return union([], area)


def is_large(area: list[Rect]) -> bool:
    """Say whether copying the area takes longer than all else in a swap."""
    return len(area) == 1 and area[0].width * area[0].height > _LARGE_PIXELS


def union(area: list[Rect], more: list[Rect]) -> list[Rect]:
    """Cover both areas with few rectangles, which never add up to more than their bounds."""
    if len(more) == 1 and (not area or area == more):
        return more
    pieces = area + [rect for rect in more if rect not in area]
    if len(pieces) < 2:
        return pieces
    left, top = min(r.x for r in pieces), min(r.y for r in pieces)
    right, bottom = max(r.x + r.width for r in pieces), max(r.y + r.height for r in pieces)
    bounds = Rect(left, top, right - left, bottom - top)
    covered = sum(rect.width * rect.height for rect in pieces)
    if len(pieces) > _MOST_PIECES or covered >= bounds.width * bounds.height:
        return [bounds]
    return pieces
