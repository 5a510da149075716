"""The points that a statement speaks of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from faulhaber_magics.checking.variables import Names, free_in, integer_variables
from faulhaber_magics.language.claims import Chain, Claim, Predicate, Statement
from faulhaber_magics.language.tree import ZERO, Node, Sym, inline, node
from faulhaber_magics.proof.kernel.linear import Linear
from faulhaber_magics.proof.kernel.obstacles import Unproved
from faulhaber_magics.proof.kernel.polynomials import as_linear, in_integers, plain, primitive
from faulhaber_magics.proof.kernel.region import Region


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
    """`n >= 0`, for each integer that no condition gives a lower limit."""

    @property
    def shown(self) -> tuple[Claim, ...]:
        return self.defaults + self.stated

    @cached_property
    def conditions(self) -> tuple[Claim, ...]:
        """Complete, with the lower limit that `prime(p)` implies."""
        return self.shown + tuple(_limits_of_primes(self.stated))

    @cached_property
    def region(self) -> Region:
        """What the linear conditions say. It holds the domain."""
        forms = (item.linear(self.integers) for item in inequalities(self.conditions))
        return Region(self.integers).where(*(form for form in forms if form is not None))


def domain_of(statement: Statement) -> Domain:
    integers = integer_variables(statement)
    indeterminates = free_in(statement.claim, *statement.conditions) - integers
    stated = statement.conditions
    starting = _starting_at_zero(integers, (*stated, *_limits_of_primes(stated)))
    defaults = tuple(Chain((Sym(name), ZERO), (">=",)) for name in sorted(starting))
    return Domain(integers, indeterminates, stated, defaults)


def inequalities(conditions: Sequence[Claim]) -> Iterator[Inequality]:
    chains = (chain for chain in conditions if isinstance(chain, Chain) and chain.modulus is None)
    for link in (link for chain in chains for link in chain.links()):
        (left, right), operator = link.sides, link.operators[0]
        if operator in ("<", "<=", "="):
            yield Inequality(left, right, operator == "<")
        if operator in (">", ">=", "="):
            yield Inequality(right, left, operator == ">")


def _limits_of_primes(conditions: Sequence[Claim]) -> Iterator[Claim]:
    for condition in conditions:
        if isinstance(condition, Predicate) and condition.name == "prime":
            yield Chain((condition.argument, node(2)), (">=",))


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
        elif isinstance(item.large, Sym) and item.large.name not in item.small.free:
            limits[item.large.name].append(item.small)
    for condition in conditions:
        match condition:
            case Predicate("integer", Sym(name=name)):
                limits[name].append(ZERO)
    return limits
