"""Coffey and Lettington's forms of a power sum. Each has its own formula and keeps its shape."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.core import numbers
from faulhaber_magics.core.triangles import CENTRAL2, STIRLING2
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.limits import check_terms
from faulhaber_magics.sums.formulas.dispatch import by_stirling_numbers, lone_exponent
from faulhaber_magics.sums.formulas.exponents import bernoulli_term, by_exponent
from faulhaber_magics.sums.formulas.polynomial_sums import from_one, moved, polynomial_sum, shifted
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.shapes import Term, in_order, written
from faulhaber_magics.sums.summands import Piece, polynomial_of
from faulhaber_magics.syntax.claims import Claim
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, ZERO, Definition, Node, Sum, Sym, call, node

OfPower = Callable[[int, Value, Value], Iterator[Term]]
"""The terms of the r-fold sum of k^m from 1 to n, given m, n and r."""


class DoesNotApplyError(FaulhaberError):
    """The message says why a form does not apply to a sum."""


@dataclass(frozen=True)
class Form:
    tree: Node
    conditions: tuple[Claim, ...] = ()
    """Besides those of the sum."""
    definition: Definition | None = None
    """The abbreviation that the tree uses."""


def polynomial_summand(problem: Problem, what: str, *, symbolic_folds: bool = False) -> Ratio:
    if (summand := polynomial_of(problem)) is None:
        raise DoesNotApplyError(
            f"{what} needs a summand that is a polynomial in {problem.index.name}"
        )
    if problem.folds is None and not symbolic_folds:
        raise DoesNotApplyError(f"{what} needs a number of folds that is known")
    return summand


def bernoulli_polynomials(problem: Problem) -> Form:
    """Coffey and Lettington's (1.6). More folds are one sum with a polynomial weight."""
    summand, folds = polynomial_summand(problem, "the bernoulli form"), problem.folds
    if not folds:
        problem, folds = replace(problem, low=problem.high), 1
    piece = Piece(summand, fmpq(1), problem.k, fmpq(0))
    parts = reversed(list(by_exponent(problem, piece, folds)))
    return Form(written((bernoulli_term(problem, piece, *part) for part in parts), "readable"))


def bernoulli_numbers(problem: Problem) -> Form | None:
    """Coffey and Lettington's (1.5), shown beside (1.6) for a single sum of one power from 1."""
    m = lone_exponent(problem)
    if m is None and (summand := polynomial_of(problem)) is not None:
        degree = summand.degree(problem.index)
        m = fmpq(degree) if degree >= 0 and summand == problem.k**degree else None
    if m is None or problem.low != 1 or problem.times != 1:
        return None
    j = Sym(fresh_name("j", Ratio.of(m).free | Ratio.of(problem.high).free))
    order = expanded(m + 1)
    term = node(-1) ** j * call("binomial", order, j) * call("bernoulli", j)
    total = Sum(term * expanded(problem.high) ** (order - j), j.name, ZERO, expanded(m))
    return Form(total if m == 0 else 1 / order * total)


def binomial_form(problem: Problem) -> Form:
    return _power_by_power(problem, "the binomial form", _knuth, symbolic_folds=True)


def stirling_form(problem: Problem) -> Form:
    if (closed := by_stirling_numbers(problem)) is not None:
        return Form(closed.answer.tree(), closed.conditions)
    return _power_by_power(problem, "the stirling form", _stirling, symbolic_folds=True)


def fibonacci_form(problem: Problem) -> Form:
    if problem.folds not in (1, 2):
        raise DoesNotApplyError("the fibonacci form (Theorem 5) covers one and two folds only")
    of_power = _once if problem.folds == 1 else _twice
    form = _power_by_power(problem, "the fibonacci form", of_power, symbolic_folds=False)
    if problem.folds == 1:
        return form
    if isinstance(problem.high, fmpq) and problem.high < 1:
        raise DoesNotApplyError("the fibonacci form of two folds needs an upper limit of 1 or more")
    return replace(form, conditions=tuple(at_least_zero(simplest(problem.high - 1))))


