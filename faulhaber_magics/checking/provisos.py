"""The values of variables at which a tree has no value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from faulhaber_magics.algebra.atoms import as_power
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, simplest
from faulhaber_magics.algebra.sequences import Recurrence
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.checking.variables import Names
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.language import tree as syntax
from faulhaber_magics.language.claims import Chain, Claim, Statement
from faulhaber_magics.language.tree import ZERO, Binder, Call, Node, Sym, call
from faulhaber_magics.language.writer import equations
from faulhaber_magics.proof.kernel import ranges
from faulhaber_magics.proof.kernel.obstacles import Unproved
from faulhaber_magics.proof.kernel.polynomials import linear, whole
from faulhaber_magics.proof.kernel.region import Region

_UNITS_TO_FACTOR = 50_000
_POSITIVE_OF_POSITIVE = ("floor", "ceil", "factorial", "catalan", "harmonic")
_NEVER_ZERO = ("factorial", "catalan", "exp")


@dataclass(frozen=True)
class _Place:
    region: Region
    ranges: tuple[tuple[str, Claim], ...] = ()
    """Each index of the sums around it, with its limits."""
    recurrences: tuple[syntax.Definition, ...] = ()
    """Those whose rule it lies in."""

    def may_be_negative(self, tree: Node) -> bool:
        with suppress(Unproved):
            if (form := linear(tree, self.region)) is not None:
                return self.region.minimum(form) < 0
        if isinstance(tree, syntax.Num):
            return tree.value < 0
        if isinstance(tree, syntax.Pow):
            return (whole(tree.exponent) or 1) % 2 == 1 and self.may_be_negative(tree.base)
        if isinstance(tree, Call):
            keeps_sign = tree.name in _POSITIVE_OF_POSITIVE
            return tree.name != "abs" and (not keeps_sign or self.may_be_negative(tree.args[0]))
        is_arithmetic = isinstance(tree, syntax.Add | syntax.Mul | syntax.Div)
        return not is_arithmetic or any(map(self.may_be_negative, tree.children))

    def may_be_zero(self, tree: Node) -> bool:
        with suppress(Unproved):
            if (form := linear(tree, self.region)) is not None:
                return self.region.meets(form)
        return True


def provisos_of(trees: Iterable[Node], about: Names, region: Region) -> list[Statement]:
    """`x != 1` for each factor of a divisor that holds one of the variables `about`."""
    found: dict[Statement, None] = {}
    for tree in trees:
        for divisor, place in _divisors(syntax.inline(tree), _Place(region)):
            if not divisor.free.isdisjoint(about):
                factors = (f for f in _factors(divisor) if f.free & about and place.may_be_zero(f))
                found.update(dict.fromkeys(_proviso(f, about, place) for f in factors))
    return list(found)


def _divisors(tree: Node, place: _Place) -> Iterator[tuple[Node, _Place]]:
    if not tree.free:
        return
    if isinstance(tree, Binder):
        tree = ranges.with_fresh_index(tree, place.region)
        limits = Chain((tree.low, Sym(tree.index), tree.high), ("<=", "<="))
        region, around = ranges.inside(tree, place.region), (*place.ranges, (tree.index, limits))
        inner = replace(place, region=region, ranges=around)
        yield from _divisors(tree.body, inner)
    for child in tree.children[isinstance(tree, Binder) :]:
        yield from _divisors(child, place)
    if isinstance(tree, syntax.Div):
        yield tree.bottom, place
    elif isinstance(tree, syntax.Pow) and tree.base.free and place.may_be_negative(tree.exponent):
        yield tree.base, place
    elif isinstance(tree, Call):
        yield from ((divisor, place) for divisor in _divisors_of_call(tree, place))
    elif isinstance(tree, syntax.Fold) and place.may_be_zero(tree.times):
        yield from _divisors(ranges.term_at(tree, tree.high), place)
    elif isinstance(tree, syntax.Defined) and tree.definition not in place.recurrences:
        inner = replace(place, recurrences=(*place.recurrences, tree.definition))
        for step in _steps(tree, place):
            yield from _divisors(step, inner)


def _steps(tree: syntax.Defined, place: _Place) -> Iterator[Node]:
    """What a term of a recurrence is worked out from, with a sum standing for a run of steps."""
    definition = tree.definition
    index, *parameters = definition.parameters
    given = dict(zip(parameters, tree.args[1:], strict=True))
    starts = [n for n, _ in definition.initial]
    yield from (syntax.substitute(value, given) for _, value in definition.initial)
    forwards = syntax.Sum(equations(definition)[0].sides[1], index, ZERO, ZERO)
    rule = syntax.substitute(forwards, given)
    yield rule.with_children((rule.children[0], syntax.node(max(starts) + 1), tree.args[0]))
    order = Recurrence(definition).order
    if order and place.may_be_negative(tree.args[0] - min(starts)):
        # Running backwards divides by the coefficient of the earliest term.
        with_it, without = (_with_earliest(definition.body, order, value) for value in (1, 0))
        rule = syntax.substitute(replace(forwards, body=1 / (with_it - without)), given)
        ends = tree.args[0] + order, syntax.node(min(starts) + order - 1)
        yield rule.with_children((rule.children[0], *ends))


def _with_earliest(body: Node, order: int, value: int) -> Node:
    if isinstance(body, syntax.Earlier):
        return syntax.node(value if body.lag == order else 0)
    return syntax.map_children(body, lambda child: _with_earliest(child, order, value))


def _divisors_of_call(tree: Call, place: _Place) -> Iterator[Node]:
    name, (first, *others) = tree.name, tree.args
    if name in ("ff", "rf") and place.may_be_negative(others[0]):
        yield (
            call("rf", first + 1, -others[0]) if name == "ff" else call("ff", first - 1, -others[0])
        )
    elif name.endswith("inv") and place.may_be_negative(first):
        yield others[0]
    elif name == "principal" and (whole(others[0]) or 0) % 2 == 0:
        yield others[1]
    elif name == "hyper":
        stops = [-a for a in first.children if a.free <= place.region.variables]
        last = stops[0] if len(stops) == 1 else call("min", *stops) if stops else Sym("k")
        yield from (call("rf", b, last) for b in others[0].children)


def _factors(divisor: Node) -> Iterator[Node]:
    """What must not be 0 for the divisor not to be. A factor that is hard to split stays whole."""
    if isinstance(divisor, syntax.Mul | syntax.Neg | syntax.Div | syntax.Pow):
        for part in divisor.items if isinstance(divisor, syntax.Mul) else divisor.children[:1]:
            yield from _factors(part)
        return
    parts = [divisor]
    if not isinstance(divisor, Sym):
        with budget(_UNITS_TO_FACTOR), suppress(FaulhaberError):
            factors = Ratio.of(evaluate(divisor)).numerator.factors()[1]
            parts = [expanded(factor) for factor, _ in factors]
    for part in parts:
        if (power := as_power(part)) is not None:
            yield from () if power.base is None else _factors(power.base)
        elif not (isinstance(part, Call) and part.name in _NEVER_ZERO):
            yield part


def _proviso(factor: Node, about: Names, place: _Place) -> Statement:
    claim = Chain((factor, ZERO), ("!=",))
    with budget(_UNITS_TO_FACTOR), suppress(FaulhaberError):
        value = Ratio.of(evaluate(factor))
        for name in sorted(factor.free & about):
            parts = value.coefficients(Sym(name))
            if max(parts, default=0) == 1 and not parts[1].free:
                root = simplest(-parts.get(0, Ratio.of(0)) / parts[1])
                if name not in Ratio.of(root).free:
                    claim = replace(claim, sides=(Sym(name), expanded(root)))
                    break
    return Statement(claim, tuple(limits for index, limits in place.ranges if index in factor.free))
