"""The requirements of a tree that may fail, as statements for a reader.

The statements suffice for a value. They can ask for more than is needed, as n >= 3 does of a term
that an empty sum never reaches.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, simplest
from faulhaber_magics.algebra.requirements import Range, Requirement, requirements
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.domains.places import UNITS_TO_FACTOR, Place, factors_of
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.variables import Names
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate, Statement
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import ZERO, Fold, Node, Sym, walk
from faulhaber_magics.syntax.truths import claim_of, is_truth


def provisos_of(trees: Iterable[Node], about: Names, region: Region) -> list[Statement]:
    """`x != 1` for each factor of a divisor that holds one of the variables `about`."""
    found: dict[Statement, None] = {}
    for tree in trees:
        for each in requirements(inline(tree), region.variables):
            if each.quality is not Is.NONZERO or each.tree.free.isdisjoint(about):
                continue
            if (place := Place.of(each, region)) is not None:
                for factor in factors_of(each.tree):
                    if factor.free & about and not place.is_nonzero(factor):
                        limits = _limits(_ranges_for(factor.free, each))
                        if not _is_avoided(claim := _not_zero(factor, about), each):
                            found[Statement(claim, limits)] = None
    return list(found)


def lost_provisos(question: Node, answer: Callable[[], Node], region: Region) -> list[Statement]:
    """What else the question requires of its integers and indices, unless the answer shows it.

    (n-3)! needs no proviso, since it has no value where n < 3. But 0 (n-3)! does, and so does a
    sum from which the factor (n-3)! was taken, which is 0 where it is empty.
    """
    taken = region.variables | question.free
    if not (doubts := list(_doubts(inline(question), taken, region))):
        return []
    shown = {_key(each) for each, _ in _doubts(inline(answer()), taken, region)}
    lost = (_statement(each, place) for each, place in doubts if _key(each) not in shown)
    return list(dict.fromkeys(filter(None, lost)))


def _doubts(tree: Node, taken: Names, region: Region) -> Iterator[tuple[Requirement, Place]]:
    """Those that may fail, each in no more ranges than bear on it."""
    outside = Place(region)
    # The terms of a range are worked out if it is one of numbers, and its folds are known.
    has_open_fold = any(isinstance(part, Fold) and part.times.free for part in walk(tree))
    for whole in requirements(tree, taken):
        if not (whole.free or has_open_fold):
            continue
        inside = Place.of(whole, region)
        if (
            inside is None
            and whole.tree.free
            and not whole.when_negative
            and _names(whole) <= taken
        ):
            inside = outside  # The range is empty throughout, but a formula takes the factor out.
        if inside is None:
            # 0^(n-1) has a value in every term from 1 to n, but not in the formula at n = 0.
            is_taken_out = not whole.tree.free and _names(whole) <= taken
            if is_taken_out and Place.of(replace(whole, ranges=()), region):
                yield replace(whole, tree=ZERO), outside
            continue
        inside = inside.where(*(-1 - case for case in whole.when_negative))
        for part in () if inside.region.is_empty() else _parts(whole, region):
            each, place = replace(whole, tree=part), inside
            if whole.ranges and part.free and part.free <= taken:
                # A formula takes it out of the sum, so it is met even where there is no term.
                each, place = replace(each, when_negative=()), outside
            if not place.has(part, each.quality):
                needed = _ranges_for(_names(each), each)
                emptiable = [r for r in each.ranges if not outside.is_nonnegative(r.high - r.low)]
                kept = (r for r in each.ranges if r in needed or r in emptiable)
                yield replace(each, ranges=tuple(kept)), place


def _parts(each: Requirement, region: Region) -> Iterator[Node]:
    """What must have the quality. `provisos_of` has the factors that are left out here."""
    if each.quality in (Is.NONNEGATIVE, Is.WHOLE):
        yield each.tree
    indices = {r.index for r in each.ranges}
    for factor in factors_of(each.tree) if each.quality is Is.NONZERO else ():
        is_taken_out = each.ranges and factor.free <= region.variables
        if is_taken_out or (factor.free <= indices and not _has_no_rational_root(factor)):
            yield factor


def _has_no_rational_root(factor: Node) -> bool:
    if len(factor.free) != 1:
        return False
    polynomial = univariate(Ratio.of(evaluate(factor)), Sym(*factor.free))
    return polynomial is not None and polynomial.degree() > 1


def _key(each: Requirement) -> object:
    cases = tuple(map(evaluate, each.when_negative))
    return Ratio.of(evaluate(each.tree)), each.quality, cases, each.ranges


def _statement(each: Requirement, place: Place) -> Statement | None:
    ranges = _ranges_for(_names(each), each)
    cases = tuple(claim for case in each.when_negative for claim in _at_least_zero(-1 - case))
    claim: Claim = Predicate("integer", each.tree)
    if each.quality is Is.NONNEGATIVE:
        least = _least(each.tree, ranges)
        if least is not None and place.is_nonnegative(least):
            return None
        if least is not None and least.free and not cases:
            return Statement(_at_least_zero(least)[0])
        (claim,) = _at_least_zero(each.tree)
    elif each.quality is Is.NONZERO:
        claim = _not_zero(each.tree, each.tree.free)
        if _is_avoided(claim, each):
            return None
        if (plainer := _without_index(claim, ranges, each.when_negative, place)) is not None:
            return Statement(plainer)
    return Statement(claim, (*_limits(ranges), *cases))


def _bars_one_value(claim: Chain) -> bool:
    """A divisor that is a truth value, as in 1/[k = 2], may ask for any relation."""
    return claim.operators == ("!=",) and claim.modulus is None


def _is_avoided(claim: Chain, each: Requirement) -> bool:
    """Whether the pole lies in a branch that is not taken there, as in 1/n if n != 0."""
    if not _bars_one_value(claim):
        return False
    variable, root = claim.sides
    for case in each.when_negative if isinstance(variable, Sym) else ():
        if any(map(is_truth, walk(case))):
            with suppress(FaulhaberError):
                if evaluate(substitute(case, dict.fromkeys(variable.free, root))) == 0:
                    return True
    return False


def _least(tree: Node, ranges: list[Range]) -> Node | None:
    """Its least value over the ranges, if it is linear in each index."""
    for each in reversed(ranges):
        if each.index in tree.free:
            value, index = Ratio.of(evaluate(tree)), Sym(each.index)
            slope = value.coefficients(index).get(1, Ratio.of(0)).constant()
            if slope is None or each.index in Ratio.of(value - Ratio.atom(index) * slope).free:
                return None
            end = each.low if slope > 0 else each.high
            tree = expanded(evaluate(substitute(tree, {each.index: end})))
    return tree


def _without_index(
    claim: Chain, ranges: list[Range], cases: tuple[Node, ...], place: Place
) -> Claim | None:
    """`k != 2` over one range says on which side of 2 the range lies, or which case is barred."""
    if not _bars_one_value(claim):
        return None
    index, root = claim.sides
    if index == ZERO and len(cases) == 1 and not ranges:
        return _at_least_zero(cases[0])[0]
    if len(ranges) != 1 or index != Sym(ranges[0].index) or root.free:
        return None
    low, high = ranges[0].low, ranges[0].high
    if evaluate(high - low) == 0:
        return _not_zero(low - root, low.free) if low.free and not cases else None
    starts_before, ends_after = place.is_nonnegative(root - low), place.is_nonnegative(high - root)
    if starts_before and ends_after:
        is_plain = len(cases) == 1 and index.free.isdisjoint(cases[0].free)
        return _at_least_zero(cases[0])[0] if is_plain else None
    if cases or not (starts_before or ends_after):
        return None
    return _at_least_zero(root - high - 1 if starts_before else low - root - 1)[0]


def _at_least_zero(tree: Node) -> list[Claim]:
    value = evaluate(tree)
    if isinstance(value, fmpq) or not value.is_polynomial():
        return [Chain((tree, ZERO), (">=",))]
    return at_least_zero(value)


def _not_zero(factor: Node, about: Names) -> Chain:
    if isinstance(claim := claim_of(factor), Chain):
        return claim
    with budget(UNITS_TO_FACTOR), suppress(FaulhaberError):
        value = Ratio.of(evaluate(factor))
        for name in sorted(factor.free & about):
            parts = value.coefficients(Sym(name))
            if max(parts, default=0) == 1 and not parts[1].free:
                root = simplest(-parts.get(0, Ratio.of(0)) / parts[1])
                if name not in Ratio.of(root).free:
                    return Chain((Sym(name), expanded(root)), ("!=",))
    return Chain((factor, ZERO), ("!=",))


def _names(each: Requirement) -> Names:
    return each.tree.free.union(*(case.free for case in each.when_negative))


def _ranges_for(names: Names, requirement: Requirement) -> list[Range]:
    """Those of the indices among the names, and of the indices in their limits."""
    found: list[Range] = []
    for each in reversed(requirement.ranges):
        if each.index in names:
            found.insert(0, each)
            names |= each.low.free | each.high.free
    return found


def _limits(ranges: list[Range]) -> tuple[Claim, ...]:
    return tuple(Chain((each.low, Sym(each.index), each.high), ("<=", "<=")) for each in ranges)
