"""From a result to the numbers that its picture shows."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.evaluate import compiled, evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import approximately
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.errors import FaulhaberError, UndefinedError
from faulhaber_magics.expressions.at_points import solution_at
from faulhaber_magics.expressions.tables import Cell, Tabulation
from faulhaber_magics.limits import check_limit
from faulhaber_magics.reading.parser import parse_query
from faulhaber_magics.render.output import to_unicode
from faulhaber_magics.results.base import Result, presentation_of
from faulhaber_magics.results.formula import Formula
from faulhaber_magics.results.table import Table
from faulhaber_magics.shell.plots.pictures import Axis, Graph, HeatMap, Picture, Series
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.spelling import shortened
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import Fold, Node, Sum, Sym

_CURVE_STEPS = 240
_FIRST_INTEGERS = 12
_MOST_DOTS = 2_000
_MOST_CURVES = 100
_LONGEST_TITLE = 60
_WIDEST_LINEAR_SCALE = 1_000
_USUAL_ENDS = fmpq(-2), fmpq(2)


@dataclass(frozen=True)
class _Interval:
    name: str
    low: fmpq
    high: fmpq


def picture_of(result: Result, scope: Scope, report: Callable[[str], None]) -> Picture:
    report("plotting")
    wanted = presentation_of(result).plot
    interval = _interval(wanted, scope) if isinstance(wanted, str) else None
    if isinstance(result, Table):
        picture = _of_table(result._table, interval)
    else:
        assert isinstance(result, Formula)
        picture = _of_formula(result._solution, interval)
    rows = picture.cells if isinstance(picture, HeatMap) else [s.ys for s in picture.series]
    if all(math.isnan(value) for row in rows for value in row):
        raise FaulhaberError("there is no real value to plot in this range")
    return picture


def _interval(text: str, scope: Scope) -> _Interval:
    try:
        given, *others = parse_query(f"0, {text}", VOCABULARY, scope).ranges
    except FaulhaberError as error:
        raise FaulhaberError(f"in --plot {shortened(text)}: {error.message}") from None
    if others:
        raise FaulhaberError("--plot takes one range; for a heat map, plot a table")
    if not given.is_plain:
        raise FaulhaberError("--plot takes a plain range; for steps, plot a table")
    low, high = map(evaluate, given.values)
    if not (isinstance(low, fmpq) and isinstance(high, fmpq) and low < high):
        raise FaulhaberError("--plot needs a range of numbers that rises, such as x=-4..0")
    return _Interval(given.indices[0], low, high)


def _only_variable(names: Iterable[str], interval: _Interval | None) -> str:
    found = sorted({*names, *([interval.name] if interval else [])})
    if len(found) != 1:
        has = f"here there are {' and '.join(found)}" if found else "here there is none"
        raise FaulhaberError(f"--plot needs exactly one variable; {has}")
    return found[0]


def _of_formula(solution: Solution, interval: _Interval | None) -> Graph:
    question = inline(solution.question)
    if isinstance(question, Sum | Fold) and not question.free and interval is None:
        return _of_numeric_sum(solution, question)
    name = _only_variable(question.free, interval)
    title = _title(solution.question, solution.modulus)
    if name not in integers_in(question):
        interval = interval or _Interval(name, *_USUAL_ENDS)
        is_cut_short = solution.is_truncated and not solution.is_approximate
        tree = question if is_cut_short else solution.answer.tree()
        return Graph(title, name, [_curve(title, tree, interval)])
    low, high = (interval.low, interval.high) if interval else (fmpq(1), fmpq(_FIRST_INTEGERS))
    places = _integers(low, high)
    values = _samples(lambda n: solution_at(solution, {name: n}).answer.at({}), places)
    series = [
        Series(
            "sum" if isinstance(question, Sum | Fold) else title, "dots", _floats(places), values
        )
    ]
    if isinstance(question, Sum | Fold) and solution.modulus is None and _grows(question, name):
        last = compiled(substitute(question.body, {question.index: question.high}))
        terms = _samples(lambda n: last({name: n}), places)
        series.insert(0, Series("last term", "bars", _floats(places), terms))
    return Graph(title, name, series)


def _grows(tree: Sum | Fold, name: str) -> bool:
    """Whether the variable only adds terms. If it changes them, the last one says little."""
    return name in tree.high.free and name not in tree.body.free - {tree.index}


def _title(tree: Node, modulus: int | None) -> str:
    title = to_unicode(tree if modulus is None else (tree, " mod ", modulus))
    return title if len(title) <= _LONGEST_TITLE else f"{title[:_LONGEST_TITLE]}…"


def _of_numeric_sum(solution: Solution, tree: Sum | Fold) -> Graph:
    """Its partial sums."""
    high, low = evaluate(tree.high), evaluate(tree.low)
    assert isinstance(low, fmpq) and isinstance(high, fmpq)
    running = tree.with_children((tree.body, tree.low, Sym(tree.index), *tree.children[3:]))
    graph = _of_formula(
        Solution(running, Written(running), modulus=solution.modulus),
        _Interval(tree.index, low, high),
    )
    return Graph(_title(solution.question, solution.modulus), graph.x_label, graph.series)


def _of_table(table: Tabulation, interval: _Interval | None) -> Picture:
    title = _title(table.expression, table.modulus)
    cells = [cell for row in table.cells for cell in row]
    free = {name for cell in cells if isinstance(cell, Ratio) for name in cell.free}
    if interval is not None and interval.name in table.names:
        raise FaulhaberError(f"{interval.name} already has a range; write --plot alone")
    if free or interval is not None:
        name = _only_variable(free, interval)
        check_limit(len(cells), _MOST_CURVES, "the plot has {} curves")
        curves = [
            _curve(
                _label(table, row, column),
                expanded(cell),
                interval or _Interval(name, *_USUAL_ENDS),
            )
            for row, line in enumerate(table.cells)
            for column, cell in enumerate(line)
            if cell is not None
        ]
        return Graph(title, name, curves)
    if table.column_heads:
        return _heat_map(title, table)
    places = _floats(map(fmpq, table.row_heads))
    return Graph(title, table.names[0], [Series(title, "dots", places, _floats(cells))])


def _heat_map(title: str, table: Tabulation) -> HeatMap:
    columns = table.columns
    if not (isinstance(columns, range) and isinstance(table.row_heads, range)):
        raise FaulhaberError("a heat map needs two plain ranges, with no step or condition")
    check_limit(len(columns) * len(table.cells), _MOST_DOTS**2, "the heat map has {} cells")
    cells = [
        [next(iter(table.under(row, c)), None) for c in columns] for row in range(len(table.cells))
    ]
    balls = [[_ball(cell) for cell in row] for row in cells]
    is_wide = any(abs(ball) > _WIDEST_LINEAR_SCALE for row in balls for ball in row)
    shades = [[_logarithm(ball) if is_wide else float(ball) for ball in row] for row in balls]
    rows, across = Axis(table.names[0], table.row_heads[0]), Axis(table.names[1], columns[0])
    return HeatMap(title, rows, across, shades, is_wide)


def _label(table: Tabulation, row: int, column: int) -> str:
    return ", ".join(f"{name} = {value}" for name, value in table.point(row, column).items())


def _curve(label: str, tree: Node, interval: _Interval) -> Series:
    step, at = (interval.high - interval.low) / _CURVE_STEPS, compiled(tree)
    places = [interval.low + step * i for i in range(_CURVE_STEPS + 1)]

    def value(x: fmpq) -> Value:
        return at({interval.name: x})

    points = list(zip(places, _samples(value, places), strict=True))
    drawn = points[:1]
    for (x, before), (following, after) in pairwise(points):
        if before * after < 0:
            # Through a zero the values shrink; through a pole they grow, and the line must break.
            (middle,) = _samples(value, [x + step / 2])
            if not abs(middle) <= max(abs(before), abs(after)):
                drawn.append((x + step / 2, math.nan))
        drawn.append((following, after))
    return Series(label, "curve", _floats(x for x, _ in drawn), [y for _, y in drawn])


def _integers(low: fmpq, high: fmpq) -> list[fmpq]:
    check_limit(int(high.floor() - low.ceil()) + 1, _MOST_DOTS, "the plot has {} points")
    return [fmpq(n) for n in range(int(low.ceil()), int(high.floor()) + 1)]


def _samples(function: Callable[[fmpq], Value], places: Sequence[fmpq]) -> list[float]:
    def value(place: fmpq) -> Cell:
        with suppress(UndefinedError):
            return function(place)
        return None

    return _floats(map(value, places))


def _floats(values: Iterable[Cell]) -> list[float]:
    found = [float(_ball(value)) for value in values]
    if any(abs(each) > 1e300 for each in found):
        raise FaulhaberError("the values pass 10^300, which is too large to plot")
    return found


def _ball(value: Cell) -> arb:
    return arb("nan") if value is None else approximately(value)


def _logarithm(ball: arb) -> float:
    return math.copysign(float((1 + abs(ball)).log()) / math.log(10), -1 if ball < 0 else 1)
