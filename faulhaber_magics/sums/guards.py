"""The conditions that must travel with an answer when it leaves without its provisos."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import Requirement, requirements
from faulhaber_magics.domains.domain import inequalities
from faulhaber_magics.domains.places import Place, factors_of, split
from faulhaber_magics.domains.provisos import provisos_of
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.validity import lower_limit
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Add, Binder, Mul, Node, Pow, Sym


def guards_of(solution: Solution) -> list[Claim]:
    """Those on the integers, where the bare answer would give a wrong value.

    An integer is a natural number unless a condition lets it start lower.
    Left out are those that only keep a range from being reversed, where the formula follows
    SymPy's own convention, and those where the answer shows that it has no value.
    """
    question, answer = inline(solution.question), inline(solution.answer.tree())
    integers = integers_in(question)
    place = _usual_place(solution, integers)
    shown = provisos_of([answer], integers, place.region)
    hidden = provisos_of(_hidden_poles(question, answer, place), integers, place.region)
    excused: list[Claim] = [each.claim for each in shown if each not in hidden]
    for total in _outermost_sums(question):
        place = place.where(total.high - total.low + 1)
        excused += Problem.of(total).conditions()
    place = _where_defined(answer, question, place)

    def is_implied(claim: Claim) -> bool:
        if isinstance(claim, Predicate):
            return claim.name == "integer" and isinstance(claim.argument, Sym)
        if isinstance(claim, Chain) and claim.operators == ("!=",):
            return place.is_nonzero(claim.sides[0] - claim.sides[1])
        gaps = [each.large - each.small - int(each.is_strict) for each in inequalities([claim])]
        return bool(gaps) and all(map(place.is_nonnegative, gaps))

    claims = [*solution.conditions, *(p.claim for p in solution.provisos if not p.conditions)]
    return [c for c in claims if free_in(c) <= integers and c not in excused and not is_implied(c)]


def has_pole_in_a_range(solution: Solution) -> bool:
    """Whether a term may lack a value at some integers, which no plain condition names."""
    question, answer = inline(solution.question), inline(solution.answer.tree())
    integers = integers_in(question)
    region = _usual_place(solution, integers).region
    shown = provisos_of([answer], integers, region)
    stated = (each for each in solution.provisos if each.conditions and each not in shown)
    others = question.free - integers
    return any(
        all(free_in(claim).isdisjoint(others) for claim in (each.claim, *each.conditions))
        for each in stated
    )


def may_fail(tree: Node, parts: set[Node]) -> bool:
    """Whether one of these parts of a term may lack a value at some natural numbers."""
    integers = integers_in(tree)
    region = Place(Region(integers)).where(*map(Sym, integers)).region
    others = tree.free - integers
    for each in requirements(tree):
        if each.part in parts and each.free.isdisjoint(others):
            place = Place.of(each, region)
            if place and not all(place.has(part, each.quality) for part in _parts(each)):
                return True
    return False


def _usual_place(solution: Solution, integers: frozenset[str]) -> Place:
    limits = filter(None, map(lower_limit, solution.conditions))
    lower = {variable for variable, start in limits if start.value < 0}
    return Place(Region(integers)).where(*(x for x in map(Sym, integers) if x not in lower))


def _hidden_poles(question: Node, answer: Node, place: Place) -> Iterator[Node]:
    """n^(1-n) seems to show the pole of 1/n^(n-1), but has a value at n = 0."""
    shown = list(_poles(answer))
    for factor, case in _poles(question):
        value = evaluate(factor)
        cases = [other for each, other in shown if evaluate(each) == value]
        if None in cases:
            continue
        gaps = () if case is None else (case - other for other in (ZERO, *filter(None, cases)))
        if not any(map(place.is_nonnegative, gaps)):
            yield 1 / factor


def _poles(tree: Node) -> Iterator[tuple[Node, Node | None]]:
    """Each factor that must not be 0, with what must be negative for that to matter."""
    for each in _possible(tree):
        if each.quality is Is.NONZERO:
            for part in _multiplicands(each.tree):
                case = each.when_negative[0] if each.when_negative else None
                if case is None and isinstance(part, Pow) and part.exponent.free:
                    case = -part.exponent
                yield from ((factor, case) for factor in factors_of(part))


def _multiplicands(divisor: Node) -> Iterator[Node]:
    """With their exponents, which expanding may have spread over the terms of a sum."""
    for part in divisor.items if isinstance(divisor, Mul) else [divisor]:
        yield from split(part) if isinstance(part, Add) else [part]


def _possible(tree: Node) -> Iterator[Requirement]:
    """Without those of a case that never arises, which may name something with no value."""
    for each in requirements(tree):
        cases = map(evaluate, each.when_negative)
        if not any(isinstance(case, fmpq) and case >= 0 for case in cases):
            yield each


def _outermost_sums(tree: Node) -> Iterator[Binder]:
    if isinstance(tree, Binder):
        yield tree
    else:
        for child in tree.children:
            yield from _outermost_sums(child)


def _where_defined(answer: Node, question: Node, place: Place) -> Place:
    """A factor that was taken out of a sum does not count, as the empty sum has a value."""
    inner = (each for each in _possible(question) if each.ranges)
    taken_out = {Ratio.of(evaluate(part)) for each in inner for part in _parts(each)}
    own = [each for each in requirements(answer) if not (each.ranges or each.when_negative)]
    always_poles = {factor for factor, case in _poles(answer) if case is None}
    for each in sorted(own, key=lambda each: each.quality is Is.NONZERO):
        for part in _parts(each):
            if Ratio.of(evaluate(part)) in taken_out:
                continue
            if each.quality is Is.NONNEGATIVE:
                place = place.where(part)
            elif part in always_poles and place.is_nonnegative(part):
                place = place.where(part - 1)
    return place


def _parts(each: Requirement) -> list[Node]:
    if each.quality is Is.NONZERO:
        return list(factors_of(each.tree))
    return [each.tree] if each.quality is Is.NONNEGATIVE else []
