"""The closed form of a power sum: the kinds that have a formula, and need no search."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from faulhaber_magics.algebra.answers import Answer, Written
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.sums.formulas import exponents
from faulhaber_magics.sums.formulas.polynomial_sums import (
    binomial_tree,
    polynomial_answer,
    polynomial_sum,
)
from faulhaber_magics.sums.formulas.weights import geometric_terms
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.shapes import Style, Term, written
from faulhaber_magics.sums.summands import Piece, lone_piece, pieces_of
from faulhaber_magics.syntax.claims import Chain, Claim
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ZERO, Node, Sum, Sym, call


@dataclass(frozen=True)
class Closed:
    answer: Answer
    conditions: tuple[Claim, ...]
    divisors: tuple[Node, ...] = ()
    """What the formula needs to be nonzero, even if it has cancelled."""


def close_power_sum(problem: Problem, style: Style) -> Closed | None:
    """None for a sum of another kind. The caller has refused poles, and has at least one fold."""
    if problem.count == 0:  # No condition could rule this range out, so no formula may be used.
        return Closed(Written(ZERO), ()) if problem.folds else None
    pieces = pieces_of(problem)
    if pieces is None or (avoiding := _avoiding_poles(problem)) is None:
        return None
    conditions = [*problem.conditions(), *avoiding]
    if all(piece.base == 1 and piece.exponent == 0 for piece in pieces):
        summand = sum((piece.polynomial for piece in pieces), Ratio.of(0))
        return Closed(polynomial_answer(problem, summand, style), tuple(conditions))
    folds = problem.folds
    if folds is None:
        return by_stirling_numbers(problem)
    for piece in pieces:
        if (needed := _needs(problem, piece)) is None:
            return None
        conditions += needed
    terms = (term for piece in pieces for term in _terms(problem, piece, folds))
    divisors = tuple(expanded(piece.base - 1) for piece in pieces if Ratio.of(piece.base).free)
    return Closed(Written(written(terms, style)), tuple(dict.fromkeys(conditions)), divisors)


def lone_exponent(problem: Problem) -> Value | None:
    """The symbolic m, if the sum is that of k^m from 1."""
    piece = lone_piece(problem)
    if piece is None or problem.low != 1 or not isinstance(piece.exponent, Ratio):
        return None
    is_plain = piece.polynomial == 1 and piece.base == 1 and piece.linear == problem.k
    return piece.exponent if is_plain and not exponents.is_harmonic(problem, piece) else None


def by_stirling_numbers(problem: Problem) -> Closed | None:
    """For k^m with a symbolic m, which is the sum of j! S(m+1,j+1) binomial(k-1,j)."""
    if (m := lone_exponent(problem)) is None:
        return None
    j = Sym(fresh_name("j", Ratio.of(m + problem.high * problem.times).free | problem.body.free))
    column = binomial_tree(problem.high + problem.times - 1, problem.times + Ratio.atom(j))
    term: Node = call("factorial", j) * call("stirling2", expanded(m + 1), j + 1) * column
    conditions = (*problem.conditions(), *at_least_zero(m))
    return Closed(Written(Sum(term, j.name, ZERO, expanded(m))), conditions)


def _avoiding_poles(problem: Problem) -> list[Claim] | None:
    """Conditions that keep the range clear of poles that a symbolic lower limit could reach."""
    low, high = problem.low, problem.high
    poles = [pole for pole, _ in problem.poles() if not (isinstance(high, fmpq) and high < pole)]
    if isinstance(low, fmpq) or not poles:
        return []
    if any(c < 0 for powers, c in low.terms() if any(powers)):
        return None
    return at_least_zero(low - max(poles) - 1)


def _needs(problem: Problem, piece: Piece) -> list[Claim] | None:
    if piece.exponent == 0:
        return []
    if piece.base != 1 and piece.base != -1:
        return None
    if not exponents.is_harmonic(problem, piece):
        return at_least_zero(piece.exponent)
    if isinstance(problem.low, fmpq):
        return [] if problem.low >= 1 else None
    if isinstance(problem.high, fmpq) and problem.high < 0:
        return None
    return [Chain((expanded(problem.low), expanded(fmpq(1))), (">=",))]


def _terms(problem: Problem, piece: Piece, folds: int) -> Iterator[Term]:
    if piece.exponent == 0:
        yield from _weighted_terms(problem, piece.polynomial, piece.base, folds)
        return
    is_harmonic, rest = exponents.is_harmonic(problem, piece), Ratio.of(0)
    for coefficient, exponent in exponents.by_exponent(problem, piece, folds):
        if isinstance(exponent, fmpq) and exponent >= 0:
            rest += coefficient * problem.k ** int(exponent.p)
        elif is_harmonic:
            yield from exponents.harmonic_terms(problem, piece, coefficient, -exponent)
        else:
            yield exponents.bernoulli_term(problem, piece, coefficient, exponent)
    if not rest.is_zero():
        yield from _weighted_terms(replace(problem, times=fmpq(1)), rest, piece.base, 1)


def _weighted_terms(problem: Problem, summand: Ratio, base: Value, folds: int) -> Iterator[Term]:
    if base == 1:
        yield Term(polynomial_sum(problem, summand))
    else:
        yield from geometric_terms(problem, summand, base, folds)
