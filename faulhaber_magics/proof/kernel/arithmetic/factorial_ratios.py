"""A ratio of factorials is an integer, by Legendre's formula.

The power of a prime p in m! is the sum of floor(m/q) over the powers q of p. So it is enough that,
for every q >= 2, the floors above the line add up to no less than those below (Landau's test).
A factor m counts as m!/(m - 1)!. Each variable is written as a multiple of q and a remainder. The
multiples must cancel or favour the top. Then "floor(m/q) is c" is linear in q and the remainders,
so the values of the floors are tried in turn, and every bad combination must be empty.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import gcd

from flint import fmpq

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.positivity import decide
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.kernel.values import is_integer
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Sym,
    add,
    call,
    multiply,
    node,
)

_MODULUS = "<modulus>"
_MOST_ROWS_SHOWN = 12
Counts = list[tuple[Linear, int]]
"""Each factorial with its exponent."""


@dataclass(frozen=True)
class Legendre(Rule):
    method = "Legendre's formula"
    aims = frozenset([Aim.INTEGER])

    def premises(self, goal: Goal) -> list[Goal]:
        counts = _factorials(goal)
        excess = sum((form.slope * times for form, times in counts), Linear((), 0))
        if any(v < 0 or not goal.region.implies(Linear.variable(n)) for n, v in excess.terms):
            raise Unproved("the bottom outgrows the top")
        if any(_total(counts, floors) < 0 for floors in _values(counts, _remainders(counts))):
            raise Unproved("a prime may divide the bottom more often")
        return []

    def explain(self, goal: Goal) -> Prose:
        counts = _factorials(goal)
        top, bottom = (
            multiply(call("factorial", form.tree()) ** abs(t) for form, t in counts if t * side > 0)
            for side in (1, -1)
        )
        return (
            "The quotient is ",
            top / bottom,
            ", or a whole multiple of that. It is an integer if no prime divides the bottom more "
            "often than the top.",
        )

    def workings(self, goal: Goal) -> list[Prose]:
        counts, taken = _factorials(goal), goal.region.variables
        p, q, n = (Sym(fresh_name(letter, taken)) for letter in "pqN")
        floors = [call("floor", form.tree() / q) for form, _ in counts]
        pairs = list(zip(floors, counts, strict=True))
        sides = (add(abs(t) * f for f, (_, t) in pairs if t * side > 0) for side in (1, -1))
        first_terms = add(call("floor", n / p**power) for power in (1, 2, 3))
        formula = ("By Legendre's formula, a prime ", p, " divides ", call("factorial", n))
        times = (" exactly ", first_terms, " + ... times. So it is enough that ")
        inequality = (Chain(tuple(sides), (">=",)), " for each ", Chain((q, node(2)), (">=",)), ".")
        period = (
            "Adding ",
            q,
            " to a variable adds at least as much to the left as to the right. ",
        )
        rests = ("So let each variable lie between 0 and ", q - 1, ".")
        rows = list(islice(_values(counts, _remainders(counts)), _MOST_ROWS_SHOWN + 1))
        lines: list[Prose] = [(*formula, *times, *inequality), (*period, *rests)]
        if len(rows) > _MOST_ROWS_SHOWN:
            return [
                *lines,
                ("Then each floor has few values, and it holds for all that can meet.",),
            ]
        heads = [part for floor in floors for part in (", ", floor)][1:]
        cases = "; ".join(f"({', '.join(map(str, row))})" for row in rows)
        return [*lines, ("Then (", *heads, f") can only be {cases}. It holds in each case.")]


def _factors(tree: Node, power: int = 1) -> Iterator[tuple[Node, int]]:
    if isinstance(tree, Mul | Neg | Div):
        for place, child in enumerate(tree.children):
            yield from _factors(child, -power if isinstance(tree, Div) and place else power)
    elif isinstance(tree, Pow) and (exponent := whole(tree.exponent)) is not None:
        yield from _factors(tree.base, power * exponent)
    else:
        yield tree, power


def _factorials(goal: Goal) -> Counts:
    """The goal is their product, times an integer. No argument is negative."""
    region, counts, number = goal.region, Counter[Linear](), fmpq(1)

    def take(form: Linear, power: int) -> None:
        counts[form] += power
        counts[form - 1] -= power

    for factor, power in _factors(settle(goal.expression, region)):
        value, form = plain(factor), linear(factor, region)
        if value is not None and (constant := value.constant()):
            number *= constant**power
        elif form is not None and region.implies(form) and decide(form - 1, region):
            take(form, power)
        elif (parts := _as_factorials(factor, region)) is not None:
            for part, side in parts:
                counts[part] += side * power
        elif power < 0 or not is_integer(factor, region):
            raise Unproved("a factor is not a factorial")
    for form in [form for form, times in counts.items() if times > 0]:
        # (2n)! is 2 n (2n - 1)!, whose 2 can cancel a number below the line.
        common = gcd(form.content, form.constant, int(number.q))
        if common > 1 and form.terms and region.implies(form - 1):
            take(form, -1)
            take(Linear.of({n: v // common for n, v in form.terms}, form.constant // common), 1)
            number *= common
    take(Linear((), abs(int(number.p))), 1)
    take(Linear((), int(number.q)), -1)
    return sorted(((f, t) for f, t in counts.items() if t), key=lambda pair: _span(pair[0]))


def _as_factorials(tree: Node, region: Region) -> Counts | None:
    if not isinstance(tree, Call):
        return None
    forms = [form for part in tree.args if (form := linear(part, region)) is not None]
    match tree.name, forms:
        case "factorial" | "reciprocal_factorial", [count]:
            parts = [(count, 1 if tree.name == "factorial" else -1)]
        case "binomial" | "ff", [top, count]:
            parts = [(top, 1), (top - count, -1), *[(count, -1)] * (tree.name == "binomial")]
        case _:
            return None
    return parts if all(decide(form, region) for form, _ in parts) else None


def _span(form: Linear) -> int:
    """floor(form/q) is no further from 0 than this, at remainders modulo q."""
    return sum(abs(value) for _, value in form.terms) + abs(form.constant)


def _remainders(counts: Counts) -> Region:
    names = frozenset[str]().union(*(form.names for form, _ in counts))
    q, rests = Linear.variable(_MODULUS), [Linear.variable(name) for name in names]
    return Region(names | q.names).where(q - 2, *rests, *(q - 1 - rest for rest in rests))


def _values(counts: Counts, cell: Region) -> Iterator[tuple[int, ...]]:
    """Each set of values that the floors may take together."""
    if not counts:
        yield ()
        return
    (form, _), *rest = counts
    for value, part in _floors(form, cell, -_span(form), _span(form)):
        yield from ((value, *others) for others in _values(rest, part))


def _total(counts: Counts, floors: tuple[int, ...]) -> int:
    return sum(times * value for (_, times), value in zip(counts, floors, strict=True))


def _floors(form: Linear, cell: Region, low: int, high: int) -> Iterator[tuple[int, Region]]:
    """By bisection, each value of floor(form/q) that is not ruled out, and where it is taken."""
    q = Linear.variable(_MODULUS)
    part = cell.where(form - q * low, q * (high + 1) - 1 - form)
    if part.is_empty():
        return
    if low == high:
        yield low, part
        return
    middle = (low + high) // 2
    yield from _floors(form, cell, low, middle)
    yield from _floors(form, cell, middle + 1, high)
