"""Sums and differences of two powers, and Fermat quotients.

They are Lemma 3.1 and Theorem 3 of Coffey and Lettington's paper.
"""

from __future__ import annotations

from dataclasses import replace
from math import log10

from flint import fmpq, fmpz

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.trees import expanded, factored, scaled, summed
from faulhaber_magics.budget import spend
from faulhaber_magics.core.numbers import whole_binomial
from faulhaber_magics.core.sizes import probable_prime_units
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.domains.polynomials import has_integer_coefficients
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.limits import check_limit, check_memory
from faulhaber_magics.sums.solution import Note, Solution, Step
from faulhaber_magics.sums.validity import with_provisos
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Call,
    Neg,
    Node,
    Num,
    Pow,
    Sum,
    Sym,
    call,
    multiply,
    node,
)

_MOST_EXPLAINED_TERMS = 200_000


def as_fibonacci_polynomial(solution: Solution) -> Solution:
    """a^d ± b^d through a polynomial in a b/(a - b)^2."""
    sign, a, b, d, is_sum = _two_powers(inline(solution.question))
    half, is_odd = _halved(d)
    gap, product, total = simplest(a - b), simplest(a * b), simplest(a + b)
    if gap == 0:
        raise FaulhaberError("the fibonacci form needs two different bases")
    if Ratio.of(gap).num.leading_coefficient() < 0:
        sign, gap = sign if is_sum else -sign, -gap
    family = {(1, 0): "Pinv", (1, 1): "Pcinv", (0, 0): "Qcinv", (0, 1): "Qinv"}[is_odd, is_sum]
    has_total = is_odd == is_sum
    exponent = simplest(d - int(has_total))
    factors = [expanded(total)] * has_total
    factors += [expanded(gap) ** expanded(exponent)] * (gap != 1 and exponent != 0)
    tree = multiply([*factors, call(family, expanded(half), factored(product / gap**2))])
    tree = tree if sign > 0 else Neg(tree)
    steps = () if solution.question.free else (Step(tree), Step(solution.answer.tree()))
    conditions = (*solution.conditions, *at_least_zero(half))
    shaped = replace(solution, answer=Written(tree, solution.answer), steps=steps)
    return with_provisos(replace(shaped, conditions=conditions), integers_too=False)


def _two_powers(tree: Node) -> tuple[int, Value, Value, Value, int]:
    """The sign in front, a, b, d, and 1 for a sum or 0 for a difference."""
    refusal = FaulhaberError("the fibonacci form needs a^d + b^d, a^d - b^d, n^d + 1 or n^d - 1")
    if not isinstance(tree, Add) or len(tree.items) != 2:
        raise refusal
    signs = [-1 if isinstance(item, Neg) else 1 for item in tree.items]
    terms = [item.operand if isinstance(item, Neg) else item for item in tree.items]
    exponents = {evaluate(term.exponent) for term in terms if isinstance(term, Pow)}
    if len(exponents) != 1 or not all(isinstance(term, Pow) or term == ONE for term in terms):
        raise refusal
    a, b = (evaluate(term.base if isinstance(term, Pow) else term) for term in terms)
    return signs[0], a, b, exponents.pop(), int(signs[0] == signs[1])


def _halved(d: Value) -> tuple[Value, int]:
    for is_odd in (0, 1):
        half = Ratio.of((d - is_odd) / 2)
        is_whole = has_integer_coefficients(half)
        if is_whole and (half.free or (not isinstance(d, Ratio) and d >= 0)):
            return simplest(half), is_odd
    raise FaulhaberError("the fibonacci form needs a natural exponent of known parity, as 2m+1 is")


def fermat_remarks(question: Node) -> tuple[Note, ...]:
    if (arguments := _fermat_arguments(question)) is None:
        return ()
    a, p = arguments
    spend(probable_prime_units(p.bit_length()))
    if not p.is_probable_prime():
        kind = "is composite" if p > 1 else "is not a prime"
        return ((node(p), f" {kind}, so Fermat's little theorem does not promise an integer."),)
    if a % p == 0:
        return ((node(p), " divides ", node(a), ", so the quotient is not an integer."),)
    return ()


def explained_quotient(solution: Solution) -> Solution:
    """Coffey and Lettington's (3.26), first as it stands and then term by term."""
    arguments = _fermat_arguments(solution.question)
    if arguments is None:
        raise FaulhaberError("--explain takes fermat_quotient(a, p), with integers a and p")
    a, p = map(int, arguments)
    if a < 1 or p < 3 or p % 2 == 0:
        note = ("The explicit sum needs a positive base, and an odd p of at least 3.",)
        return replace(solution, notes=(*solution.notes, note))
    m, j, k = p // 2, Sym("j"), Sym("k")
    check_limit(a * m, _MOST_EXPLAINED_TERMS, "the explicit sum has {} terms")
    # Term k has about k log10(2 a^2) digits, and is kept in three shapes.
    check_memory(m * m * log10(2 * a * a) * 0.6, "the explicit sum")
    inner = Sum(j**k * (j + 1) ** k, "j", ONE, node(a - 1))
    whole = Sum(call("binomial", 2 * m - k, k) / (p - 2 * k) * inner, "k", ONE, node(m))
    weights = [fmpq(whole_binomial(2 * m - i, i), p - 2 * i) for i in range(1, m + 1)]
    powers = [evaluate(inner, {"k": fmpq(i)}) for i in range(1, m + 1)]
    pairs = list(zip(weights, powers, strict=True))
    products = summed(multiply([Num(weight), expanded(total)]) for weight, total in pairs)
    values = summed(expanded(weight * total) for weight, total in pairs)
    trees = [(node(a) ** (p - 1) - 1) / p, 1 / node(a) * whole]
    trees += [scaled(fmpq(1, a), [products]), scaled(fmpq(1, a), [values]), solution.answer.tree()]
    return replace(solution, steps=tuple(map(Step, dict.fromkeys(trees))))


def _fermat_arguments(question: Node) -> tuple[fmpz, fmpz] | None:
    if not isinstance(question, Call) or question.name != "fermat_quotient" or question.free:
        return None
    a, p = map(evaluate, question.args)
    return (a.p, p.p) if isinstance(a, fmpq) and isinstance(p, fmpq) and a.q == 1 else None
