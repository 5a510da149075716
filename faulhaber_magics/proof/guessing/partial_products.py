"""Guessing a product from its factors.

In goes a product over k; out comes a formula G(k) for the product of the factors before k, or
nothing. The body is split into irreducible factors with exponents. A factor free of k is raised
to the sum of its exponents, and a linear one gives a rising factorial. Any other factor must be a
shift f(k + h) of some f(k): moving it back leaves h end factors, and the exponents that then
stand on f(k) must cancel, unless f(k) is 1 - a q^k, which gives a q-Pochhammer symbol. Last,
Gauss's multiplication formula turns rising factorials of fractions into factorials. Failure
only means that no formula was found.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from math import gcd

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.gosper import distance
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Sum,
    Sym,
    call,
    multiply,
    node,
)

Summer = Callable[[Node, Region], Node | None]
"""It guesses the closed form of a sum."""
Power = tuple[Node, Node]
"""A base and its exponent."""

_E = call("exp", 1)
_TRIED_SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4)
"""Between factors that are no polynomials, and so do not show how far apart they are."""
_MOST_END_FACTORS = 30


def partial_product(product: Product, region: Region, summed: Summer) -> tuple[Node, Node] | None:
    """G(k) in two factors: powers of bases free of k, and the rest. The index must be fresh."""
    index, factors = Sym(product.index), ranges.inside(product, region)
    bodies = [product.body]
    with suppress(Unproved):  # Factorials may cancel, as in C(n, k)/C(n, k - 1).
        bodies.append(expanded(normal_form(product.body, interior(factors))))
    for body in bodies:
        with suppress(Unproved):
            powers = list(_irreducible_powers(body, index))
            fixed = [each for each in powers if index.name not in each[0].free]
            plainly = [each for each in fixed if whole(each[1]) is not None]
            moving = [each for each in powers if each not in fixed]
            rest = [(base, exponent * (index - product.low)) for base, exponent in plainly]
            rest += _of_moving(moving, index, product.low)
            growing = [each for each in fixed if each not in plainly]
            return _joined(_of_fixed(growing, product, factors, summed)), _joined(rest)
    return None


def with_factorials(value: Ratio, region: Region) -> Ratio:
    """By rf(1/q, n) rf(2/q, n) ... rf(1, n) = (q n)!/q^(q n), where enough of those are there."""
    for _ in value.used():
        atoms = [atom for atom in value.used() if _fraction_of(atom) is not None]
        for atom in sorted(atoms, key=lambda atom: -(_fraction_of(atom) or fmpq(1)).q):
            q, count = int((_fraction_of(atom) or fmpq(1)).q), atom.children[1]
            if q > _MOST_END_FACTORS:
                continue
            family = {r: call("rf", fmpq(r, q), count) for r in range(1, q)}
            side = value.numerator if value.degree(atom) > 0 else value.denominator
            if all(side.degree(member) > 0 for r, member in family.items() if gcd(r, q) == 1):
                others = multiply(member for member in family.values() if member != atom)
                below = Pow(node(q), q * count) * call("factorial", count) * others
                quotient = normal_form(call("factorial", q * count) / below, region)
                value = value.substitute({atom: quotient})
                break
    return value


def _fraction_of(atom: Node) -> fmpq | None:
    first = plain(atom.args[0]) if isinstance(atom, Call) and atom.name == "rf" else None
    return None if first is None else first.constant()


def _powers(tree: Node, exponent: Node) -> Iterator[Power]:
    if isinstance(tree, Mul):
        for item in tree.items:
            yield from _powers(item, exponent)
    elif isinstance(tree, Neg):
        yield node(-1), exponent
        yield from _powers(tree.operand, exponent)
    elif isinstance(tree, Div):
        yield from _powers(tree.top, exponent)
        yield from _powers(tree.bottom, -exponent)
    elif isinstance(tree, Pow):
        yield from _powers(tree.base, exponent * tree.exponent)
    elif isinstance(tree, Call) and tree.name == "exp":
        yield _E, exponent * tree.args[0]
    elif isinstance(tree, Num) and tree.value.q != 1:
        yield from _powers(Div(node(tree.value.p), node(tree.value.q)), exponent)
    elif tree != ONE:
        yield tree, exponent


def _irreducible_powers(body: Node, index: Sym) -> Iterator[Power]:
    for base, exponent in _powers(body, ONE):
        if index.name not in base.free:
            yield base, exponent
            continue
        value = Ratio.of(evaluate(base))
        constant, factors = value.factors()
        yield from _powers(node(constant), exponent)
        for factor, power in factors:
            if len(factor.num) == 1:  # An atom, which may be a power such as 2^k.
                yield from _powers(expanded(factor), power * exponent)
            else:
                yield expanded(factor), power * exponent


def _of_fixed(
    powers: list[Power], product: Product, factors: Region, summed: Summer
) -> Iterator[Power]:
    for base, exponent in _by_base(powers).items():
        before = Sum(exponent, product.index, product.low, Sym(product.index) - 1)
        if (total := summed(before, factors)) is None:
            raise Unproved("the exponents have no closed sum")
        yield base, total


def _of_moving(powers: list[Power], index: Sym, low: Node) -> Iterator[Power]:
    """Linear factors are not moved if that can be helped, since an end factor may be 0."""
    left: dict[Node, Node] = {}
    for base, exponent in _with_doublings(powers, index):
        if index.name not in exponent.free and (found := _rising(base, index, low)) is not None:
            yield from ((part, exponent * times) for part, times in found)
            continue
        shifts = ((other, _shift(other, base, index)) for other in left)
        first, (step, scale) = next(((o, s) for o, s in shifts if s is not None), (base, (0, ONE)))
        if scale != ONE:
            if index.name in exponent.free:
                raise Unproved("the exponents of a scale are not added")
            yield scale, exponent * (index - low)
        earlier = _at(exponent, index, index - step)
        left[first] = left[first] + earlier if first in left else earlier
        for offset in range(min(step, 0), max(step, 0)):
            for place, sign in ((index + offset, 1), (low + offset, -1)):
                times = _at(earlier, index, place)
                yield _at(first, index, place), times if sign * step > 0 else -times
    for base, exponent in left.items():
        if (value := Ratio.of(evaluate(exponent))).is_zero():
            continue
        found = _rising(base, index, low) or _q_shifted(base, index, low)
        if index.name in value.free or found is None:
            raise Unproved("a factor does not telescope")
        yield from ((part, expanded(value) * times) for part, times in found)


def _with_doublings(powers: list[Power], index: Sym) -> Iterator[Power]:
    """1 + y as (1 - y^2)/(1 - y) where the next y is y^2, and likewise for other powers."""
    for base, exponent in powers:
        value = Ratio.of(evaluate(base))
        for atom in (a for a in value.used() if isinstance(a, Pow) and index.name in a.free):
            below = 1 - atom
            above = _at(below, index, index + 1)
            if evaluate(base * below - above) == 0:
                yield from ((above, exponent), (below, -exponent))
                break
        else:
            yield base, exponent


def _rising(base: Node, index: Sym, low: Node) -> list[Power] | None:
    value = plain(base)
    if value is None or value.degree(index) != 1:
        return None
    slope = value.coefficients(index)[1]
    first, count = Ratio.of(evaluate(_at(base, index, low))) / slope, tidy(index - low)
    steps = call("factorial", count) if first == 1 else call("rf", expanded(first), count)
    start = first.constant()
    counts_down = start is not None and start.q == 1 and start < 0
    if counts_down or (start is None and first.num.leading_coefficient() < 0):
        slope, steps = -slope, call("ff", expanded(-first), count)
    return [*_powers(factored(slope), count), (steps, ONE)]


def _q_shifted(base: Node, index: Sym, low: Node) -> list[Power] | None:
    """c (1 - a q^k) gives a power of c and a q-Pochhammer symbol."""
    value = Ratio.of(evaluate(base))
    moving = [atom for atom in value.used() if index.name in atom.free]
    constant = value.collect(moving).get((0,) * len(moving))
    if constant is None or not all(isinstance(atom, Pow) for atom in moving):
        return None
    term = expanded(1 - value / constant)
    q = Ratio.of(evaluate(_at(term, index, index + 1) / term))
    if index.name in q.free:
        return None
    first, count = expanded(evaluate(_at(term, index, low))), tidy(index - low)
    symbol = call("qpochhammer", first, expanded(q), count)
    return [*_powers(factored(constant), count), (symbol, ONE)]


def _shift(first: Node, second: Node, index: Sym) -> tuple[int, Node] | None:
    """The h and c with second(k) = c first(k + h)."""
    ours, theirs = plain(first), plain(second)
    steps: tuple[int | None, ...] = _TRIED_SHIFTS
    if ours is not None and theirs is not None:
        steps = (distance(theirs, ours, index),)
    for step in steps:
        if step is not None and abs(step) <= _MOST_END_FACTORS:
            scale = Ratio.of(evaluate(second / _at(first, index, index + step)))
            if index.name not in scale.free:
                return step, factored(scale)
    return None


def _at(tree: Node, index: Sym, place: Node) -> Node:
    return tidy(substitute(tree, {index.name: place}))


def _by_base(powers: Iterable[Power]) -> dict[Node, Node]:
    exponents: dict[Node, Node] = {}
    for base, exponent in powers:
        exponents[base] = exponents[base] + exponent if base in exponents else exponent
    return exponents


def _joined(powers: Iterable[Power]) -> Node:
    above: list[Node] = []
    below: list[Node] = []
    for base, exponent in _by_base(powers).items():
        value = Ratio.of(evaluate(exponent))
        is_even = value.is_polynomial() and all((c / 2).q == 1 for _, c in value.terms())
        if base == ONE or value.is_zero() or (base == node(-1) and is_even):
            continue
        if base == node(-1) and value.num.leading_coefficient() < 0:
            value = -value
        if base == _E:
            above.append(call("exp", exponent))
        elif all(number < 0 for _, number in value.terms()):
            below.append(base ** expanded(-value))
        else:
            above.append(base ** (exponent if plain(exponent) is None else expanded(value)))
    return multiply(above) / multiply(below)
