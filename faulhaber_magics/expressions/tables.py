"""An expression's values over one range or two."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import accumulate

from flint import fmpq

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.closures import is_stepwise
from faulhaber_magics.algebra.evaluate import Closure, compiled
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.residues import NoResidueError, residue_of_number
from faulhaber_magics.core.pacing import sampled
from faulhaber_magics.core.sizes import DIGITS_A_BIT
from faulhaber_magics.errors import FaulhaberError, LimitError, UndefinedError
from faulhaber_magics.expressions.closing import has_sum, solve_expression
from faulhaber_magics.expressions.modulo import solve_modulo
from faulhaber_magics.expressions.table_heads import Heads, heads_of
from faulhaber_magics.limits import check_terms, check_total_digits
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.special_values import solved_generically
from faulhaber_magics.syntax.restricted import Range
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import Call, Node, Num, walk

Point = dict[str, fmpq]
Cell = Value | None
"""None where the expression has no value."""

_FEW_CELLS = 8


@dataclass(frozen=True)
class Tabulation:
    expression: Node
    names: tuple[str, ...]
    row_heads: Heads
    column_heads: Sequence[Heads]
    """For each row, the values of the second variable. Empty for a list."""
    cells: Sequence[Sequence[Cell]]
    modulus: int | None
    solutions: dict[tuple[int, int], Solution] = field(default_factory=dict)
    """By row and column, the cells whose values may hold only under conditions."""

    @cached_property
    def columns(self) -> Heads:
        heads = [each for each in self.column_heads if each]
        runs = [each for each in heads if isinstance(each, range)]
        if len(runs) == len(heads):
            return range(min(each.start for each in runs), max(each.stop for each in runs))
        if all(each == heads[0] for each in heads):
            return heads[0]
        return sorted({head for each in heads for head in each})

    def under(self, row: int, head: int | fmpq) -> tuple[Cell, ...]:
        """The cell under a column's head, or none if the row's range does not reach it."""
        own = self.column_heads[row]
        return (self.cells[row][own.index(head)],) if head in own else ()

    def point(self, row: int, column: int) -> Point:
        places = [
            self.row_heads[row],
            *([self.column_heads[row][column]] if self.column_heads else []),
        ]
        return dict(zip(self.names, map(fmpq, places), strict=True))


def tabulate(expression: Node, ranges: Sequence[Range], modulus: int | None) -> Tabulation:
    if len(ranges) > 2:
        raise FaulhaberError("one range gives a list and two give a table; there can be no more")
    names = tuple(each.indices[0] for each in ranges)
    rows = heads_of(ranges[0], {})
    columns = [heads_of(each, {names[0]: fmpq(i)}) for each in ranges[1:] for i in rows]
    check_terms(sum(map(len, columns)), "the table")
    cells: list[list[Cell]] = []
    table = Tabulation(expression, names, rows, columns, cells, modulus)
    widths = [len(each) for each in columns] if ranges[1:] else [1] * len(rows)
    if not sum(widths):
        if not all(each.is_plain for each in ranges):
            raise FaulhaberError("the range is empty")
        raise FaulhaberError("the range is empty, since its upper limit is below its lower one")
    closure, errors = compiled(expression), list[FaulhaberError]()

    def cell(row: int, column: int, plainly: Closure | None) -> Cell:
        try:
            found = _cell(expression, plainly, table.point(row, column), modulus)
        except (UndefinedError, NoResidueError) as error:
            errors[1:] = [error]
            return None
        if not isinstance(found, Solution):
            return found
        table.solutions[row, column] = found
        return found.answer.at({})

    def sample(place: int, plainly: Closure | None) -> Cell:
        row = bisect_right(starts, place) - 1
        return cell(row, place - starts[row], plainly)

    starts = list(accumulate(widths, initial=0))
    count = starts[-1]
    way: Closure | None = closure
    if count > _FEW_CELLS and not is_stepwise(expression):
        try:
            sampled(partial(sample, plainly=closure), count, "the table")
        except LimitError:
            if modulus is None and not has_sum(inline(expression)):
                raise
            way = None  # Closed forms and residues may be quick enough.
            sampled(partial(sample, plainly=None), count, "the table")
        errors.clear()
    last = len(rows) - 1
    corners = (cell(last, at, way) for at in {widths[-1] // 2, widths[-1] - 1} if widths[-1])
    check_total_digits(count * max(map(_digits, corners), default=0) / 3, "the table")
    cells += ([cell(row, at, way) for at in range(width)] for row, width in enumerate(widths))
    if all(value is None for row in cells for value in row):
        raise errors[0]
    return table


def _cell(
    expression: Node, closure: Closure | None, point: Point, modulus: int | None
) -> Value | Solution:
    """A solution, where a closed form or a residue takes the place of plain evaluation."""
    with suppress(LimitError):
        value = None if closure is None else closure(point)
        if isinstance(value, fmpq):
            return value if modulus is None else fmpq(residue_of_number(value, modulus))
        if value is not None and modulus is None and not any(map(_may_yet_close, value.used())):
            return value
    question = question_at(expression, point)
    solve = solve_expression if modulus is None else partial(solve_modulo, modulus=modulus)
    return solved_generically(question, partial(solve, question))


def _may_yet_close(atom: Node) -> bool:
    """A sum may have a formula, and a degree may be known under a proviso."""
    calls = (part for part in walk(atom) if isinstance(part, Call))
    return has_sum(atom) or any(CATALOGUE[call.name].domain is None for call in calls)


def question_at(expression: Node, point: Point) -> Node:
    return substitute(expression, {name: Num(value) for name, value in point.items()})


def _digits(value: Cell) -> float:
    if not isinstance(value, Ratio):
        return 0 if value is None else value.height_bits() * DIGITS_A_BIT
    return sum(c.height_bits() * DIGITS_A_BIT + 20 for c in value.num.coeffs())
