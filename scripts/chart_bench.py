"""Draws docs/performance.svg: `pyegl bench --json | python scripts/chart_bench.py`."""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

WIDTH, ROW, TOP = 760, 18, 50
LEVEL, PER_DOUBLING = 370, 52  # Where a ratio of 1 lies, and the scale.


def place(ratio: float) -> float:
    return LEVEL + PER_DOUBLING * math.log2(ratio)


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def shapes(cells: list[dict[str, Any]], height: int) -> Iterator[str]:
    yield f'<rect width="{WIDTH}" height="{height}" fill="white"/>'
    yield text(10, 18, "The system EGL's frame time over pyegl's. Right of 1, pyegl is faster.")
    for ratio in (0.5, 1, 2, 4, 8, 16, 32, 64):
        stroke = "#333" if ratio == 1 else "#ddd"
        yield f'<path d="M{place(ratio):.0f} {TOP - 4}V{height - 6}" stroke="{stroke}"/>'
        yield text(place(ratio), TOP - 10, f"{ratio:g}", "middle")
    for row, cell in enumerate(cells):
        y, ratio = TOP + row * ROW, cell["ratio"]
        left, right = sorted((LEVEL, place(ratio)))
        fill = "#2b7bba" if ratio >= 1 else "#d9782d"
        yield f'<rect x="{left:.0f}" y="{y}" width="{right - left:.0f}" height="13" fill="{fill}"/>'
        yield text(10, y + 11, cell["server"]) + text(100, y + 11, cell["work"])
        yield text(right + 5, y + 11, f"{ratio:.2f}")


def main() -> None:
    cells = [cell for cell in json.load(sys.stdin)["cells"] if "ratio" in cell]
    height = TOP + ROW * len(cells) + 8
    style = 'font-family="sans-serif" font-size="12"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" {style}>'
    path = Path(__file__).parents[1] / "docs" / "performance.svg"
    path.write_text("\n".join([opening, *shapes(cells, height), "</svg>\n"]))


if __name__ == "__main__":
    main()
