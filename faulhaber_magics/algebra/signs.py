"""Deciding whether a value is zero, its sign and its floor, and dividing by it.

Balls are intervals with proved bounds: one that leaves out 0 shows that a number is not 0, and
an algebraic number is shown to be 0 by a lower bound on the nonzero roots of its equation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from operator import add, mul

from flint import acb, arb, ctx, fmpq

from faulhaber_magics.algebra.analytic import relations
from faulhaber_magics.algebra.atoms import MINUS_ONE, as_power
from faulhaber_magics.algebra.known import ENCLOSURES, is_transcendental_constant
from faulhaber_magics.algebra.radicals import has_relations, multiplied, reduced, relation
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest, unify
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.syntax.tree import Add, Call, Div, Mul, Neg, Node, Num, Pow, Sym, walk

_MOST_CONJUGATES = 256
_PROVED_PRIME_BITS = 80
_DRAWN_BITS = 20
_SIMPLE_DENOMINATOR = 10**6
_SPARE_BITS = 8_192
_UNKNOWN = Sym("z")


def is_zero(value: Value) -> bool | None:
    """Whether a value is zero for all its variables; `None` if its atoms leave that open."""
    value = reduced(value)
    if not isinstance(value, Ratio):
        return not value
    top = value.numerator
    if _are_independent(top.used()):
        return False
    if not top.free:
        return _is_zero_constant(top)
    if all(isinstance(atom, Sym) or not atom.free for atom in top.used()) and any(
        is_zero(part) is False for part in _constant_parts(top).values()
    ):
        return False
    if (zero := _is_zero_by_relations(top)) is not None:
        return zero
    norm = _norm(top)
    return False if norm and not norm.is_zero() and _are_independent(norm.used()) else None


def sign(value: Value) -> int | None:
    """-1, 0 or 1 for a real constant; `None` if it has a variable or cannot be decided."""
    value = reduced(value)
    if not isinstance(value, Ratio):
        return (value > 0) - (value < 0)
    if value.free:
        return None
    if is_zero(value):
        return 0
    for ball in _balls(value):
        if not ball.imag.contains(0):
            raise UndefinedError("the value is not real")
        if ball.imag.is_zero() and not ball.real.contains(0):
            return 1 if ball.real > 0 else -1
    return None


def floor(value: Value) -> fmpq | None:
    if not isinstance(value, Ratio):
        return fmpq(value.floor())
    nearest = _nearest_integer(value)
    side = None if nearest is None else sign(value - nearest)
    return None if nearest is None or side is None else nearest - (side < 0)


def as_integer(value: Value) -> int | None:
    """The integer that a value is, or `None` if that is open. Any other value is undefined."""
    if not isinstance(value, Ratio):
        if value.q == 1:
            return int(value.p)
    else:
        nearest = _nearest_integer(value)
        whole = None if nearest is None else is_zero(value - nearest)
        if nearest is None or whole is None:
            return None
        if whole:
            return int(nearest)
    raise UndefinedError("the value is not an integer")


def inverse(value: Value) -> Value:
    """1/value, with square roots out of the denominator. Zero raises `ZeroDivisionError`."""
    if not isinstance(value, Ratio) or all(isinstance(atom, Sym) for atom in value.atoms):
        return value**-1
    zero = is_zero(value)
    if zero:
        raise ZeroDivisionError
    parts = _constant_parts(value).values() if zero is None else ()
    if parts and all(len(part.num) > 1 and is_zero(part) is not False for part in parts):
        raise LimitError("cannot decide whether a divisor is zero")
    return _rationalised(reduced(value**-1))


def revealed(value: Value) -> Value:
    """With each coefficient that is a simple fraction in disguise written as that fraction.

    Nested roots have relations that `reduced` does not know: sqrt(3 + 2 sqrt(2)) - sqrt(2) is 1.
    """
    if not isinstance(value, Ratio) or all(a.free or _is_independent(a) for a in value.atoms):
        return value
    if not value.free:
        return _as_fraction(value)
    parts = _constant_parts(value).items()
    total = sum((monomial * _as_fraction(part) for monomial, part in parts), Ratio.of(0))
    return simplest(total / value.denominator)


def _constant_parts(value: Ratio) -> dict[Ratio, Ratio]:
    """The numerator's coefficient of each monomial in the atoms that hold a variable."""
    moving = tuple(atom for atom in value.used() if atom.free)
    parts = value.numerator.collect(moving).items()
    return {Ratio.from_terms(moving, {powers: fmpq(1)}): part for powers, part in parts}


