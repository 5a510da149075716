"""Faulhaber's own forms: the sum as a polynomial in u = n(n+r), or in N = n(n+1)/2."""

from __future__ import annotations

from flint import fmpq

from faulhaber_magics.algebra.catalogue.factorials import binomial
from faulhaber_magics.algebra.columns import mapped
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import content, expanded, summed
from faulhaber_magics.core.bases import pronic
from faulhaber_magics.sums.forms.named_forms import DoesNotApplyError, Form, polynomial_summand
from faulhaber_magics.sums.formulas.polynomial_sums import from_one, moved, shifted
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.shapes import Term, exact_quotient, with_known_factors
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import Defined, Definition, Node, call


def faulhaber_form(problem: Problem) -> Form:
    return _in_abbreviation(problem, "the faulhaber form", "u", 1)


def triangular_form(problem: Problem) -> Form:
    if problem.times != 1:
        raise DoesNotApplyError("the triangular form needs a single sum, with one fold")
    return _in_abbreviation(problem, "the triangular form", "N", 2)


def _in_abbreviation(problem: Problem, what: str, letter: str, divisor: int) -> Form:
    total, n = _sum_to_index(problem, polynomial_summand(problem, what)), problem.high
    r, known = problem.folds or 0, list[Node]()
    if r > 1 and (rest := exact_quotient(total, Ratio.of(binomial(problem.k + r, r + 1)))):
        total, known = rest, [call("binomial", expanded(n + r), r + 1)]
    name = fresh_name(letter, total.free | Ratio.of(n).free)
    u = Ratio.variable(name)
    middle = Ratio.of(2 * n + r)
    scale = content(middle) if middle.free else fmpq(1)
    terms = []
    for factors, weight in ((), 1), ((expanded(middle / scale),), scale):
        part = mapped(total, problem.index, lambda p: pronic(p, r)[len(factors) :: 2])  # noqa: B023
        if not part.is_zero():
            term = Term(problem.at(part, u * divisor) * weight, (*factors, *known))
            terms.append(with_known_factors(term, [u]))
    product = expanded(n) * expanded(n + r) if r else expanded(n) ** 2
    definition = Definition(name, (), product / divisor)
    return Form(substitute(summed(terms), {name: Defined(definition)}), definition=definition)


def _sum_to_index(problem: Problem, summand: Ratio) -> Ratio:
    """The sum as a polynomial in its upper limit, for which the index stands."""
    total: Value = from_one(problem, shifted(problem, summand))
    return Ratio.of(moved(problem, total, problem.k - problem.low + 1))
