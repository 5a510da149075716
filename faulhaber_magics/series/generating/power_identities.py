"""Proving an equation between power series, by finite statements about their coefficients.

In goes an equation in which each infinite sum has terms a(k) x^(pk + q). Such a sum becomes an
indeterminate, and the rest must be analytic at 0, up to a pole. There are two routes.

1. If one sum S is equal to a function f, then a differential equation of f must hold for S, which
   is a recurrence for a(k). The coefficients that the equation leaves open are compared directly.
2. Denominators are cleared, and both sides are multiplied out by Cauchy's product.

Either way the kernel proves the general coefficient. Out comes what `discs` needs in order to say
where the sum converges. `Unproved` says nothing of the truth of the equation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import chain

from faulhaber_magics.algebra.atoms import as_power
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.generic import formal
from faulhaber_magics.algebra.radicals import multiplied, reduced
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import combination, expanded, factored
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import whole
from faulhaber_magics.series.generating.differential_equations import (
    Equation,
    equation_of,
    indicial_roots,
    plain_exponentials,
    rationalised,
)
from faulhaber_magics.series.generating.germs import (
    Hazard,
    factors_of,
    order_of,
    require_germ,
    require_nonzero_series,
)
from faulhaber_magics.series.generating.ground import Ground, related
from faulhaber_magics.series.generating.leading_terms import Laurent, expand
from faulhaber_magics.series.generating.streams import (
    ORIGIN,
    Stream,
    Streams,
    coefficient_of,
    require_equal,
    simplified,
)
from faulhaber_magics.syntax.substitution import substitute, term_of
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
    Series,
    Sum,
    Sym,
    add,
    call,
    has_series,
    map_children,
    walk,
)

_UNITS_A_TERM = 100


@dataclass(frozen=True)
class _Term:
    """outer(x) coefficient(k) x^exponent(k)."""

    outer: Node = ONE
    coefficient: Node = ONE
    exponent: Node = ZERO

    def times(self, other: _Term) -> _Term:
        spend(_UNITS_A_TERM)
        coefficient = self.coefficient * other.coefficient
        return _Term(self.outer * other.outer, coefficient, self.exponent + other.exponent)


@dataclass
class PowerSeries:
    """The series of one equation. Its ground says nothing of x."""

    x: Sym
    ground: Ground
    streams: dict[Node, list[Stream]] = field(default_factory=dict)
    sums: dict[str, Node] = field(default_factory=dict)
    """What each indeterminate stands for."""
    hazards: list[Hazard] = field(default_factory=list)
    is_rearranged: bool = False
    """Whether a term is itself a series. Then the sum and its power series may converge apart."""
    _skeletons: dict[Node, Node] = field(default_factory=dict)

    def read(self, tree: Node) -> Ratio:
        """The value of a side, once it is known to be a Laurent series."""
        skeleton = self._separated(tree)
        self.hazards += require_germ(self.restored(skeleton), self.x, self.ground)
        return Ratio.of(evaluate(_in_sines_and_exponentials(skeleton)))

    def restored(self, tree: Node) -> Node:
        return substitute(tree, self.sums)

    def _separated(self, tree: Node) -> Node:
        if not has_series(tree):
            return tree
        if isinstance(tree, Series):
            if tree not in self._skeletons:
                self._skeletons[tree] = self._named(tree)
            return self._skeletons[tree]
        is_whole_power = isinstance(tree, Pow) and whole(tree.exponent) is not None
        if not (isinstance(tree, Neg | Add | Mul | Div) or is_whole_power):
            raise Unproved("a series stands inside a function")
        return map_children(tree, self._separated)

    def _named(self, series: Series) -> Node:
        if series.kind is not Sum or has_series(series.body) or self.x.name in series.low.free:
            raise Unproved("it is no power series")
        self.ground.linear(series.low)
        k = self.ground.fresh(series.index)
        inner = self.ground.over(k, series.low)
        groups: dict[tuple[Node, Node], list[Node]] = {}
        try:
            terms = self._terms(term_of(series, k), k, inner)
        except Unproved:
            return self._rearranged(series, k, inner)
        for term in terms:
            groups.setdefault((term.outer, simplified(term.exponent)), []).append(term.coefficient)
        return add(
            outer * self._name(add(coefficients), exponent, k, series.low, inner)
            for (outer, exponent), coefficients in groups.items()
        )

    def _rearranged(self, series: Series, k: Sym, inner: Ground) -> Sym:
        require_germ(term_of(series, k), self.x, inner)
        writer = Streams(self.x, inner, {})
        streams = writer.of(evaluate(_in_sines_and_exponentials(term_of(series, k))))
        name = Sym(f"<series {len(self.sums)}>")
        self.streams[name] = [
            s for each in streams for s in writer.summed_from(series.low, k, each)
        ]
        self.sums[name.name], self.is_rearranged = series, True
        return name

    def _name(self, coefficient: Node, exponent: Node, k: Sym, low: Node, inner: Ground) -> Sym:
        if (stride := inner.linear(exponent).coefficient(k.name)) < 1:
            raise Unproved("the exponents do not grow")
        require_germ(coefficient, self.x, inner)
        name = Sym(f"<series {len(self.sums)}>")
        self.sums[name.name] = Series(Sum, coefficient * self.x**exponent, k.name, low)
        stream = Stream(
            lambda j: substitute(coefficient, {k.name: simplified(j + low)}),
            stride,
            self.ground.linear(substitute(exponent, {k.name: low})),
        )
        self.streams[name] = [stream]
        return name

    def _terms(self, tree: Node, k: Sym, inner: Ground) -> list[_Term]:
        if self.x.name not in tree.free:
            return [_Term(coefficient=tree)]
        if tree == self.x:
            return [_Term(exponent=ONE)]
        try:
            return self._expanded_terms(tree, k, inner)
        except Unproved:
            if k.name in tree.free:
                raise
            return [_Term(outer=tree)]

    def _expanded_terms(self, tree: Node, k: Sym, inner: Ground) -> list[_Term]:
        def parts(child: Node) -> list[_Term]:
            return self._terms(child, k, inner)

        def monomial(child: Node) -> _Term:
            if len(found := parts(child)) != 1 or found[0].outer != ONE:
                raise Unproved("a term is no power of the variable")
            return found[0]

        match tree:
            case Neg():
                return [_Term(t.outer, -t.coefficient, t.exponent) for t in parts(tree.operand)]
            case Add() if k.name in tree.free:
                return [term for item in tree.items for term in parts(item)]
            case Mul():
                factors = map(parts, tree.items)
                return reduce(lambda ts, us: [t.times(u) for t in ts for u in us], factors)
            case Div() if len(below := parts(tree.bottom)) == 1:
                (d,) = below
                return [
                    _Term(t.outer / d.outer, t.coefficient / d.coefficient, t.exponent - d.exponent)
                    for t in parts(tree.top)
                ]
            case Pow() if self.x.name not in tree.exponent.free:
                base, power = monomial(tree.base), tree.exponent
                inner.linear(power)
                scale = ONE if base.coefficient == ONE else Pow(base.coefficient, power)
                return [_Term(ONE, scale, base.exponent * power)]
        raise Unproved("a term is no power of the variable")

    def require_equal(
        self, left: Ratio, right: Ratio, further_routes: Iterable[Callable[[], None]] = ()
    ) -> None:
        with formal(self.x):
            self.ground.first_of(chain(self._routes(left, right), further_routes))

    def solved(self, difference: Ratio) -> tuple[Sym, Ratio, Ratio] | None:
        """S, c and f, if the difference is a multiple c (S - f) for one series S."""
        names = [atom for atom in difference.used() if atom in self.streams]
        if len(names) != 1 or difference.degree(names[0]) != 1:
            return None
        (name,), parts = names, difference.numerator.coefficients(names[0])
        if name in difference.denominator.used() or not isinstance(name, Sym):
            return None
        return name, parts[1], Ratio.of(reduced(-parts.get(0, Ratio.of(0)) / parts[1]))

    def _routes(self, left: Ratio, right: Ratio) -> Iterator[Callable[[], None]]:
        difference = Ratio.of(reduced(left - right))
        solved = self.solved(difference)
        if solved is not None and self.is_rearranged:
            yield partial(self._by_solved_form, *solved)
        if solved is not None:
            yield partial(self._by_equation, *solved, with_exponentials=False)
        yield partial(self._by_products, left, right)
        if solved is not None and plain_exponentials(solved[2], self.x):
            yield partial(self._by_equation, *solved, with_exponentials=True)

    def require_nonzero(self, value: Ratio) -> None:
        for factor, _ in factors_of(value):
            require_nonzero_series(self.restored(expanded(factor)), self.x, self.ground)

    def _by_solved_form(self, name: Sym, scale: Ratio, closed: Ratio) -> None:
        self.require_nonzero(scale)
        self.ground.say("It says that ", related(self.sums[name.name], "=", expanded(closed)), ".")
        self._by_products(Ratio.atom(name), closed)

    def _by_products(self, left: Ratio, right: Ratio) -> None:
        left, right = (rationalised(side, self.x) for side in (left, right))
        writer, scale = Streams(self.x, self.ground, self.streams), Ratio.of(1)
        for side in (left, right):
            self.require_nonzero(side.denominator)
            for factor, count in factors_of((side * scale).denominator):
                if writer.moving_atoms(factor) and as_power(expanded(factor)) is None:
                    scale *= factor**count
        left, right = (Ratio.of(multiplied(side, scale)) for side in (left, right))
        start = ("Multiply by ", self.restored(factored(scale)), ", and compare")
        opening: tuple[str | Node, ...] = ("Compare",) if scale == 1 else start
        self.ground.say(*opening, " the coefficients.")
        require_equal(writer.of(left), writer.of(right), self.x, self.ground)

    def _by_equation(self, name: Sym, scale: Ratio, closed: Ratio, with_exponentials: bool) -> None:
        x, ground = self.x, self.ground
        self.require_nonzero(scale)
        function = rationalised(closed, x)
        self.require_nonzero(function.denominator)
        scalars = plain_exponentials(function, x) if with_exponentials else []
        equation = equation_of(function, x, scalars)
        self.describe(equation, name, closed)
        self.require_same_start(equation, name, expanded(closed))
        forcing = Streams(x, ground, {}).of(equation.forcing)
        require_equal(self.applied(equation, name), forcing, x, ground)

    def applied(self, equation: Equation, name: Sym) -> list[Stream]:
        """The left side of the equation, for a series."""
        writer, streams = Streams(self.x, self.ground, {}), self.streams[name]
        return [
            each
            for times, weight in enumerate(equation.weights)
            for each in writer.product([s.theta(times) for s in streams], writer.of(weight))
        ]

    def describe(self, equation: Equation, name: Sym, closed: Ratio) -> None:
        x, f = self.x, self.ground.spare("f")
        operator = self.ground.spare("D")
        terms = [(w, [operator**i] * (i > 0) + [f]) for i, w in enumerate(equation.weights)]
        shown = related(combination(reversed(terms)), "=", expanded(equation.forcing))
        meaning = f", where {operator.name} is {x.name} d/d{x.name}" if terms[1:] else ""
        self.ground.say(
            *("The function ", related(f, "=", factored(closed)), " solves ", shown, meaning),
            *(". The coefficients show that ", self.sums[name.name], " does too."),
        )

    def require_same_start(self, equation: Equation, name: Sym, function: Node) -> None:
        """The difference of two solutions starts at an indicial root, so it is 0 there."""
        x, ground, streams = self.x, self.ground, self.streams[name]
        roots = indicial_roots(equation, x, ground)
        places = {int(number.p) for root in roots if (number := root.constant()) is not None}
        moving = [expanded(root) for root in roots if root.constant() is None]
        if not roots:
            return
        if (found := expand(function, x, max([0, *places]))) is None:
            last = max([0, *places])
            if moving or not ground.is_nonnegative(order_of(function, x, ground) - last - 1):
                raise Unproved("the function has no known series")
            found = Laurent(last + 1, [])
        if moving:
            first = min(0, found.start)
            if not all(ground.is_nonnegative(each.offset - first) for each in streams):
                raise Unproved("the series may start earlier")
            for root in moving:
                ground.require(related(root, "<=", 0))
            places.update(range(first, 1))
        for place in sorted(places):
            ours, theirs = coefficient_of(streams, ORIGIN + place, ground), found.at(place)
            ground.require(related(ours, "=", expanded(theirs)))
            power = Pow(x, (ORIGIN + place).tree())
            ground.say(
                *("The equation may leave the coefficient of ", power, " open. In both it is "),
                *(expanded(theirs), "."),
            )


def _in_sines_and_exponentials(tree: Node) -> Node:
    tree = map_children(tree, _in_sines_and_exponentials)
    if not isinstance(tree, Call) or len(tree.args) != 1 or not tree.free:
        return tree
    sine, cosine = (call(name, *tree.args) for name in ("sin", "cos"))
    up, down = call("exp", tree.args[0]), call("exp", -tree.args[0])
    meanings = {
        "tan": sine / cosine,
        "cot": cosine / sine,
        "sinh": (up - down) / 2,
        "cosh": (up + down) / 2,
        "tanh": (up - down) / (up + down),
    }
    return meanings.get(tree.name, tree)


def names_in(*trees: Node) -> set[str]:
    """Bound ones too."""
    parts = [part for tree in trees for part in walk(tree)]
    indices = {index for part in parts if isinstance(index := getattr(part, "index", None), str)}
    return indices.union(*(part.free for part in parts))
