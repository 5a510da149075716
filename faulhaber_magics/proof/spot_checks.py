"""The second engine for certificates: the evaluator tries what the kernel has accepted.

In go the goals of a certificate. Each is worked out at a few points near the corner of its region,
where it must have a value and meet its aim. A goal that a rule closes is also taken apart, and
each part is compared with its normal form, since a factor that is 0 at small points would hide a
wrong one. No rule is named here, so a new rule is covered as it stands.

Passing proves nothing. Failing shows a fault in the kernel or in the evaluator, and then the proof
is withheld.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from flint import fmpq

from faulhaber_magics.algebra.evaluate import Closure, Compiler
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import DisagreementError, disagreement
from faulhaber_magics.domains.generic_values import generic_values
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.proof.kernel.checker import Certificate
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.normal_form import normal_forms
from faulhaber_magics.proof.kernel.rules.basic import meets_aim
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.syntax.tree import Add, Div, Mul, Neg, Node, Pow

Point = dict[str, fmpq]

_WIDTH = 4
"""Values of each variable. Three steps from the corner, sums have several terms."""
_MOST_CANDIDATES = 64
_UNITS_A_POINT = 20_000
"""Ample for a small point. A region that starts far out may have none that is cheap enough."""
_UNITS_FOR_NORMAL_FORMS = 100_000
"""The kernel remembers most of them, but has not looked at a part beside a factor of 0."""
_UNITS_TO_CLEAR = 500_000
"""For the rare point at which a number in place of an indeterminate gives a wrong value."""


class _SharingCompiler(Compiler):
    """The goals of a proof repeat their parts, and no error of these is shown with its position."""

    def __init__(self) -> None:
        super().__init__()
        self._parts: dict[str, Closure] = {}

    def _compile(self, tree: Node) -> Closure:
        if (found := self._parts.get(tree.key)) is None:
            found = self._parts[tree.key] = super()._compile(tree)
        return found


def disagreement_at(point: Point, what: str) -> DisagreementError:
    place = ", ".join(f"{name} = {value}" for name, value in sorted(point.items()))
    return disagreement(f"{what} at {place}" if place else what)


def spot_check(accepted: Sequence[tuple[Goal, Certificate]]) -> None:
    """Raises `DisagreementError`, or else says nothing."""
    compiler, compared = _SharingCompiler(), set[tuple[Node, Ratio]]()
    for goal, certificate in dict(accepted).items():
        if not (points := _samples(goal.region)):
            continue
        _try_goal(goal, points, compiler)
        for _, lemma in certificate.rule.lemmas(goal):
            _try_goal(lemma, _samples(lemma.region), compiler)
        if not certificate.parts and not goal.expression.free.isdisjoint(goal.region.variables):
            for pair in _parts_with_normal_forms(goal):
                if pair not in compared:
                    compared.add(pair)
                    _compare(*pair, goal.region, compiler)


@memo
def _samples(region: Region) -> list[Point]:
    """The corner, where edge cases are, and two points inside."""
    near = list(islice(region.points(_WIDTH), _MOST_CANDIDATES))
    places = sorted({0, len(near) * 2 // 3, len(near) - 1}) if near else []
    return [{name: fmpq(value) for name, value in near[place].items()} for place in places]


def _try_goal(goal: Goal, points: list[Point], compiler: Compiler) -> None:
    value_at = compiler.whole(goal.expression)
    generic = generic_values(goal.expression.free - goal.region.variables)
    for point in points:
        try:
            is_wrong = _misses(value_at, goal.aim, point, generic)
        except UndefinedError:
            raise disagreement_at(point, "a step of the proof has no value") from None
        if is_wrong:
            raise disagreement_at(point, "a step of the proof is false")


def _misses(value_at: Closure, aim: Aim, point: Point, generic: Point) -> bool:
    """Numbers stand for indeterminates, which have the last word: a number may be special."""
    is_suspect = False
    with budget(_UNITS_A_POINT), suppress(LimitError):
        try:
            is_suspect = meets_aim(value_at(generic | point), aim) is False
        except UndefinedError:
            return meets_aim(value_at(point), aim) is False
    if is_suspect and generic:
        with budget(_UNITS_TO_CLEAR), suppress(LimitError):
            return meets_aim(value_at(point), aim) is not True
    return is_suspect


def _parts_with_normal_forms(goal: Goal) -> list[tuple[Node, Ratio]]:
    parts = []
    with budget(_UNITS_FOR_NORMAL_FORMS), suppress(LimitError, Unproved):
        for part in dict.fromkeys(_operands(goal.expression)):
            # Beside a factor of 0, a part need not have one formula on the region.
            with suppress(Unproved):
                settle(part, goal.region)
                parts.append(part)
        pairs = zip(parts, normal_forms(parts, goal.region), strict=True)
        return [(part, form) for part, form in pairs if form != Ratio.atom(part)]
    return []


def _operands(tree: Node) -> Iterator[Node]:
    """What the tree combines by arithmetic, apart from polynomials and numbers."""
    if isinstance(tree, Pow) and whole(tree.exponent) is not None:
        yield from _operands(tree.base)
    elif isinstance(tree, Add | Mul | Neg | Div):
        for child in tree.children:
            yield from _operands(child)
    elif tree.free and plain(tree) is None:
        yield tree


def _compare(part: Node, form: Ratio, region: Region, compiler: Compiler) -> None:
    gap = compiler.whole(Add((part, Neg(expanded(form)))))
    generic = generic_values(part.free - region.variables)
    for point in _samples(region)[-2:]:
        # An atom may have no value where its source has one: n! stands in (n + 1)! at n = -1.
        with suppress(UndefinedError):
            if _misses(gap, Aim.ZERO, point, generic):
                raise disagreement_at(point, "a normal form differs from its source")
