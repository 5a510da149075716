"""Splitting a summand into polynomials, geometric weights and powers with a symbolic exponent."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from faulhaber_magics.algebra.atoms import as_power
from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.radicals import multiplied, power, read_back
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.requirements import divisors
from faulhaber_magics.domains.polynomials import has_integer_coefficients
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.tree import Binder, Call, Defined, Node, Pow, Sym, map_children

Powers = dict[Node, tuple[Ratio, Value]]
"""The base and the symbolic exponent that each stand-in stands for."""


@dataclass(frozen=True)
class Piece:
    """polynomial(k) base^k linear(k)^exponent. The exponent is 0, negative or symbolic."""

    polynomial: Ratio
    base: Value
    linear: Ratio
    exponent: Value


class _OtherKindError(Exception):
    pass


def pieces_of(problem: Problem) -> list[Piece] | None:
    """The summand as its pieces, or None if it is of another kind."""
    try:
        return _pieces(problem)
    except _OtherKindError:
        return None


def lone_piece(problem: Problem) -> Piece | None:
    pieces = pieces_of(problem) or []
    return pieces[0] if len(pieces) == 1 else None


def polynomial_of(problem: Problem) -> Ratio | None:
    pieces = pieces_of(problem)
    if pieces is None or any(piece.base != 1 or piece.exponent != 0 for piece in pieces):
        return None
    return sum((piece.polynomial for piece in pieces), Ratio.of(0))


def _pieces(problem: Problem) -> list[Piece]:
    index, powers = problem.index, Powers()
    body = _with_stand_ins(problem.body, index, powers)
    for _, divisor in divisors(body):
        _require_known_zeros(Ratio.of(evaluate(divisor)).numerator, index, powers)
    if _could_hide_a_pole(problem, body, powers):
        raise _OtherKindError
    value = Ratio.of(evaluate(body))
    moving = [a for a in value.used() if a in powers or (index.name in a.free and a != index)]
    ratios = {atom: _ratio(atom, index) for atom in moving if atom not in powers}
    below = value.denominator.collect([index, *moving])
    if len(below) > 1:
        raise _OtherKindError
    (((pole, *lowered), scale),) = below.items()
    parts = value.numerator.collect(moving) if moving else {(): value.numerator}
    pieces = []
    for counts, polynomial in parts.items():
        base: Value = fmpq(1)
        raised: dict[Ratio, Value] = {problem.k: fmpq(-pole)} if pole else {}
        for atom, up, down in zip(moving, counts, lowered, strict=True):
            if atom in ratios:
                base = multiplied(base, power(ratios[atom], fmpq(up - down)))
            elif up != down:
                linear, exponent = powers[atom]
                raised[linear] = simplest(raised.get(linear, fmpq(0)) + exponent * (up - down))
        if len(raised) > 1:
            raise _OtherKindError
        linear, exponent = next(iter(raised.items()), (problem.k, fmpq(0)))
        if isinstance(exponent, fmpq) and (exponent > 0 or linear != problem.k):
            raise _OtherKindError
        pieces.append(Piece(polynomial / scale, base, linear, exponent))
    return pieces


def _could_hide_a_pole(problem: Problem, body: Node, powers: Powers) -> bool:
    """k^-m k^(2m) has no value at k = 0, although k^m has one. The caller avoids plain poles."""
    names = {name for _, divisor in divisors(body) for name in divisor.free}
    divided = (linear for atom, (linear, _) in powers.items() if atom.free <= names)
    if any(linear.free != problem.index.free for linear in divided):
        return True
    may_be_negative = any(c < 0 for _, e in powers.values() for _, c in Ratio.of(e).terms())
    is_positive = isinstance(problem.low, fmpq) and problem.low > 0
    is_safe = is_positive and all(linear == problem.k for linear, _ in powers.values())
    return len(powers) > 1 and may_be_negative and not is_safe


def _with_stand_ins(tree: Node, index: Sym, powers: Powers) -> Node:
    """A variable for each symbolic power. What could hide a pole by cancelling is turned away."""
    if index.name not in tree.free:
        return tree
    if isinstance(tree, Binder | Defined):
        raise _OtherKindError
    if isinstance(tree, Call):
        _require_defined_everywhere(tree, index)
    if isinstance(tree, Pow) and index.name in tree.exponent.free and evaluate(tree.base) == 0:
        raise _OtherKindError
    if isinstance(tree, Pow) and index.name in tree.base.free:
        exponent = evaluate(tree.exponent)
        if isinstance(exponent, Ratio):
            stand_in = Sym(f"#{len(powers)}")
            powers[stand_in] = _symbolic_power(tree, exponent, index)
            return stand_in
    return map_children(tree, lambda child: _with_stand_ins(child, index, powers))


def _symbolic_power(tree: Pow, exponent: Ratio, index: Sym) -> tuple[Ratio, Value]:
    linear = Ratio.of(evaluate(tree.base))
    others = (atom for atom in (*linear.used(), *linear.denominator.used()) if atom != index)
    is_linear = linear.degree(index) == 1 and linear.denominator.degree(index) == 0
    is_whole = has_integer_coefficients(exponent)
    is_whole &= all(isinstance(atom, Sym) and atom != index for atom in exponent.used())
    if not (is_linear and is_whole) or any(index.name in atom.free for atom in others):
        raise _OtherKindError
    if any(index.name in divisor.free for _, divisor in divisors(tree.base)):
        raise _OtherKindError
    return linear, exponent


def _require_defined_everywhere(tree: Call, index: Sym) -> None:
    entry = CATALOGUE[tree.name]
    for place, argument in enumerate(tree.args):
        if index.name in argument.free and entry.signature.kind(place) is not Kind.ANY:
            raise _OtherKindError
    if not entry.total and not Ratio.of(evaluate(tree)).is_polynomial():
        raise _OtherKindError


def _require_known_zeros(divisor: Ratio, index: Sym, powers: Powers) -> None:
    """A divisor must be a polynomial in the index alone, times factors that cannot vanish."""
    others = [atom for atom in divisor.used() if atom != index]
    moving = [atom for atom in others if atom in powers or index.name in atom.free]
    if len(divisor.collect(moving)) > 1:
        raise _OtherKindError
    for atom in moving:
        if atom not in powers:
            _ratio(atom, index)
    columns = list(divisor.collect(others).values())
    if any((column / columns[0]).constant() is None for column in columns):
        raise _OtherKindError


def _ratio(atom: Node, index: Sym) -> Value:
    """The x for which an atom is x^k."""
    found = as_power(atom)
    if found is None or (found.base is not None and index.name in found.base.free):
        raise _OtherKindError
    if index.name in (Ratio.of(read_back(found.unit)) / Ratio.atom(index)).free:
        raise _OtherKindError
    if (ratio := evaluate(atom, {index.name: fmpq(1)})) == 0:
        raise _OtherKindError
    return ratio
