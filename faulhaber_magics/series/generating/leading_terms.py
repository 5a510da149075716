"""The first terms of the Laurent series of a tree, which may hold infinite sums and products.

An infinite sum is a power series in x if the order of its terms in x grows without end. It is then
its partial sum plus x^m times an unknown series, for which an indeterminate stands in. A
coefficient in which that indeterminate does not occur is exact. `None` means that the tree is not
known to have such a series.

>>> from faulhaber_magics.syntax.substitution import inline
>>> partitions = statement("product(1/(1 - x^k), k=1..oo) = 0").claim.sides[0]
>>> [int(c) for c in expand(inline(partitions), Sym("x"), 7).terms]
[1, 1, 2, 3, 5, 7, 11, 15]
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import reduce

from flint import fmpq

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.generic import formal
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.taylor import laurent
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain, total
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    add,
    has_series,
    map_children,
    multiply,
    node,
)

_MARGINS = (1, 4, 16)
"""How far past the last coefficient a series is cut. A pole beside it takes some terms away."""
_DEEPEST_ZEROS = (1, 8, 40)
_LATEST_START = 4_000
"""The most terms of a series that may lie below the cut."""
ENTIRE = frozenset(["exp", "sin", "cos", "sinh", "cosh", "besseli"])


@dataclass(frozen=True)
class Laurent:
    start: int
    """The exponent of the first of the terms, which may be 0."""
    terms: list[Value]

    def at(self, exponent: int) -> Value:
        return self.terms[exponent - self.start] if exponent >= self.start else fmpq(0)

    @property
    def leading(self) -> tuple[int, Value] | None:
        places = enumerate(self.terms, self.start)
        return next(((place, term) for place, term in places if not is_zero(term)), None)


def expand(tree: Node, x: Sym, last: int) -> Laurent | None:
    """Up to the coefficient of x^last, for an inlined tree."""
    for margin in _MARGINS if has_series(tree) else _MARGINS[:1]:
        rests: dict[Node, Sym] = {}
        try:
            cut = _cut(tree, x, max(last, 0) + margin, rests)
        except Unproved:
            return None
        with formal(x):
            found = laurent(Ratio.of(evaluate(cut)), x, last)
        unknown = {rest.name for rest in rests.values()}
        if found is not None and all(Ratio.of(c).free.isdisjoint(unknown) for c in found[1]):
            return Laurent(-found[0], found[1])
    return None


def leading_term(tree: Node, x: Sym) -> tuple[int, Value]:
    """The exponent and the coefficient. With parameters, the caller shows that it is not 0."""
    for last in _DEEPEST_ZEROS:
        if (found := expand(tree, x, last)) is None:
            break
        if found.leading is not None:
            return found.leading
    raise Unproved("no leading term was found")


def with_coefficients(tree: Node) -> Node:
    """With each coefficient of an infinite series worked out, if its index is a number."""
    tree = map_children(tree, with_coefficients)
    if not (isinstance(tree, Call) and tree.name == "coeff" and has_series(tree)):
        return tree
    index = None if tree.args[2].free else evaluate(tree.args[2])
    if not isinstance(index, fmpq) or index.q != 1 or tree.bound is None:
        return tree
    found = expand(tree.args[0], Sym(tree.bound), int(index.p))
    return tree if found is None else expanded(found.at(int(index.p)))


def _cut(tree: Node, x: Sym, order: int, rests: dict[Node, Sym]) -> Node:
    if not has_series(tree):
        return tree
    if isinstance(tree, Sum | Product):
        terms = _written_out(tree, _whole(tree.low), _whole(tree.high) + 1)
        return _cut((add if isinstance(tree, Sum) else multiply)(terms), x, order, rests)
    if not isinstance(tree, Series):
        return map_children(tree, lambda child: _cut(child, x, order, rests))
    if x.name not in tree.free or has_series(tree.body):
        raise Unproved("it is no power series")
    low, growth = _whole(tree.low), _Growth(x, Sym(tree.index))
    bounds = growth.order(tree.body) if tree.kind is Sum else growth.order_past_one(tree.body)
    if any(bound.degree(growth.k) < 1 for bound in bounds):
        raise Unproved("the order of the terms does not grow")
    needs = [*growth.needs, *(bound - order for bound in bounds)]
    head = tree.partial(node(max([low, *(_from(need, growth.k, low) for need in needs)]) - 1))
    rest = rests.setdefault(tree, Sym(f"<rest {len(rests)}>")) * x**order
    return head + rest if tree.kind is Sum else head * (1 + rest)


def _written_out(tree: Sum | Product, low: int, end: int) -> list[Node]:
    if not 0 <= end - low <= _LATEST_START:
        raise Unproved("the range is reversed, or too long")
    return [substitute(tree.body, {tree.index: node(k)}) for k in range(low, end)]


def _whole(tree: Node) -> int:
    if not isinstance(value := evaluate(tree), fmpq) or value.q != 1:
        raise Unproved("a limit is not a number")
    return int(value.p)


def _from(polynomial: Ratio, k: Sym, low: int) -> int:
    """A place from which the polynomial is at least 0: shifted there, it has no negative term."""
    for place in range(low, low + _LATEST_START):
        spend(1)
        shifted = polynomial.substitute({k: Ratio.atom(k) + place})
        if all(value > 0 for _, value in shifted.terms()):
            return place
        if polynomial.num.leading_coefficient() < 0:
            break
    raise Unproved("the order of the terms does not grow")


@dataclass
class _Growth:
    """Orders in x as polynomials in k. They hold wherever all of `needs` are at least 0."""

    x: Sym
    k: Sym
    needs: list[Ratio] = field(default_factory=list)
    dropped: list[Ratio] = field(default_factory=list)
    """The orders of what `at_zero` has replaced by 0."""

    def order(self, tree: Node) -> list[Ratio]:
        """The order is at least the least of these."""
        if self.x.name not in tree.free or self.k.name not in tree.free:
            return [self.exact_order(tree)]
        match tree:
            case Neg() | Add():
                return [bound for child in tree.children for bound in self.order(child)]
            case Mul():
                orders = map(self.order, tree.items)
                return reduce(lambda ours, theirs: [a + b for a in ours for b in theirs], orders)
            case Div():
                below = self.exact_order(tree.bottom)
                return [bound - below for bound in self.order(tree.top)]
            case Call("besseli", (index, argument)):
                size, inner = self._polynomial(index), self.exact_order(argument)
                self.needs.append(inner)
                return [(size if size.num.leading_coefficient() > 0 else -size) * inner]
            case Call() if tree.name in ENTIRE or _is_polynomial(tree):
                self.needs += (bound for each in tree.args for bound in self.order(each))
                return [Ratio.of(0)]
        return [self.exact_order(tree)]

    def exact_order(self, tree: Node) -> Ratio:
        if self.x.name not in tree.free:
            return Ratio.of(0)
        if self.k.name not in tree.free:
            return Ratio.of(leading_term(tree, self.x)[0])
        match tree:
            case Neg() | Mul():
                return total(map(self.exact_order, tree.children))
            case Div():
                return self.exact_order(tree.top) - self.exact_order(tree.bottom)
            case Pow():
                if self.x.name in tree.exponent.free:
                    raise Unproved("the variable stands in an exponent")
                inner = self.exact_order(tree.base)
                return inner if inner.is_zero() else inner * self._polynomial(tree.exponent)
        value = evaluate(self.at_zero(tree))
        if not isinstance(value, fmpq) or value == 0:
            raise Unproved("the order of a term is not known")
        return Ratio.of(0)

    def order_past_one(self, tree: Node) -> list[Ratio]:
        """Bounds on the order of the tree less 1."""
        if evaluate(self.at_zero(tree)) != 1:
            raise Unproved("the factors do not tend to 1")
        return self.dropped

    def at_zero(self, tree: Node) -> Node:
        """Its constant term, for large k."""
        if self.x.name not in tree.free:
            return tree
        match tree:
            case Add():
                return map_children(tree, self.at_zero)
            case Call("qpochhammer", (a, q, _)) if self.at_zero(a) == ZERO:
                self.needs += self.order(q)
                return ONE
            case Product() if self.x.name not in tree.low.free | tree.high.free:
                inner, low = _Growth(self.x, Sym(tree.index)), _whole(tree.low)
                inner.order_past_one(tree.body)
                if all(_from(need, inner.k, low) == low for need in inner.needs):
                    self.dropped.append(Ratio.of(1))
                    return ONE
            case Sym() | Neg() | Mul() | Div() | Pow():
                if not (order := self.exact_order(tree)).is_zero():
                    self.needs.append(order - 1)
                    self.dropped.append(order)
                    return ZERO
                if all(self.exact_order(child).is_zero() for child in tree.children):
                    return map_children(tree, self.at_zero)
        raise Unproved("the constant term is not known")

    def _polynomial(self, tree: Node) -> Ratio:
        value = plain(tree)
        if value is None or not value.is_polynomial() or not value.free <= {self.k.name}:
            raise Unproved("an exponent is no polynomial in the index")
        return value


def _is_polynomial(tree: Call) -> bool:
    entry = CATALOGUE[tree.name]
    return entry.is_rational_function and entry.total
