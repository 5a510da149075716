"""Products: multiplied out, or given a formula that is guessed and then proved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.requirements import poles
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.domains.memo import afresh
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import whole
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.proof.guessing.guess import guess
from faulhaber_magics.proof.guessing.product_forms import closed_products
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.prover import DEFAULT_UNITS
from faulhaber_magics.sums.door import vouched
from faulhaber_magics.sums.proved_guesses import natural_region, proved_where
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.validity import with_provisos
from faulhaber_magics.syntax.claims import Claim, map_expressions
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Sym,
    map_children,
)

_UNITS_A_FORM = DEFAULT_UNITS // 2
_NEAR_START = 100
"""A later start becomes a variable, since the normal form writes a shifted factorial out."""


def closed_product(tree: Product) -> Solution | None:
    """A formula, even where the limits are numbers. None if none is proved."""
    product = inline(tree)
    assert isinstance(product, Product)
    if product.low.free or product.high.free:
        return _for_symbolic_range(tree, product) or _with_general_constants(tree, product)
    low, high = evaluate(product.low), evaluate(product.high)
    if not (isinstance(low, fmpq) and isinstance(high, fmpq) and low.q == high.q == 1):
        return None
    for pole, part in sorted(poles(product.body, Sym(product.index)), key=lambda pair: pair[0]):
        if low <= pole <= high:
            evaluate(part, {product.index: fmpq(pole)})
    if high < 0:
        mirrored = ranges.term_at(product, -Sym(product.index))
        low, high = -high, -low
        product = replace(product, body=mirrored, low=Num(low), high=Num(high))
    for general, values in _generalised(product, low, high):
        if (found := _for_symbolic_range(general, general)) is None:
            continue
        found = vouched(partial(replace, found))
        conditions = [_at(claim, values) for claim in found.conditions]
        if all(decider(claim)({}).holds for claim in conditions if not free_in(claim)):
            answer = Written(substitute(found.answer.tree(), values))
            rest = tuple(filter(free_in, conditions))
            return with_provisos(Solution(tree, answer, rest), integers_too=False)
    return None


@afresh()
def _for_symbolic_range(question: Product, product: Product) -> Solution | None:
    region, forms = natural_region(product, integers_in(product)), list[Node]()
    with budget(_UNITS_A_FORM), suppress(Unproved, LimitError, UndefinedError, ZeroDivisionError):
        forms += closed_products(product, region, guess)
    for form in dict.fromkeys(forms):
        conditions = None
        with budget(_UNITS_A_FORM), suppress(Unproved, LimitError):
            conditions = proved_where(product, form, region)
        if conditions is not None:
            return with_provisos(Solution(question, Written(form), conditions), integers_too=False)
    return None


def _with_general_constants(question: Product, product: Product) -> Solution | None:
    """With indeterminates for pi, a surd or a large number, which the normal form cannot shift.

    For each length the sides are then equal rational functions, so they agree wherever both have
    a value, and the provisos say where that is.
    """
    names: dict[Node, str] = {}

    def named(part: Node) -> Node:
        is_large = isinstance(part, Num) and abs(part.value) > _NEAR_START
        for other, name in names.items():
            gap = whole(part - other) if is_large else None
            if gap is not None and abs(gap) <= _NEAR_START:
                return Sym(name) + gap
        if is_large or (isinstance(part, Call) and not part.free):
            taken = {product.index, *product.free, *names.values()}
            return Sym(names.setdefault(part, fresh_name("x", taken)))
        if isinstance(part, Pow):
            return Pow(named(part.base), part.exponent) if whole(part.exponent) else part
        return map_children(part, named) if isinstance(part, Add | Mul | Div | Neg) else part

    general = replace(product, body=named(product.body))
    if not names or (found := _for_symbolic_range(general, general)) is None:
        return None
    answer = tidy(substitute(found.answer.tree(), {name: part for part, name in names.items()}))
    if any(free_in(claim) - product.free for claim in found.conditions):
        return None
    return with_provisos(Solution(question, Written(answer), found.conditions), integers_too=True)


def _generalised(
    product: Product, low: fmpq, high: fmpq
) -> Iterator[tuple[Product, dict[str, Node]]]:
    """With variables for the limits, and first also for those numbers in the factors."""
    taken = product.body.free | {product.index}
    n = Sym(fresh_name("n", taken))
    m = Sym(fresh_name("m", taken | {n.name}))
    names: dict[Node, Node] = {product.high: n} | ({product.low: m} if low > _NEAR_START else {})
    values = {n.name: expanded(high), m.name: expanded(low)}

    def named(part: Node) -> Node:
        return names.get(part) or map_children(part, named)

    for body in dict.fromkeys([named(product.body), product.body]):
        yield replace(product, body=body, low=names.get(product.low, product.low), high=n), values


def _at(claim: Claim, values: dict[str, Node]) -> Claim:
    return map_expressions(claim, lambda tree: substitute(tree, values))
