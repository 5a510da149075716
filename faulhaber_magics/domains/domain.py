"""The points that a statement speaks of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import as_linear, in_integers, plain, primitive
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.variables import Names, free_in, kinds_of
from faulhaber_magics.syntax.claims import Chain, Claim, Operator, Predicate, Statement
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Call, Node, Sym, node

_LEAST = {"prime": 2, "natural": 0}


@dataclass(frozen=True)
class Inequality:
    """`small <= large`, or `small < large`. An equation is two of these."""

    small: Node
    large: Node
    is_strict: bool = False

    def linear(self, integers: Names) -> Linear | None:
        """A form that is at least 0 exactly where the inequality holds."""
        region = Region(integers)
        try:
            gap = plain(inline(self.large - self.small))
        except Unproved:
            return None
        if gap is None or not in_integers(gap, region):
            return None
        form = as_linear(primitive(gap), region)
        return None if form is None else form - int(self.is_strict)


@dataclass(frozen=True)
class Domain:
    integers: Names
    indeterminates: Names
    stated: tuple[Claim, ...]
    defaults: tuple[Claim, ...]
    """`n >= 0`, for each integer that no condition gives a lower limit or keeps below 1."""
    reals: Names = frozenset()

    @property
    def shown(self) -> tuple[Claim, ...]:
        return self.defaults + self.stated

    @cached_property
    def conditions(self) -> tuple[Claim, ...]:
        """Complete, with the limits that `prime(p)`, `in N` and `abs(k) <= n` imply."""
        return self.shown + tuple(_implied_limits(self.stated, self.integers))

    @cached_property
    def on_integers(self) -> tuple[Claim, ...]:
        """The conditions with no real variable, which alone may be rounded."""
        return tuple(c for c in self.conditions if free_in(c).isdisjoint(self.reals))

    def with_reals(self, names: Names) -> Domain:
        """The same bounds, with fractions allowed."""
        integers, loose = self.integers - names, self.indeterminates - names
        return replace(self, integers=integers, indeterminates=loose, reals=self.reals | names)

    @cached_property
    def region(self) -> Region:
        """What the linear conditions say. It holds the domain."""
        return _region_of(self.on_integers, self.integers)


def domain_of(statement: Statement, counted: Names = frozenset()) -> Domain:
    """`counted` are indeterminates to take as integers."""
    kinds = kinds_of(statement)
    integers, indeterminates = kinds.integers | counted, kinds.indeterminates - counted
    stated = tuple(dict.fromkeys(statement.conditions))
    # No integer lies in 0 < p < 1, so p can only have been meant as a real number.
    squeezed = frozenset(n for n in kinds.presumed if _region_of(stated, frozenset([n])).is_empty())
    return _with_defaults(integers - squeezed, indeterminates, stated, kinds.reals | squeezed)


def _with_defaults(
    integers: Names, indeterminates: Names, stated: tuple[Claim, ...], reals: Names
) -> Domain:
    conditions = (*stated, *_implied_limits(stated, integers))
    region = _region_of(conditions, integers)
    # From 0, `n < 0` or `n <= 0` would leave nothing to speak of.
    starting = [
        name
        for name in _starting_at_zero(integers, conditions)
        if region.is_empty() or region.maximum(Linear.variable(name)) > 0
    ]
    defaults = tuple(Chain((Sym(name), ZERO), (">=",)) for name in sorted(starting))
    return Domain(integers, indeterminates, stated, defaults, reals)


def _region_of(conditions: Sequence[Claim], integers: Names) -> Region:
    forms = (item.linear(integers) for item in inequalities(conditions))
    return Region(integers).where(*(form for form in forms if form is not None))


def inequalities(conditions: Sequence[Claim]) -> Iterator[Inequality]:
    chains = (chain for chain in conditions if isinstance(chain, Chain) and chain.modulus is None)
    for link in (link for chain in chains for link in chain.links()):
        (left, right), operator = link.sides, link.operators[0]
        if operator in ("<", "<=", "="):
            yield Inequality(left, right, operator == "<")
        if operator in (">", ">=", "="):
            yield Inequality(right, left, operator == ">")


def _implied_limits(conditions: Sequence[Claim], integers: Names) -> Iterator[Claim]:
    for item in inequalities(conditions):
        match item.small:
            case Call("abs", (inner,)) if (
                len(inner.free) == 1 and inner.free | item.large.free <= integers
            ):
                operator: Operator = "<" if item.is_strict else "<="
                yield Chain((-item.large, inner, item.large), (operator, operator))
                if item.large.free:
                    yield Chain((ZERO, item.large), (operator,))
    for condition in conditions:
        if isinstance(condition, Predicate) and condition.name in _LEAST:
            yield Chain((condition.argument, node(_LEAST[condition.name])), (">=",))


def _starting_at_zero(integers: Names, conditions: Sequence[Claim]) -> set[str]:
    limits = _lower_limits(integers, conditions)
    starting = {name for name in integers if not limits[name]}
    settled = set(starting)
    while waiting := sorted(integers - settled):
        ready = [name for name in waiting if any(low.free <= settled for low in limits[name])]
        if not ready:
            # In -n <= k <= n each limits the other, but k <= n is there to limit k.
            ready = [min(waiting, key=lambda n: not all(isinstance(x, Sym) for x in limits[n]))]
            starting.update(ready)
        settled.update(ready)
    return starting


def _lower_limits(integers: Names, conditions: Sequence[Claim]) -> dict[str, list[Node]]:
    """For each variable, what it is said to be at least. Only the variables in that matter."""
    limits: dict[str, list[Node]] = {name: [] for name in integers}
    for item in inequalities(conditions):
        form = item.linear(integers)
        if form is not None and len(form.terms) == 1:
            name, slope = form.terms[0]
            limits[name] += [ZERO] * (slope > 0)
        elif isinstance(item.large, Sym) and item.large.name in integers - item.small.free:
            limits[item.large.name].append(item.small)
    for condition in conditions:
        match condition:
            case Predicate("integer", Sym(name=name), is_implied=False) if name in integers:
                limits[name].append(ZERO)
    return limits
