"""The result of `%exact` with one range or two."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import Any

from flint import fmpq

from faulhaber_magics.algebra.answers import Expanded
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.core.pacing import sampled
from faulhaber_magics.exchange.python_values import to_number
from faulhaber_magics.expressions.table_heads import Heads
from faulhaber_magics.expressions.tables import Cell, Tabulation, question_at
from faulhaber_magics.limits import check_total_digits
from faulhaber_magics.render.blocks import Block, Grid, Part, Prose, Stack
from faulhaber_magics.render.nodes import marked_as_rounded
from faulhaber_magics.results.base import Result
from faulhaber_magics.results.formula import Formula
from faulhaber_magics.sums.solution import Note, Solution
from faulhaber_magics.sums.validity import with_provisos
from faulhaber_magics.syntax.tree import Node, Sym, node
from faulhaber_magics.syntax.writer import to_text

Entry = int | Fraction | Formula | None

_NO_VALUE = "undefined"
_MOST_NOTES = 8
_FEW_CELLS = 8


class Table(Result):
    """An expression's values, with a row for each value of the first variable."""

    def __init__(
        self,
        table: Tabulation,
        shape: Callable[[Value], Node] = expanded,
        notes: tuple[Note, ...] = (),
    ) -> None:
        self._table = table
        self._shape = shape
        self._notes = notes

    @property
    def rows(self) -> list[list[Entry]]:
        """A row of a list holds one value. `None` stands where there is no value."""
        return [
            [self._entry(row, column) for column in range(len(cells))]
            for row, cells in enumerate(self._table.cells)
        ]

    @property
    def text(self) -> str:
        """A line for each row, with commas between its values. It is never shortened."""
        self._admit_writing()
        return "\n".join(", ".join(map(self._written, row)) for row in self._table.cells)

    def __len__(self) -> int:
        return len(self._table.cells)

    def __iter__(self) -> Iterator[Entry | list[Entry]]:
        return map(self._item, range(len(self)))

    def __getitem__(self, place: int | slice | tuple[int | slice, int | slice]) -> Any:
        """By position from 0: a value of a list or a row of a table; a pair picks within rows."""
        rows = range(len(self))
        if isinstance(place, slice):
            return [self._item(row) for row in rows[place]]
        if isinstance(place, tuple):
            row, column = place
            if isinstance(row, slice):
                return [self._within(each, column) for each in rows[row]]
            return self._within(rows[row], column)
        return self._item(rows[place])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Cells stand under their heads. NumPy's own choice of a type could round them."""
        import numpy

        table, items = self._table, list(self)
        shape = (len(self), len(table.columns)) if table.column_heads else (len(self),)
        array = numpy.full(shape, None, dtype=object)
        for row, item in enumerate(items):
            if isinstance(item, list):
                for head, entry in zip(table.column_heads[row], item, strict=True):
                    array[row, table.columns.index(head)] = entry
            else:
                array[row] = item
        fits = all(isinstance(entry, int) and abs(entry) < 2**63 for entry in array.flat)
        return array.astype(dtype if dtype is not None else numpy.int64 if fits else object)

    def _item(self, row: int) -> Entry | list[Entry]:
        entries = [self._entry(row, column) for column in range(len(self._table.cells[row]))]
        return entries if self._table.column_heads else entries[0]

    def _within(self, row: int, place: int | slice) -> Entry | list[Entry]:
        columns = range(len(self._table.cells[row]))
        if isinstance(place, slice):
            return [self._entry(row, column) for column in columns[place]]
        if not -len(columns) <= place < len(columns):
            raise IndexError(f"row {row} has no place {place}; its length is {len(columns)}")
        return self._entry(row, columns[place])

    def _entry(self, row: int, column: int) -> Entry:
        table, value = self._table, self._table.cells[row][column]
        if value is None or isinstance(value, fmpq):
            return None if value is None else to_number(value)
        question = question_at(table.expression, table.point(row, column))
        plain = Solution(question, Expanded(value))
        return Formula(
            table.solutions.get((row, column)) or with_provisos(plain, integers_too=True)
        )

    def _written(self, value: Cell) -> str:
        return _NO_VALUE if value is None else to_text(self._shape(value))

    def _admit_writing(self) -> None:
        """Digits and factors are found only for the cells that are written, so a view is cheap."""
        cells = list(chain.from_iterable(self._table.cells))
        if self._shape is not expanded and len(cells) > _FEW_CELLS:
            known = sampled(lambda place: self._written(cells[place]), len(cells), "the table")
            check_total_digits(len(cells) * min(map(len, known.values()), default=0), "the table")

    def _saved_values(self) -> Iterable[object]:
        return chain.from_iterable(self._table.cells)

    def _csv(self) -> str:
        self._admit_writing()
        file = io.StringIO()
        csv.writer(file).writerows(self._csv_rows())
        return file.getvalue()

    def _csv_rows(self) -> Iterator[list[str]]:
        table = self._table
        if not table.column_heads:
            yield [table.names[0], to_text(table.expression)]
        else:
            yield ["\\".join(table.names), *(str(fmpq(head)) for head in table.columns)]
        for row, head in enumerate(table.row_heads):
            if table.column_heads:
                cells = ["".join(map(self._written, table.under(row, c))) for c in table.columns]
            else:
                cells = [self._written(table.cells[row][0])]
            yield [str(fmpq(head)), *cells]

    def _shown(self, value: Cell) -> Part:
        return _NO_VALUE if value is None else marked_as_rounded(self._shape(value))

    def _display(self) -> Block:
        notes = list(islice(self._conditions(), _MOST_NOTES + 1))
        if len(notes) > _MOST_NOTES:
            notes[-1] = Prose("Other entries have conditions too; see .provisos in .rows.")
        notes += map(Prose, self._notes)
        return Stack([self._grid(), *notes]) if notes else self._grid()

    def _conditions(self) -> Iterator[Prose]:
        for place, solution in sorted(self._table.solutions.items()):
            if Formula(solution).provisos:
                point = ", ".join(f"{x} = {v}" for x, v in self._table.point(*place).items())
                needs = (*solution.conditions, *solution.provisos)
                yield Prose(
                    (f"At {point} it needs ", *[p for c in needs for p in (", ", c)][1:], ".")
                )

    def _grid(self) -> Block:
        table = self._table
        title: Part = table.expression
        if table.modulus is not None:
            title = (title, " modulo ", node(table.modulus))
        names = [Sym(name) for name in table.names]
        if not table.column_heads:
            return Grid(
                names[0],
                [title],
                _heads(table.row_heads),
                lambda r, _: self._shown(table.cells[r][0]),
            )
        columns = table.columns

        def cell(row: int, column: int) -> Part:
            return next(map(self._shown, table.under(row, columns[column])), "")

        return Stack(
            [
                Prose(title),
                Grid((names[0], " \\ ", names[1]), _heads(columns), _heads(table.row_heads), cell),
            ]
        )


def _heads(heads: Heads) -> Sequence[Part]:
    return heads if isinstance(heads, range) else [node(head) for head in heads]