def _as_fraction(constant: Ratio) -> Value:
    atoms = constant.used()
    is_lone = len(atoms) == len(constant.num) == len(constant.den) == 1 and not as_power(atoms[0])
    is_doubtful = not is_lone and not _are_independent(atoms)
    for ball in _balls(constant) if is_doubtful else ():
        if not ball.imag.contains(0):
            break
        if ball.real.rad() < _SIMPLE_DENOMINATOR**-3:
            mantissa, exponent = map(int, ball.real.mid().man_exp())
            near = Fraction(0) if exponent < -_SPARE_BITS else mantissa * Fraction(2) ** exponent
            simple = near.limit_denominator(_SIMPLE_DENOMINATOR)
            if abs(near - simple) * _SIMPLE_DENOMINATOR**3 > 1:  # It lies outside the ball.
                return constant
            guess = fmpq(*simple.as_integer_ratio())
            return guess if is_zero(constant - guess) else constant
    return constant


def approximately(value: Value) -> arb:
    """For pictures only. It is NaN unless the value is a real number."""
    if not isinstance(value, Ratio):
        return arb(value)
    close = (ball for ball in _balls(value) if ball.real.rel_accuracy_bits() > _DRAWN_BITS)
    ball = next(close, None)
    return ball.real if ball is not None and ball.imag.contains(0) else arb("nan")


def _rationalised(value: Value) -> Value:
    """Multiply by conjugates where that adds no pole: 1/(1 + sqrt(x)) stays."""
    if not isinstance(value, Ratio) or not has_relations(value):
        return value
    bottom = value.denominator
    roots = _roots(bottom)
    for atom, order, _ in roots if 2 ** len(roots) <= _MOST_CONJUGATES else ():
        unknown, degree = Ratio.atom(atom), bottom.degree(atom)
        if len(bottom.coefficients(atom)) == 1:
            conjugate = unknown ** (order - degree)
        elif order == 2:
            conjugate = bottom.substitute({atom: -unknown})
        else:
            continue
        norm = multiplied(bottom, conjugate)
        harmless = len(conjugate.num) == 1 or not Ratio.of(norm).free
        if harmless and is_zero(norm) is False:
            top = multiplied(value.numerator, conjugate)
            return _rationalised(multiplied(top, norm**-1))
    return value


def _are_independent(atoms: Sequence[Node]) -> bool:
    """One transcendental constant may join them, unless another, such as exp(1), is there."""
    others = [atom for atom in atoms if not _is_independent(atom)]
    if len(others) != 1 or not is_transcendental_constant(others[0]):
        return not others
    powers = (as_power(atom) for atom in atoms if not atom.free)
    return all(found is None or found.is_root for found in powers)


def _is_independent(atom: Node) -> bool:
    """Whether it is among atoms known to have no relations but those that `reduced` applies.

    These are variables, exp of monomials (Ax), real roots of primes (Besicovitch) and sqrt(-1).
    """
    if isinstance(atom, Sym):
        return True
    found = as_power(atom)
    if found is None or found.base is None:
        return found is not None and found.has_plain_unit
    if not (found.is_root and isinstance(found.base, Num)):
        return False
    if found.base == MINUS_ONE:
        return found.index == 2
    number = found.base.value.p
    return number.bit_length() <= _PROVED_PRIME_BITS and bool(number.is_prime())


def _roots(value: Ratio) -> list[tuple[Node, int, Value]]:
    """The atoms that have a relation, each before those inside it."""
    outer_first = sorted(value.used(), key=lambda atom: -len(atom.key))
    return [(atom, *law) for atom in outer_first if (law := relation(atom))]


