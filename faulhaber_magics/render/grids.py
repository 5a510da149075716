"""Setting a table: its ends if it is long, and in panels if it is wide."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from faulhaber_magics.language.tree import Div, Neg, Node, Num, walk
from faulhaber_magics.render.blocks import Grid, Part
from faulhaber_magics.render.boxes import EMPTY, Box
from faulhaber_magics.render.running_text import RunningText
from faulhaber_magics.render.symbols import DOTS, DOTS_DOWN

_ROWS = (64, 15, 5)
"""The most that are shown whole; of more, how many at the head and at the tail."""
_COLUMNS = (33, 6, 2)
_WHOLE_TABLE = 12_000
_WHOLE_CELL = (60, 1_000)
_GAP = 2.5

Wrap = Callable[[Box, float], list[Box]]


def panels(grid: Grid, text: RunningText, room: float, wrap: Wrap) -> Iterator[Box]:
    pen, full = text.style.pen, text.cuts.full
    rows = _shown(len(grid.row_heads), _ROWS, full)
    columns = _shown(len(grid.column_heads), _COLUMNS, full)
    least, most = _WHOLE_CELL
    share = _WHOLE_TABLE / max(len(rows) * len(columns), 1)
    cells = replace(text, whole=max(least, min(share, most)))

    def column(head: Part, entry: Callable[[int], Part], room: float) -> _Column:
        parts = [None if row is None else entry(row) for row in rows]
        boxes = [pen.symbol(DOTS_DOWN) if part is None else cells.box(part) for part in parts]
        lines = [wrap(box, room) for box in (text.box(head), *boxes)]
        return _Column(lines, "r" if all(map(_is_number, parts)) else "l")

    def body(place: int | None, room: float) -> _Column:
        if place is None:
            dots = [[EMPTY if row is None else pen.symbol(DOTS)] for row in (0, *rows)]
            return _Column(dots, "r")
        return column(grid.column_heads[place], lambda row: grid.cell(row, place), room)

    stub = column(grid.corner, grid.row_heads.__getitem__, room / 3)
    room -= stub.width + 1
    for group in _groups([body(place, room - _GAP) for place in columns], room):
        lines = [
            line
            for row in zip(*(each.cells for each in (stub, *group)), strict=True)
            for line in zip_longest(*row, fillvalue=EMPTY)
        ]
        heading = max(len(each.cells[0]) for each in (stub, *group))
        yield pen.table(lines, "".join(each.alignment for each in (stub, *group)), heading)
    missing = [
        f"{len(heads) - len(shown) + 1:,} of {len(heads):,} {noun}"
        for heads, shown, noun in (
            (grid.row_heads, rows, "rows"),
            (grid.column_heads, columns, "columns"),
        )
        if None in shown
    ]
    text.cuts.left_out += missing


class _Column:
    def __init__(self, cells: list[list[Box]], alignment: str) -> None:
        self.cells = cells
        self.width = max(line.width for cell in cells for line in cell)
        self.alignment = "l" if any(len(cell) > 1 for cell in cells) else alignment


def _shown(count: int, sizes: tuple[int, int, int], full: bool) -> Sequence[int | None]:
    most, head, tail = sizes
    if full or count <= most:
        return range(count)
    return [*range(head), None, *range(count - tail, count)]


def _is_number(part: Part | None) -> bool:
    if isinstance(part, Node):
        return all(isinstance(each, Num | Neg | Div) for each in walk(part))
    return part is None or isinstance(part, int | str)


def _groups(columns: Sequence[_Column], room: float) -> list[list[_Column]]:
    groups: list[list[_Column]] = [[]]
    left = room
    for column in columns:
        if groups[-1] and column.width + _GAP > left:
            groups.append([])
            left = room
        groups[-1].append(column)
        left -= column.width + _GAP
    return groups
