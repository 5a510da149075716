"""Solving one sum: by adding it up, by a formula, or by a search that ends in a proof."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.answers import Expanded, Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.budget import budget
from faulhaber_magics.core.pacing import sampled
from faulhaber_magics.core.sizes import height_digits
from faulhaber_magics.disagreements import refusals_ignored
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.limits import check_terms, check_total_digits, current_limits
from faulhaber_magics.sums.door import require_instance, vouched
from faulhaber_magics.sums.formulas.any_formula import close_by_formula
from faulhaber_magics.sums.formulas.dispatch import Closed
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.shapes import Style, Term, shaped
from faulhaber_magics.sums.solution import Solution, SpecialCase
from faulhaber_magics.sums.validity import strongest, with_provisos
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import Binder, Pow, Product, Sym, walk

_FEW_TERMS = 10
_UNITS_TO_ADD_FIRST = 200_000
_UNITS_A_SPECIAL_CASE = 200_000
_MOST_SPECIAL_CASES = 3


def solve_sum(tree: Binder, style: Style = "readable") -> Solution:
    def solve() -> Solution:
        solution = _solved(tree, style)
        cases = tuple(_special_cases(solution))
        return replace(solution, special_cases=cases) if cases else solution

    return vouched(solve)


def closed_form(tree: Binder, style: Style = "readable") -> Solution | None:
    """A formula, even where the limits are numbers."""
    if isinstance(tree, Product):
        from faulhaber_magics.sums.closed_products import closed_product

        return closed_product(tree)
    problem = Problem.of(tree)
    problem.refuse_poles()
    found = _by_formula(tree, problem, style)
    if found is None and problem.count is not None:
        from faulhaber_magics.sums.searching import for_numeric_range

        return for_numeric_range(tree, problem)
    return found and _vouched_formula(tree, found)


def _solved(tree: Binder, style: Style) -> Solution:
    if isinstance(tree, Product):
        return _product(tree)
    problem = Problem.of(tree)
    if problem.folds == 0:
        return _valued(tree, evaluate(tree), style)
    if problem.count == 0 and problem.folds:
        return Solution(tree, Expanded(fmpq(0)))
    problem.refuse_poles()
    if problem.count is not None and problem.folds is not None:
        return _over_numeric_range(tree, problem, problem.count, style)
    if (found := _by_formula(tree, problem, style)) is not None:
        return found
    from faulhaber_magics.sums.searching import for_symbolic_range

    return for_symbolic_range(tree, style)


def _product(tree: Product) -> Solution:
    """A short one is multiplied out. One with no formula stays as the evaluator leaves it."""
    span = simplest(evaluate(tree.high - tree.low))
    if isinstance(span, fmpq):
        with budget(_UNITS_TO_ADD_FIRST), suppress(LimitError):
            return _valued(tree, evaluate(tree), "expanded")
    if (found := closed_form(tree)) is not None:
        if not isinstance(span, fmpq):
            return found
        try:
            return replace(found, answer=Expanded(found.answer.at({})))
        except LimitError:  # The factors themselves may fit where the formula does not.
            if span >= current_limits().max_terms:
                raise
    return _valued(tree, evaluate(tree), "expanded")


def _by_formula(tree: Binder, problem: Problem, style: Style) -> Solution | None:
    if any(isinstance(part, Binder) for part in walk(problem.body)):
        from faulhaber_magics.sums.searching import with_inner_sums_closed

        simpler, needs = with_inner_sums_closed(problem)
        if (closed := close_by_formula(simpler, style)) is not None:
            # A divisor may lose the index as it closes, and is then taken out of the sum.
            plainer = replace(tree, body=simpler.body, index=simpler.index.name)
            found = _where_valid(plainer, replace(closed, conditions=(*closed.conditions, *needs)))
            return with_provisos(replace(found, question=tree), integers_too=True)
    closed = close_by_formula(problem, style)
    return None if closed is None else _where_valid(tree, closed)


def _where_valid(tree: Binder, closed: Closed) -> Solution:
    solution = Solution(tree, closed.answer, strongest(closed.conditions))
    return with_provisos(solution, integers_too=True, divisors=closed.divisors)


def _over_numeric_range(tree: Binder, problem: Problem, count: int, style: Style) -> Solution:
    can_add = count <= current_limits().max_terms
    if count > _FEW_TERMS and not (can_add and _has_high_power(problem, count)):
        try:
            found = _by_formula(tree, problem, style)
        except LimitError:
            if not can_add:
                raise
            found = None
        if found is not None:
            return _vouched_formula(tree, _worked_out(found))
        with budget(_UNITS_TO_ADD_FIRST), suppress(LimitError):
            return _valued(tree, _added_up(tree, problem, count), style)
        from faulhaber_magics.sums.searching import for_numeric_range

        if (found := for_numeric_range(tree, problem)) is not None:
            return _worked_out(found)
    return _valued(tree, _added_up(tree, problem, count), style)


def _worked_out(solution: Solution) -> Solution:
    tree = solution.question
    return solution if tree.free else Solution(tree, Expanded(solution.answer.at({})))


def _vouched_formula(tree: Binder, solution: Solution) -> Solution:
    """A sum out of reach of addition is compared with its formula for every upper limit."""
    solution = vouched(lambda: solution)
    if solution.points_compared:
        return solution
    n = Sym(fresh_name("n", tree.free | inline(tree.body).free | {tree.index}))
    general, found = replace(tree, high=n), None
    with suppress(LimitError, UndefinedError):
        found = _by_formula(general, Problem.of(general), "expanded")
    if found is not None:
        require_instance(vouched(lambda: found), {n.name: evaluate(tree.high)}, solution)
    return solution


def _has_high_power(problem: Problem, count: int) -> bool:
    """Whether there are so few terms that the closed form would be longer than the sum."""
    powers = (part for part in walk(problem.body) if isinstance(part, Pow))
    exponents = (evaluate(part.exponent) for part in powers if not part.exponent.free)
    is_high = any(isinstance(each, fmpq) and 4 * each > count for each in exponents)
    return is_high and problem.body.free <= {problem.index.name}


def _added_up(tree: Binder, problem: Problem, count: int) -> Value:
    check_terms(count, "the sum, for which no closed form is known,")

    def admit_term(place: int) -> None:
        term = Ratio.of(evaluate(problem.body, {problem.index.name: problem.low + place}))
        digits = max(map(height_digits, term.num.coeffs()[:1]), default=0) * len(term.num)
        check_total_digits(count * digits / 2, "the sum, added term by term,")

    sampled(admit_term, count, "the sum")
    admit_term(count - 1)
    return evaluate(tree)


def _valued(tree: Binder, value: Value, style: Style) -> Solution:
    exact = Expanded(value)
    is_plain = style == "expanded" or not Ratio.of(value).free
    answer = exact if is_plain else Written(shaped(Term(value), style), exact)
    return with_provisos(Solution(tree, answer), integers_too=True)


def _special_cases(solution: Solution) -> Iterator[SpecialCase]:
    for proviso in solution.provisos[:_MOST_SPECIAL_CASES]:
        claim = proviso.claim
        if (
            proviso.conditions
            or not isinstance(claim, Chain)
            or not isinstance(claim.sides[0], Sym)
        ):
            continue
        special = substitute(inline(solution.question), {claim.sides[0].name: claim.sides[1]})
        assert isinstance(special, Binder)
        found = None
        with budget(_UNITS_A_SPECIAL_CASE), refusals_ignored():
            found = _solved(special, "readable")
        known = {*solution.conditions, *solution.provisos}
        if found is None or not known.issuperset((*found.conditions, *found.provisos)):
            continue
        tree = found.answer.tree()
        if not any(isinstance(part, Binder) for part in walk(tree)):
            yield SpecialCase(Chain(claim.sides, ("=",)), tree)