def _norm(polynomial: Ratio) -> Ratio | None:
    """A multiple with no roots in it: the product of its conjugates. `None` if too many."""
    conjugates = 1
    while roots := _roots(polynomial):
        atom, order, image = roots[0]
        conjugates *= order
        found = as_power(atom)
        # (-1)^n + 1 has a nonzero norm for no n, and x (-1)^n is as opaque as any other power.
        if conjugates > _MOST_CONJUGATES or found is None or not found.is_root:
            return None
        ours, equation = unify(polynomial, Ratio.atom(atom) ** order - image)
        spend(50 + order * len(ours.num) ** 2)
        eliminated = ours.num.resultant(equation.num, ours.atoms.index(atom))
        polynomial = Ratio.of(reduced(Ratio(ours.atoms, eliminated))).numerator
    return polynomial


def _is_zero_constant(value: Ratio) -> bool | None:
    if len(value.num) == 1 and all(_is_power_of_number(atom) for atom in value.used()):
        return False
    radius, extra = None, 0
    first = next(_balls(value), None)
    if first is None or not first.contains(0):
        return None if first is None else False
    if (zero := _is_zero_by_relations(value)) is not None:
        return zero
    found = relations.by_arguments(value)
    if found is not None and (first * found[1]).abs_upper() < 1 and is_zero(found[0]):
        return True
    equation = _norm(Ratio.atom(_UNKNOWN) - value)
    if equation is not None and equation.used() == (_UNKNOWN,):
        sizes = [abs(coefficient) for _, coefficient in sorted(equation.terms())]
        radius = sizes[0] / (sizes[0] + max(sizes))  # Cauchy: no nonzero root is smaller
        extra = radius.height_bits()
    for ball in _balls(value, extra):
        if not ball.contains(0):
            return False
        if radius is not None and ball.abs_upper() < arb(radius):
            return True
    return None


def _is_zero_by_relations(polynomial: Ratio) -> bool | None:
    if (rewritten := relations.by_other_functions(polynomial)) is not None:
        return is_zero(rewritten)
    if (found := relations.by_exponentials(polynomial)) is None:
        return None
    image, is_exact = found
    return True if image.is_zero() else False if is_exact else None


def _is_power_of_number(atom: Node) -> bool:
    found = as_power(atom)
    if found is None or found.base is None:
        return found is not None
    return isinstance(found.base, Num) and found.base.value != 0


def _nearest_integer(value: Ratio) -> fmpq | None:
    """An integer less than 1 away from the real part of a constant."""
    for ball in () if value.free else _balls(value):
        if ball.real.rad() < 0.125:
            mantissa, exponent = ball.real.mid().man_exp()
            if exponent + mantissa.bit_length() < 0:
                return fmpq(0)
            if exponent <= _SPARE_BITS:
                return fmpq(round(mantissa * fmpq(2) ** exponent))
    return None


def _balls(value: Ratio, extra_bits: int = 0) -> Iterator[acb]:
    """Ever smaller balls round a constant; none if it holds a function that has no ball."""
    tree = expanded(value)
    nodes = list(walk(tree))
    if not all(map(_has_ball, nodes)):
        return
    height = max((part.value.height_bits() for part in nodes if isinstance(part, Num)), default=0)
    degree = int(value.num.total_degree() + value.den.total_degree())
    calls = sum(isinstance(a, Call) and bool(a.args) and not as_power(a) for a in nodes)
    bits = 64
    while bits <= _SPARE_BITS + 8 * (height + degree + extra_bits):
        spend(len(nodes) * (2 + bits // 100) + calls * (5 + (bits // 250) ** 2))
        with ctx.workprec(bits):
            ball = _ball(tree)
        yield ball
        bits *= 2


def _has_ball(tree: Node) -> bool:
    if isinstance(tree, Call):
        return tree.name in ENCLOSURES
    return isinstance(tree, Num | Neg | Add | Mul | Div | Pow)


def _ball(tree: Node) -> acb:
    parts = [_ball(child) for child in tree.children]
    match tree:
        case Num():
            return acb(arb(tree.value))
        case Neg():
            return -parts[0]
        case Add() | Mul():
            return reduce(add if isinstance(tree, Add) else mul, parts)
        case Div():
            return parts[0] / parts[1]
        case Call():
            return ENCLOSURES[tree.name](*parts)
    return parts[0] ** parts[1]
