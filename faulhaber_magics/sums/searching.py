"""Sums with no ready formula, for which the prover's engine searches."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

from flint import fmpq

from faulhaber_magics.algebra.answers import Expanded, Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import divisors
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.domains.domain import inequalities
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.proof.telescoping.sum_blocks import (
    factors_of,
    fraction_of,
    with_constants_outside,
)
from faulhaber_magics.reading.dots_patterns import whole_when
from faulhaber_magics.sums.door import vouched
from faulhaber_magics.sums.formulas.any_formula import close_by_formula
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.proved_guesses import ClosedForm, NoClosedForm, find_closed_form
from faulhaber_magics.sums.shapes import Style
from faulhaber_magics.sums.solution import Note, Solution
from faulhaber_magics.sums.validity import poles_from_expanding, with_provisos
from faulhaber_magics.syntax.claims import Claim, Predicate, Statement
from faulhaber_magics.syntax.range_arithmetic import is_polynomial, rounded_down
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sum,
    Sym,
    map_children,
    walk,
)

_LARGE_NUMBER = 3_000
_UNITS_TO_GUESS_NESTED = 400_000


def for_symbolic_range(tree: Binder, style: Style) -> Solution:
    assert isinstance(tree, Sum | Fold)
    found = _where_limit_is_whole(tree) or find_closed_form(tree)
    if isinstance(found, NoClosedForm):
        open_sum = Solution(tree, Written(tree), notes=_what_is_known(found))
        return _with_constant_outside(tree) or open_sum
    if style == "readable":
        return _proved(tree, found.tree, found)
    value = evaluate(found.tree)
    answer = Written((expanded if style == "expanded" else factored)(value))
    # The proof says nothing of a pole that the new shape has brought.
    has_new_pole = bool(poles_from_expanding(Expanded(value)))
    return with_provisos(Solution(tree, answer, found.conditions), integers_too=has_new_pole)


def _where_limit_is_whole(tree: Sum | Fold) -> ClosedForm | None:
    """A sum to n/2 has a value just for even n, and is then the sum to floor(n/2)."""
    total = inline(tree)
    assert isinstance(total, Sum | Fold)
    if not is_polynomial(total.high) or whole_when(total.high) is None:
        return None
    found = find_closed_form(replace(total, high=rounded_down(total.high)))
    if isinstance(found, NoClosedForm):
        return None
    return ClosedForm(found.tree, (Predicate("integer", total.high), *found.conditions))


def _with_constant_outside(tree: Binder) -> Solution | None:
    """A factor free of the index may be one that the prover cannot handle, as 2^(n/2) is."""
    if not isinstance(total := inline(tree), Sum):
        return None
    try:
        constant, core = with_constants_outside(total)
        is_plain = plain(constant) is not None
        evaluate(constant)
    except (Unproved, UndefinedError):  # The factor is too large to expand, or has no value.
        return None
    if is_plain or not isinstance(found := find_closed_form(core), ClosedForm):
        return None
    answer = fraction_of([*factors_of(constant), *factors_of(found.tree)])
    return with_provisos(Solution(tree, Written(answer), found.conditions), integers_too=True)


def _proved(tree: Binder, answer: Node, found: ClosedForm) -> Solution:
    return with_provisos(Solution(tree, Written(answer), found.conditions), integers_too=False)


def for_numeric_range(tree: Binder, problem: Problem) -> Solution | None:
    """Put a variable for the upper limit, and also for that number in the summand."""
    written = inline(tree)
    assert isinstance(written, Sum | Fold)
    n = Sym(fresh_name("n", written.free | written.body.free | {written.index}))
    if not isinstance(problem.high, fmpq):
        return None

    def generalised(part: Node) -> Node:
        return n if part == written.high else map_children(part, generalised)

    for body in dict.fromkeys([generalised(written.body), written.body]):
        with suppress(UndefinedError):
            general = replace(written, body=body, high=n)
            found = find_closed_form(general, _units_to_guess(body))
            if not isinstance(found, ClosedForm):
                continue
            vouched(partial(_proved, general, found.tree, found))
            own = [c for c in found.conditions if n.name in free_in(c)]
            if all(decider(condition)({n.name: problem.high}).holds for condition in own):
                answer = Written(substitute(found.tree, {n.name: expanded(problem.high)}))
                rest = tuple(c for c in found.conditions if c not in own)
                return with_provisos(Solution(tree, answer, rest), integers_too=False)
    return None


def _units_to_guess(body: Node) -> float:
    """A nested sum has dear values, and may be waiting only to be refused as too long.

    An inner sum with a large number in it is long even at the small n that a search tries.
    """
    inner = [part for each in walk(body) if isinstance(each, Binder) for part in walk(each)]
    if any(isinstance(part, Num) and abs(part.value) > _LARGE_NUMBER for part in inner):
        return _UNITS_TO_GUESS_NESTED // 4
    return _UNITS_TO_GUESS_NESTED if inner else inf


def with_inner_sums_closed(problem: Problem) -> tuple[Problem, tuple[Claim, ...]]:
    """Replace each inner power sum whose closed form holds throughout the range.

    What such a form needs of the free variables alone is returned, as conditions of the whole.
    """
    # With no fold at all, the value on an empty range is the term just below it.
    low = problem.low - 1 if problem.folds is None else problem.low
    outer = Sum(problem.body, problem.index.name, expanded(low), expanded(problem.high))
    limits = Ratio.of(problem.low).free | Ratio.of(problem.high).free
    needs: list[Claim] = []
    body = _closed(outer.body, ranges.inside(outer, Region(limits)), outer.free, needs)
    return replace(problem, body=body), tuple(needs)


def _closed(tree: Node, region: Region, free: frozenset[str], needs: list[Claim]) -> Node:
    if not isinstance(tree, Binder):
        return map_children(tree, lambda child: _closed(child, region, free, needs))
    if not isinstance(tree, Sum | Fold):
        return tree
    fresh = ranges.with_fresh_index(tree, region)
    body = _closed(fresh.body, ranges.inside(fresh, region), free - {fresh.index}, needs)
    problem = Problem.of(replace(fresh, body=body))
    if problem.folds == 0 or any(problem.poles()) or not _is_polynomial_in(problem.body, region):
        return tree
    if (closed := close_by_formula(problem, "expanded")) is None:
        return tree
    answer = closed.answer.tree()
    if any(
        d.free & region.variables for d in (*closed.divisors, *(d for _, d in divisors(answer)))
    ):
        return tree
    unmet = [claim for claim in closed.conditions if not _is_implied(claim, region)]
    if not all(free_in(claim) <= free - region.variables for claim in unmet):
        return tree
    needs += unmet
    return answer


def _is_implied(claim: Claim, region: Region) -> bool:
    forms = [item.linear(region.variables) for item in inequalities([claim])]
    return bool(forms) and all(form is not None and region.implies(form) for form in forms)


def _is_polynomial_in(tree: Node, region: Region) -> bool:
    """Floors apart, and as written, so no pole in an outer index cancels as in the sum of j/k."""
    if tree.free.isdisjoint(region.variables) or isinstance(tree, Sym):
        return True
    if isinstance(tree, Pow):
        is_natural = isinstance(tree.exponent, Num) and tree.exponent.value >= 0
        return is_natural and _is_polynomial_in(tree.base, region)
    if isinstance(tree, Div):
        return not tree.bottom.free and _is_polynomial_in(tree.top, region)
    if isinstance(tree, Call) and tree.name == "mod":
        return _is_polynomial_in(tree.args[0] / tree.args[1], region)
    is_rounded = isinstance(tree, Call) and tree.name in ("floor", "ceil")
    is_ring = is_rounded or isinstance(tree, Add | Mul | Neg)
    return is_ring and all(_is_polynomial_in(child, region) for child in tree.children)


def _what_is_known(found: NoClosedForm) -> tuple[Note, ...]:
    notes: list[Note] = [(f"{found.reason[0].upper()}{found.reason[1:]}.",)]
    if found.name is not None and found.recurrence is not None:
        rule = Statement(found.recurrence, found.conditions)
        notes.append(("Call the sum ", found.name, ". Then ", rule, "."))
    if found.first_values:
        values = [part for chain in found.first_values for part in (", ", chain.sides[1])][1:]
        start = found.first_values[0].sides[0].children[0]
        assert found.name is not None
        notes.append(
            ("From ", found.name.children[0], " = ", start, " its values are ", *values, ".")
        )
    return tuple(notes)