def _power_by_power(problem: Problem, what: str, of_power: OfPower, symbolic_folds: bool) -> Form:
    """The formulas start at 1. Another lower limit shifts the summand or adds a polynomial."""
    summand = polynomial_summand(problem, what, symbolic_folds=symbolic_folds)
    n, rest = problem.high, list[Term]()
    if problem.folds is None:
        summand, n = Ratio.of(shifted(problem, summand)), problem.length
    elif problem.low != 1 and problem.folds:
        whole = moved(problem, from_one(problem, summand), n)
        rest = [Term(polynomial_sum(problem, summand) - whole)]
    parts = sorted(summand.coefficients(problem.index).items(), reverse=True)
    check_terms(sum(m for m, _ in parts), what)
    terms = (
        replace(term, coefficient=simplest(term.coefficient * c))
        for m, c in parts
        for term in of_power(m, n, problem.times)
    )
    return Form(in_order([*terms, *rest]))


def _binomial(top: Value, bottom: Value) -> tuple[Node]:
    return (call("binomial", expanded(top), expanded(bottom)),)


def _knuth(m: int, n: Value, r: Value) -> Iterator[Term]:
    """k^(2h-1) is the sum of (2j-1)! Tc(h,j) C(k+j-1,2j-1), and k^(2h) has j U(j,k) for C."""
    if m == 0:
        yield Term(fmpq(1), _binomial(n + r - 1, r))
    half = (m + 1) // 2
    row = CENTRAL2.row(half)
    for j in range(half, 0, -1):
        weight = fmpq(numbers.factorial(2 * j - 1) * row[j])
        if m % 2 == 0:
            weight *= j
            yield Term(weight, _binomial(n + j + r, 2 * j + r))
        yield Term(weight, _binomial(n + j + r - 1, 2 * j + r - m % 2))


def _stirling(m: int, n: Value, r: Value) -> Iterator[Term]:
    """Coffey and Lettington's Lemma 4.1: r folds turn ff(k,j) into ff(n+r, j+r) j!/(j+r)!."""
    row = STIRLING2.row(m)
    for j in range(m, 0, -1) if m else [0]:
        falling = (call("ff", expanded(n + r - (m == 0)), expanded(r + j)),)
        weight = fmpq(row[j] * numbers.factorial(j))
        if isinstance(r, fmpq):
            yield Term(weight / numbers.factorial(j + int(r.p)), falling)
        else:
            yield Term(weight, falling, (call("factorial", expanded(r + j)),))


def _theorem_5(m: int) -> Iterator[tuple[int, fmpq]]:
    """Each d, with the weight of the term that comes from (n+1)^d and n^d."""
    for d in range(m + 1, 0, -1):
        if weight := numbers.bernoulli(m + 1 - d) * numbers.whole_binomial(m + 1, d):
            yield d, weight / (2 * m + 2)


def _once(m: int, n: Value, _: Value) -> Iterator[Term]:
    if m == 0:
        yield Term(n)
        return
    u = expanded(n) * expanded(n + 1)
    for d, weight in _theorem_5(m):
        if m % 2:
            yield Term(weight, (call("Pinv" if d % 2 else "Qinv", d // 2, u),))
        else:
            yield Term(
                weight, (expanded(2 * n + 1), call("Pcinv" if d % 2 else "Qcinv", d // 2, u))
            )


def _twice(m: int, n: Value, _: Value) -> Iterator[Term]:
    if m == 0:
        yield Term(fmpq(1), _binomial(n + 1, fmpq(2)))
        return
    top, k = expanded(n), Sym(fresh_name("k", Ratio.of(n).free))
    argument = expanded(n + 1) / top**2
    for d, weight in _theorem_5(m):
        if d % 2:
            yield Term(weight, (top**d, call("Pinv", d // 2, argument)))
        else:
            yield Term(weight, (expanded(n + 2), top ** (d - 1), call("Qcinv", d // 2, argument)))
        if (d + m) % 2:
            yield Term(2 * weight, (Sum(k**d, k.name, ONE, top),))
