"""The sign of a tree in real variables, as a question about polynomials.

A tree that has a value is written, case by case, as a rational function of real unknowns. `abs`,
`min` and `max` give the cases. A square root is an unknown that is eliminated exactly. Any other
part, such as x^n or floor(x), is an unknown that keeps a few true facts, once it is shown to be
real. Integer variables are widened to reals. All this only adds points, so a sign that holds for
the polynomials holds for the tree. A part that may not be real raises `Unproved`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf

from flint import fmpq

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.facts import Fact, Is, Need
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import approximately, sign
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.cells import ends_of, simplest_between
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import (
    combine,
    linear,
    linear_part,
    plain,
    raised,
    whole,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.defined import is_rational_in, require_defined
from faulhaber_magics.proof.kernel.positivity import is_nonnegative, lower_bound
from faulhaber_magics.proof.kernel.reals.real_logarithms import split_logarithm
from faulhaber_magics.proof.kernel.reals.real_systems import (
    ANY_SIGN,
    SIGNS,
    Signs,
    System,
    has_sign,
    is_impossible,
    without_root,
)
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.kernel.values import is_integer, is_met, is_real
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import Binder, Call, Node, Pow, Sym, call, walk
from faulhaber_magics.syntax.truths import OPERATORS, is_cases

_MOST_TERMS_WRITTEN_OUT = 40
_SMALL_FLOORS = (0, -1, 1)
_MOST_FLOOR_CASES = 8
_SLACK = fmpq(1, 10**15)
"""How far outside its ball the bounds on a constant may lie, so that they are short."""
_SIGNS_NEEDED = {Is.NONZERO: "!=", Is.NONNEGATIVE: ">=", Is.POSITIVE: ">"}
_UNITS_A_NODE = 10


@dataclass(frozen=True)
class Signed:
    """The tree has a real value, with one of these signs."""

    tree: Node
    signs: Signs


@dataclass(frozen=True)
class Setting:
    """The integer points of a region, each with the values of the reals that fit the facts."""

    region: Region
    reals: frozenset[str]
    facts: tuple[Signed, ...] = ()

    def given(self, *facts: Signed) -> Setting:
        return replace(self, facts=(*self.facts, *facts))

    def where(self, *forms: Linear) -> Setting:
        return replace(self, region=self.region.where(*forms))

    def inside(self, tree: Binder) -> tuple[Node, Setting]:
        """The body of a sum or product, and a setting that holds every point where it is used."""
        taken = tree.free.union(self.region.variables, *(fact.tree.free for fact in self.facts))
        index = fresh_name(tree.index, taken | self.reals)
        tree = ranges.reindexed(tree, index)
        # Taken no times, a fold is its last term even if its range is empty.
        is_fold = isinstance(tree, syntax.Fold)
        region = self.region.with_variable(index) if is_fold else ranges.inside(tree, self.region)
        facts = (f for f in self.facts if not any(isinstance(p, Binder) for p in walk(f.tree)))
        return tree.body, Setting(region, self.reals, tuple(facts))

    def shows(self, tree: Node, signs: Signs) -> bool:
        """Whether the tree is real and has one of these signs, wherever it has a value."""
        if self.region.is_empty():
            return True
        try:
            return all(case.shows_of(tree, signs) for case in self._cases)
        except Unproved:
            return False

    def meets(self, need: Need) -> bool:
        setting = self
        if need.when_negative is not None:
            if is_nonnegative(need.when_negative, self.region):
                return True
            if (guard := linear(need.when_negative, self.region)) is not None:
                setting = self.where(-guard - 1)
        if need.quality is Is.REAL:
            return setting.shows(need.tree, ANY_SIGN)
        if need.quality in _SIGNS_NEEDED:
            return setting.shows(need.tree, SIGNS[_SIGNS_NEEDED[need.quality]])
        return is_met(need, self.region)

    @cached_property
    def _cases(self) -> list[_Case]:
        """A fact that cannot be written with polynomials is dropped."""
        cases, used = [_Case(replace(self, facts=()))], list[Signed]()
        for fact in sorted(self.facts, key=lambda f: (plain(f.tree) is None, len(f.tree.key))):
            with suppress(Unproved):
                found = [pair for case in cases for pair in _valued(fact.tree, case)]
                used.append(fact)
                known = replace(self, facts=tuple(used))
                cases = [replace(c.given(value, fact.signs), setting=known) for value, c in found]
        return cases


@dataclass(frozen=True)
class _Case:
    setting: Setting
    system: System = ()
    values: Mapping[Node, Ratio] = field(default_factory=dict)
    roots: tuple[tuple[Node, Ratio], ...] = ()
    """Each unknown that is a square root, with its square. The inner come first."""

    def given(self, value: Ratio, signs: Signs | str) -> _Case:
        condition = has_sign(value, SIGNS[signs] if isinstance(signs, str) else signs)
        poles = () if value.is_polynomial() else (has_sign(value.denominator, SIGNS["!="]),)
        return replace(self, system=(*self.system, condition, *poles))

    def shows(self, value: Ratio, signs: Signs | str) -> bool:
        others = ANY_SIGN - (SIGNS[signs] if isinstance(signs, str) else signs)
        return not others or self.given(value, others).is_empty()

    def shows_of(self, tree: Node, signs: Signs) -> bool:
        return all(case.shows(value, signs) for value, case in _valued(tree, self))

    def is_empty(self) -> bool:
        def is_empty_without(system: System, count: int) -> bool:
            if not count:
                return is_impossible(system)
            cases = without_root(system, *self.roots[count - 1])
            return all(is_empty_without(case, count - 1) for case in cases)

        return is_empty_without(self.system, len(self.roots))


_Valued = Iterator[tuple[Ratio, _Case]]


def _valued(tree: Node, case: _Case) -> _Valued:
    """Cases that cover this one, with the value of the tree in each."""
    spend(_UNITS_A_NODE)
    if tree in case.values:
        yield case.values[tree], case
        return
    for value, inner in _by_shape(tree, case):
        yield value, replace(inner, values={**inner.values, tree: value})


def _all_valued(trees: Sequence[Node], case: _Case) -> list[tuple[list[Ratio], _Case]]:
    found = [(list[Ratio](), case)]
    for tree in trees:
        found = [([*done, v], inner) for done, outer in found for v, inner in _valued(tree, outer)]
    return found


def _by_shape(tree: Node, case: _Case) -> _Valued:
    if isinstance(tree, syntax.Num):
        yield Ratio.of(tree.value), case
    elif isinstance(tree, Sym):
        yield Ratio.atom(tree), _with_variable(tree.name, case)
    elif isinstance(tree, syntax.Add | syntax.Mul | syntax.Neg | syntax.Div):
        for parts, inner in _all_valued(tree.children, case):
            if not (isinstance(tree, syntax.Div) and parts[1].is_zero() and inner.is_empty()):
                yield combine(tree, parts), inner
    elif isinstance(tree, Pow):
        for base, inner in _valued(tree.base, case):
            yield from _power(base, tree.exponent, inner)
    elif isinstance(tree, Call) and tree.name in ("abs", "min", "max", "sqrt"):
        for parts, inner in _all_valued(tree.args, case):
            yield from _by_cases(tree.name, parts, inner)
    elif not tree.free:
        yield _constant(tree, case)
    elif tree.free <= case.setting.region.variables:
        yield Ratio.atom(tree), _with_term_in_integers(tree, case)
    elif isinstance(tree, Binder):
        yield from _binder(tree, case)
    elif isinstance(tree, Call):
        yield from _call(tree, case)
    else:
        raise Unproved("a part may not be real")


def _with_variable(name: str, case: _Case) -> _Case:
    region = case.setting.region
    if name not in case.setting.reals | region.variables:
        raise Unproved("an indeterminate need not be real")
    for form in region.constraints:
        case = case.given(form.ratio(), ">=") if name in form.names else case
    if name in region.variables and (least := region.minimum(Linear.variable(name))) > -inf:
        return case.given(Ratio.variable(name) - int(least), ">=")
    return case


def _by_cases(name: str, parts: list[Ratio], case: _Case) -> _Valued:
    if name == "sqrt":
        yield from _root(parts[0], 2, case)
        return
    options = [parts[0], -parts[0]] if name == "abs" else parts
    direction = -1 if name == "min" else 1
    for place, best in enumerate(options):
        inner = case
        for other_place, other in enumerate(options):
            if other_place != place:
                inner = inner.given(
                    (best - other) * direction, ">" if other_place < place else ">="
                )
        yield best, inner


def _root(value: Ratio, index: int, case: _Case) -> _Valued:
    if not case.shows(value, ">="):
        raise Unproved("a root may not be real")
    if index != 2:
        root = Ratio.atom(Pow(expanded(value), syntax.node(fmpq(1, index))))
        yield root, case.given(root, ">=").given(raised(root, index) - value, "=")
        return
    square = value.numerator * value.denominator
    atom = call("sqrt", expanded(square))
    if all(atom != known for known, _ in case.roots):
        case = replace(case.given(square, ">="), roots=(*case.roots, (atom, square)))
    for side in (1,) if value.is_polynomial() else (1, -1):
        size = value.denominator * side
        yield Ratio.atom(atom) / size, case.given(size, ">")


def _power(base: Ratio, exponent: Node, case: _Case) -> _Valued:
    region = case.setting.region
    if not exponent.free and isinstance(number := evaluate(exponent), fmpq):
        roots = [(base, case)] if number.q == 1 else _root(base, int(number.q), case)
        yield from ((raised(root, int(number.p)), inner) for root, inner in roots)
        return
    if not is_integer(exponent, region):
        raise Unproved("an exponent may not be an integer")
    value, parts = Ratio.of(1), [(exponent, 1)]
    if (form := linear(exponent, region)) is not None:
        least = {name: region.minimum(Linear.variable(name)) for name in form.names}
        is_rising = all(step > 0 and abs(least[name]) < inf for name, step in form.terms)
        if is_rising and (start := form.at({name: int(n) for name, n in least.items()})) >= 0:
            # No exponent is negative, so that a base of 0 does no harm.
            value = raised(base, start)
            parts = [((Linear.variable(n) - int(least[n])).tree(), step) for n, step in form.terms]
        elif is_integer(exponent / 2, region):
            parts = [(exponent / 2, 2)]
    for unit, times in parts:
        atom = Pow(expanded(base), unit)
        if atom not in case.values:
            case = _with_power(Ratio.atom(atom), base, is_nonnegative(unit, region), case)
            case = replace(case, values={**case.values, atom: Ratio.atom(atom)})
        value *= raised(case.values[atom], times)
    yield value, case


def _with_power(power: Ratio, base: Ratio, is_natural: bool, case: _Case) -> _Case:
    """What a whole power inherits from its base."""
    if is_natural and case.shows(base - 1, ">="):
        return case.given(power - 1, ">=")
    is_small = is_natural and case.shows(base * base - 1, "<=")
    if (kept := next((s for s in (">", ">=", "!=") if case.shows(base, s)), None)) is not None:
        case = case.given(power, kept)
    return case.given(power * power - 1, "<=") if is_small else case


def _constant(tree: Node, case: _Case) -> tuple[Ratio, _Case]:
    value = evaluate(tree)
    if isinstance(value, fmpq):
        return Ratio.of(value), case
    low, high = _bounds(value)
    unknown = Ratio.atom(tree)
    return unknown, case.given(unknown - low, ">").given(unknown - high, "<")


def _bounds(constant: Value) -> tuple[fmpq, fmpq]:
    if (ball := approximately(constant)).is_finite():
        low, high = ends_of(ball)
        low, high = simplest_between(low - _SLACK, low), simplest_between(high, high + _SLACK)
        if sign(constant - low) == 1 and sign(constant - high) == -1:
            return low, high
    raise Unproved("a constant may not be real")


def _with_term_in_integers(tree: Node, case: _Case) -> _Case:
    region = case.setting.region
    require_defined(tree, region)
    if not is_real(tree, region):
        raise Unproved("a part may not be real")
    with suppress(Unproved):
        if (least := lower_bound(settle(tree, region), region)) is not None:
            return case.given(Ratio.atom(tree) - least, ">=")
    return case


def _binder(tree: Binder, case: _Case) -> _Valued:
    count = None if isinstance(tree, syntax.Fold) else whole(tree.high - tree.low + 1)
    if count is not None and count <= _MOST_TERMS_WRITTEN_OUT:
        terms = (ranges.term_at(tree, tree.low + step) for step in range(count))
        yield from _valued(ranges.joined(tree, terms), case)
        return
    body, inner = case.setting.inside(tree)
    options = [SIGNS[">"]] * isinstance(tree, syntax.Product) + [SIGNS[">="], ANY_SIGN]
    if (signs := next((each for each in options if inner.shows(body, each)), None)) is None:
        raise Unproved("a term may not be real")
    unknown = Ratio.atom(ranges.with_standard_indices(tree))
    yield unknown, case.given(unknown, signs)


def _call(tree: Call, case: _Case) -> _Valued:
    entry, unknown = CATALOGUE[tree.name], Ratio.atom(tree)
    function = tree.args[0] if tree.name == "diff" and len(tree.args) <= 3 else tree
    if tree.free <= case.setting.reals and all(is_rational_in(function, x) for x in tree.free):
        value = Ratio.of(evaluate(tree))
        if all(isinstance(atom, Sym) for atom in value.used()):
            yield value, case
            return

    def holds(fact: Fact | None) -> bool:
        return fact is not None and all(map(case.setting.meets, fact(*tree.args)))

    if OPERATORS.get(tree.name, "|") != "|":
        for gap, inner in _valued(tree.args[0] - tree.args[1], case):
            signs = SIGNS[OPERATORS[tree.name]]
            yield Ratio.of(1), inner.given(gap, signs)
            yield Ratio.of(0), inner.given(gap, ANY_SIGN - signs)
    elif is_cases(tree):
        first, condition, *otherwise = tree.args
        for truth, inner in _valued(condition, case):
            for branch, relation in zip((first, *otherwise), ("!=", "="), strict=False):
                if not (taken := inner.given(truth, relation)).is_empty():
                    yield from _valued(branch, taken)
    elif tree.name in ("floor", "ceil"):
        side = 1 if tree.name == "floor" else -1
        for argument, inner in _valued(tree.args[0], case):
            yield from ((below * side, each) for below, each in _floor(argument * side, inner))
    elif tree.name == "exp":
        for argument, inner in _valued(tree.args[0], case):
            yield unknown, inner.given(unknown, ">").given(unknown - argument - 1, ">=")
    elif holds(entry.real):
        signs = SIGNS[">="] if holds(entry.nonnegative) else ANY_SIGN
        case = case.given(unknown, signs - {0} if holds(entry.nonzero) else signs)
        split = split_logarithm(tree, lambda x: case.shows_of(expanded(x), SIGNS[">"]))
        for value, inner in [(unknown, case)] if split is None else _valued(split, case):
            yield value, inner if split is None else inner.given(unknown - value, "=")
    else:
        raise Unproved("a value may not be real")


def _floor(argument: Ratio, case: _Case) -> _Valued:
    """A whole combination of variables goes by their own floors, and cases on what is left.

    So floor(2x) is 2 floor(x) or 2 floor(x) + 1, by the fractional part of x.
    """
    for number in _SMALL_FLOORS:
        if case.shows(argument - number, ">=") and case.shows(argument - number - 1, "<"):
            yield Ratio.of(number), case
            return
    region = case.setting.region
    form = linear_part(argument, Region(region.variables | case.setting.reals))
    offset = (argument - form.slope.ratio()).constant()
    steps = [(name, step) for name, step in form.terms if name in case.setting.reals]
    if offset is None or sum(abs(step) for _, step in steps) > _MOST_FLOOR_CASES:
        yield _unknown_floor(argument, case)
        return
    base = form.slope.ratio()
    for name, step in steps:
        below, case = _unknown_floor(Ratio.variable(name), case)
        base += (below - Ratio.variable(name)) * step
    least, most = (sum(extreme(step, 0) for _, step in steps) for extreme in (min, max))
    for number in range(int(offset.floor()) + least, int(offset.floor()) + most + 1):
        excess = argument - base - number
        yield base + number, case.given(excess, ">=").given(excess - 1, "<")


def _unknown_floor(argument: Ratio, case: _Case) -> tuple[Ratio, _Case]:
    below = Ratio.atom(call("floor", expanded(argument)))
    if (least := next((n for n in (1, 0) if case.shows(argument - n, ">=")), None)) is not None:
        case = case.given(below - least, ">=")
    return below, case.given(argument - below, ">=").given(argument - below - 1, "<")
