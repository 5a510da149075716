"""Guesses at a definite sum: its recurrence says how it can grow, and its values say the rest.

1. Make the length of the range the variable, so that small values are sums of few terms.
2. Find a recurrence (`zeilberger`), and its solutions (`petkovsek`, `characteristic_roots`).
3. Make bases of those solutions, of the end terms, and of their products with harmonic numbers.
4. Fit the sum's values to each basis (`fitting`), with coefficients of rising degree.

What comes out is not proved, and if nothing does the sum may still have a closed form. `NeedsCases`
asks for even and odd n apart.

>>> show(next(solved(tree("sum(C(n,k) 2^k, k=0..n)"), naturals("n"))))
3^n
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import factored
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import NeedsCases, Residue, Unproved
from faulhaber_magics.domains.polynomials import as_linear, linear, primitive
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.proof.guessing import characteristic_roots, petkovsek
from faulhaber_magics.proof.guessing.fitting import fitted
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.terms import (
    interior,
    is_nested_sum,
    monomial_tree,
    must_not_be_negative,
    terms_of,
)
from faulhaber_magics.proof.telescoping.zeilberger import recurrence
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, Node, Sum, Sym, add, call, walk

_HIGHEST_SOLVED_ORDER = 4
"""Petkovšek's search grows with the product of the outer coefficients' divisors."""
_DEGREES = (0, 1, 2, 4, 8)
"""Of the fitted coefficients. They double, so that the failed fits cost less than the last."""
_LATEST_START = 100


def solved(total: Sum, region: Region) -> Iterator[Node]:
    """Guesses at the sum, over its own range and over each range outside which its terms are 0."""
    for low, high in _ranges(total, region):
        length = (high - low).slope
        name = next((name for name, value in length.terms if value == 1), None)
        if len(length.terms) == 1 and length.terms[0][1] > 0:
            name, length = length.terms[0][0], Linear.variable(length.terms[0][0])
        if name is None:
            continue
        # In terms of its length, the sum has a few terms to add for each small value.
        variable = Linear.variable(name)
        change = variable * 2 - length
        within = replace(total, low=low.tree(), high=high.tree())
        changed = tidy(substitute(within, {name: change.tree()}))
        assert isinstance(changed, Sum)
        where = region.where(high - low + 1).substitute(name, change)
        for guess in _in_one_variable(changed, Sym(name), where):
            yield tidy(substitute(guess, {name: length.tree()}))


def covers_its_support(total: Sum, region: Region) -> bool:
    """Whether the terms are 0 beyond both limits, as those of a row of Pascal's triangle are."""
    terms, index = ranges.inside(total, region), Sym(total.index)
    parts = walk(total.body)
    bounds = {linear(tree, terms) for part in parts for tree in must_not_be_negative(part)}
    ends = {linear(gap, terms) for gap in (index - total.low, total.high - index)}
    return None not in ends and ends <= bounds


def _ranges(total: Sum, region: Region) -> Iterator[tuple[Linear, Linear]]:
    terms = ranges.inside(total, region)
    lows, highs = [linear(total.low, region)], [linear(total.high, region)]
    for part in walk(total.body):
        for tree in must_not_be_negative(part):
            form = linear(tree, terms)
            if form is not None and not interior(terms).implies(form):
                step = form.coefficient(total.index)
                if abs(step) == 1:
                    (lows if step > 0 else highs).append(Linear.variable(total.index) - form * step)
    for low in dict.fromkeys(lows):
        yield from ((low, high) for high in dict.fromkeys(highs) if low and high)


def _in_one_variable(total: Sum, n: Sym, region: Region) -> Iterator[Node]:
    operator = recurrence(total, n.name, region)
    if operator is None or len(operator) > _HIGHEST_SOLVED_ORDER + 1:
        return
    if len(operator) == 3 and operator[1].is_zero() and operator[0].degree(n) > 0:
        raise NeedsCases(Residue(n.name, 2))
    start, others = _start(total, operator, n, region), interior(region.without(n.name))
    for degree in _DEGREES if start <= _LATEST_START else ():
        for basis in _bases(total, tuple(operator), n, region):
            with suppress(UndefinedError):
                coefficients = fitted(total, basis, n, start, degree, others)
                if coefficients is not None:
                    pairs = zip(coefficients, basis, strict=True)
                    yield add(factored(c) * member for c, member in pairs if not c.is_zero())


def _start(total: Sum, operator: list[Ratio], n: Sym, region: Region) -> int:
    """Past the zeros of the outer coefficients, where one solution may give way to another."""
    alone = Region(frozenset([n.name]))
    start = max(int(max(region.minimum(Linear.variable(n.name)), 0)), 1)
    for factor, _ in (operator[0] * operator[-1] or operator[-1]).factors()[1]:
        form = as_linear(primitive(factor), alone)
        if form is not None and abs(step := form.coefficient(n.name)) == 1:
            start = max(start, len(operator) - form.constant * step)
    return start


def _bases(total: Sum, operator: tuple[Ratio, ...], n: Sym, region: Region) -> Iterator[list[Node]]:
    """The homogeneous solutions, then what the end terms add, then harmonic numbers."""
    products, sequences = _homogeneous(operator, n)
    seen: list[list[Node]] = [[]]
    for basis in chain([products], sequences, _wider_bases(total, products, sequences, region, n)):
        if basis not in seen:
            seen.append(basis)
            yield basis


@memo
def _homogeneous(operator: tuple[Ratio, ...], n: Sym) -> tuple[list[Node], list[list[Node]]]:
    """The hypergeometric solutions, and bases of recurrent ones."""
    if len(operator) < 2 or operator[0].is_zero():
        return [], []
    weights = list(operator)
    return petkovsek.hypergeometric(weights, n), list(characteristic_roots.recurrent(weights, n))


def _wider_bases(
    total: Sum, products: list[Node], sequences: list[list[Node]], region: Region, n: Sym
) -> Iterator[list[Node]]:
    plain = list(dict.fromkeys([*products, *_end_terms(total, region)]))
    harmonics: list[Node] = [call("harmonic", n)]
    if len(plain) == 1 or any(map(is_nested_sum, walk(total.body))):
        harmonics += [call("harmonic", 2 * n), call("harmonic", n, 2), harmonics[0] ** 2]
    yield plain
    yield from ([*plain, *basis] for basis in sequences[-1:])
    for count in range(1, len(harmonics) + 1):
        yield [*plain, *(h * term for h in harmonics[:count] for term in products or plain)]


def _end_terms(total: Sum, region: Region) -> Iterator[Node]:
    for place in (total.low + 1, total.high - 1):
        with suppress(Unproved, UndefinedError):
            for monomial in terms_of(normal_form(ranges.term_at(total, place), interior(region))):
                yield monomial_tree(monomial)
    yield ONE
