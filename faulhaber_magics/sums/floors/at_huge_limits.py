"""The value of a floor sum with numeric limits, by Euclid's algorithm or along a hyperbola."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import fmpq, fmpq_poly

from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.sums.door.windows import witnessed_by_windows
from faulhaber_magics.sums.floors.by_euclid import sum_under_line
from faulhaber_magics.sums.floors.by_hyperbola import Quotient, monomial_sums
from faulhaber_magics.sums.floors.rounded_terms import ROUNDING, in_floors
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Node, Sym, call

_Engine = Callable[[int, int], Value]
_HIGHEST_DEGREE = 60


@dataclass(frozen=True)
class _Floor:
    """An atom as `sign` times a floor, plus `offset`."""

    inside: fmpq_poly | Quotient
    sign: int = 1
    offset: int = 0


def value_at_huge_limits(problem: Problem) -> Value | None:
    if not (isinstance(problem.low, fmpq) and isinstance(problem.high, fmpq)):
        return None
    k, body, low, high = problem.index, problem.body, int(problem.low), int(problem.high)
    if high < 0:
        body, low, high = substitute(body, {k.name: -k}), -high, -low
    summand = Ratio.of(evaluate(in_floors(body)))
    atoms = [atom for atom in summand.used() if k.name in atom.free and atom != k]
    floors = {atom: found for atom in atoms if (found := _floor(atom, k, low)) is not None}
    if not atoms or len(floors) < len(atoms) or k.name in summand.denominator.free:
        return None
    if summand.num.total_degree() > _HIGHEST_DEGREE:
        return None
    summand = summand.substitute({a: f.sign * Ratio.atom(a) + f.offset for a, f in floors.items()})
    engines: list[_Engine] = []
    for atom, floor in floors.items():
        if isinstance(floor.inside, fmpq_poly):
            own, summand = summand - summand.substitute({atom: 0}), summand.substitute({atom: 0})
            if set(own.used()) & set(atoms) - {atom}:
                return None
            engines.append(partial(sum_under_line, own, k, atom, floor.inside))
    quotients = {a: f.inside for a, f in floors.items() if isinstance(f.inside, Quotient)}
    if quotients:
        engines.append(partial(_along_hyperbolas, summand, k, quotients))
    else:
        engines.append(partial(sum_under_line, summand, k, atoms[0], fmpq_poly([0])))

    def total(first: int, last: int) -> Value:
        return simplest(sum((engine(first, last) for engine in engines), Ratio.of(0)))

    turns = [each.turn for each in quotients.values()]
    return witnessed_by_windows(body, k.name, low, high, total, turns)


def _floor(atom: Node, k: Sym, low: int) -> _Floor | None:
    if not isinstance(atom, Call) or atom.name not in ROUNDING:
        return None
    if atom.name == "ceil":
        found = _floor(call("floor", expanded(-evaluate(atom.args[0]))), k, low)
        return found and _Floor(found.inside, -found.sign, -found.offset)
    argument = Ratio.of(evaluate(atom.args[0]))
    top, bottom = (univariate(part, k) for part in (argument.numerator, argument.denominator))
    if top is None or bottom is None:
        return None
    if bottom.degree() == 0:
        return _Floor(top / bottom[0]) if top.degree() == 1 else None
    whole, top = divmod(top, bottom)
    if top.degree() != 0 or whole.degree() > 0 or whole[0].q != 1:
        return None
    bottom *= top[0].q
    number, (shift, *middle, scale) = top[0].p * bottom.denom(), bottom.numer().coeffs()
    size = int(number) if number > 0 else -int(number) - 1  # floor(-N/d) = -floor((N - 1)/d) - 1
    quotient = Quotient(size, int(scale), len(middle) + 1, int(shift))
    if any(middle) or scale < 0 or quotient.divisor(low) <= 0 or (middle and low < 0):
        return None
    return _Floor(quotient, 1 if number > 0 else -1, int(whole[0]) - (number < 0))


def _along_hyperbolas(
    summand: Ratio, k: Sym, quotients: dict[Node, Quotient], low: int, high: int
) -> Value:
    parts = summand.numerator.collect([k, *quotients])
    if not parts:
        return fmpq(0)
    sums = monomial_sums(list(parts), list(quotients.values()), low, high)
    return sum(map(Ratio.__mul__, parts.values(), sums), Ratio.of(0)) / summand.denominator
