"""The normal form: a rational function of variables and of independent atoms.

In go a tree and a region on which it has a value. Out comes a `Ratio`, whose atoms stand for what
arithmetic cannot open.

1. `settle` gives each piecewise part the one formula that it has on the region.
2. Each part is put in terms of a few atoms: (n+2)! as (n+2)(n+1) n!, a binomial as factorials,
   12^(n+1) as 12 (2^n)^2 3^n, gamma(x + n) as gamma(x) rf(x, n), and a logarithm as the sum over
   its positive factors.
3. `ladders` lowers each atom that a recurrence ties to another that is present, such as F(n+2)
   beside F(n), until none is left.
4. Squares of (-1)^n and of square roots are reduced.

If the normal form is zero, the tree is zero on the region. At any one point, each part can be
written in terms of the lowest factorial of its class that is present (or the highest reciprocal
factorial) with no vanishing denominator, and being zero does not depend on that choice of base. The
converse may fail, which only costs a proof. `NeedsCases` asks for the region to be split, and
`Unproved` means that a part is too large or a denominator is zero.

>>> show(normal_form(tree("(n+2)!/n! + F(n+2) - F(n+1) - F(n)"), naturals("n")))
n^2 + 3*n + 2
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import factorial

from flint import fmpq, fmpz

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import (
    Binomials,
    as_linear,
    binomial_basis,
    combine,
    has_integer_coefficients,
    is_integer_valued,
    is_never_integer,
    linear,
    linear_part,
    multiplied,
    plain,
    raised,
    total,
    whole,
)
from faulhaber_magics.domains.ranges import with_standard_indices
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.analytic_laws import by_factorials
from faulhaber_magics.proof.kernel.ladders import Lowering, lowerings
from faulhaber_magics.proof.kernel.positivity import is_nonnegative, is_positive
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.kernel.values import is_integer
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Sym,
    call,
    map_children,
    node,
    walk,
)

MINUS_ONE = node(-1)
_MAX_SHIFT = 400
"""(n + s)! becomes n! times a polynomial of degree s."""
_MAX_FACTORED_BITS = 80
"""A longer base of a power is left whole, since factoring cannot be interrupted."""


@memo
def normal_form(tree: Node, region: Region) -> Ratio:
    return normal_forms([tree], region)[0]


def normal_forms(trees: Sequence[Node], region: Region) -> list[Ratio]:
    """Normal forms over the same atoms: F(n + 2) becomes F(n) + F(n + 1) if F(n) is there too."""
    values = [_formal(settle(tree, region), region) for tree in trees]
    try:
        while lower := lowerings([atom for value in values for atom in value.used()], region):
            done: dict[Node, Ratio] = {}
            for atom, tree in lower:
                done[atom] = _formal(settle(tree, region), region).substitute(done)
            values = [value.substitute(done) for value in values]
        return [_with_squares_reduced(value) for value in values]
    except ZeroDivisionError:
        raise Unproved("a denominator is zero") from None


def recurrences_used(tree: Node, region: Region) -> list[Lowering]:
    """The first equations that the normal form applies, for the reader."""
    return lowerings(_formal(settle(tree, region), region).used(), region)


def is_sign(atom: Node) -> bool:
    """An exponent with a variable in it is an integer; a constant one may be 1/2."""
    return isinstance(atom, Pow) and atom.base == MINUS_ONE and bool(atom.exponent.free)


@memo
def _formal(tree: Node, region: Region) -> Ratio:
    if (value := plain(tree)) is not None:
        return value
    if isinstance(tree, Pow) and whole(tree.exponent) is None:
        exponent = _formal(tree.exponent, region)
        if is_integer_valued(exponent, region):
            return _power(_formal(tree.base, region), exponent)
        if tree.exponent.free and _has_whole_terms(exponent, region):
            return _by_terms(exponent, partial(Pow, tree.base))
    elif isinstance(tree, Call) and tree.name == "exp":
        if (exponent := _formal(tree.args[0], region)).is_polynomial():
            return _by_terms(exponent, partial(call, "exp"))
    elif isinstance(tree, Call) and tree.name == "log":
        return _logarithm(tree, region)
    elif isinstance(tree, Call) and tree.name in ("gamma", "digamma"):
        if (simpler := by_factorials(tree, region)) != tree:
            return _formal(settle(simpler, region), region)
    elif isinstance(tree, Add | Mul | Neg | Div | Pow):
        return combine(tree, [_formal(child, region) for child in tree.children])
    elif isinstance(tree, Call) and (value := _factorials(tree, region)) is not None:
        return value
    elif isinstance(tree, Binder):
        return Ratio.atom(with_standard_indices(tree))
    return Ratio.atom(map_children(tree, _standard))


def _logarithm(tree: Call, region: Region) -> Ratio:
    """log(p w) = log(p) + log(w) for p > 0 and any w but 0, on the principal branch."""
    argument = _formal(tree.args[0], region)
    if argument.is_zero():
        raise Unproved("0 has no logarithm")
    constant, factors = argument.factors()
    rest = Ratio.of(1 if constant > 0 else -1)
    parts = [Ratio.atom(call("log", p)) * power for p, power in _prime_factors(abs(constant))]
    for factor, power in factors:
        sides = (side for side in (1, -1) if _is_positive(expanded(factor * side), region))
        if (side := next(sides, None)) is None:
            rest *= raised(factor, power)
            continue
        rest *= side ** (power % 2)
        positive = expanded(factor * side)
        base, exponent = positive.children if isinstance(positive, Pow) else (positive, None)
        if exponent is not None and _is_positive(base, region) and is_integer(exponent, region):
            parts.append(_logarithm(call("log", base), region) * _formal(exponent, region) * power)
        else:
            parts.append(Ratio.atom(call("log", positive)) * power)
    return total([*parts, *([] if rest == 1 else [Ratio.atom(call("log", expanded(rest)))])])


def _is_positive(tree: Node, region: Region) -> bool:
    """The atom n! may stand for (n + 1)! at n = -1, where it has no value."""
    factorials = (p for p in walk(tree) if isinstance(p, Call) and p.name == "factorial")
    are_defined = all(is_nonnegative(each.args[0], region) for each in factorials)
    return are_defined and is_positive(tree, region)


def _has_whole_terms(value: Ratio, region: Region) -> bool:
    is_integral = has_integer_coefficients(value)
    return is_integral and all(_is_whole_atom(atom, region) for atom in value.used())


def _is_whole_atom(atom: Node, region: Region) -> bool:
    """The atom 2^n may come from 2^(n + 1) at n = -1, so its own exponent is what counts."""
    return isinstance(atom, Sym | Pow) and is_integer(atom, region)


def _by_terms(exponent: Ratio, exponential: Callable[[Node], Node]) -> Ratio:
    """exp(2x + y) as exp(x)^2 exp(y)."""
    parts = []
    for powers, number in exponent.terms():
        unit = expanded(Ratio.from_terms(exponent.atoms, {powers: fmpq(1, number.q)}))
        atom = exponential(unit)
        parts.append(raised(plain(atom) or Ratio.atom(atom), int(number.p)))
    return multiplied(parts)


def _standard(tree: Node) -> Node:
    """Settling has done the linear arguments."""
    value = plain(tree)
    is_linear = value is not None and value.is_polynomial() and value.num.total_degree() <= 1
    return tree if value is None or is_linear else expanded(value)


def _factorials(tree: Call, region: Region) -> Ratio | None:
    """Factorials, binomials and factorial powers, whichever way they are spelt."""
    if tree.name not in ("factorial", "reciprocal_factorial", "binomial", "ff", "rf"):
        return None
    if (count := linear(tree.args[-1], region)) is None:
        return None
    if tree.name == "factorial":
        return _gamma(count)
    if tree.name == "reciprocal_factorial":
        return _reciprocal(count)
    top = _formal(tree.args[0], region) + (count.ratio() - 1 if tree.name == "rf" else 0)
    falling = _falling(top, count, region)
    if falling is None or tree.name != "binomial":
        return falling
    return falling * _reciprocal(count)


def _falling(top: Ratio, count: Linear, region: Region) -> Ratio | None:
    if not count.terms:
        return _rising(top - count.constant + 1, count.constant)
    if any(not isinstance(atom, Sym) for atom in top.used()):
        return None
    if (form := as_linear(top, region)) is not None:
        # Settling has shown this, except where the top was not linear as written.
        return _gamma(form) * _reciprocal(form - count) if region.implies(form) else None
    return _gamma_quotient(top + 1, count, region) if is_never_integer(top, region) else None


def _rising(first: Ratio, count: int) -> Ratio:
    if abs(count) > _MAX_SHIFT:
        raise Unproved("a shift is too large")
    if count < 0:
        return raised(_rising(first + count, -count), -1)
    return multiplied(first + step for step in range(count))


@memo
def _gamma(form: Linear) -> Ratio:
    """form!, by way of the factorial of its slope."""
    if form.terms:
        base = Ratio.atom(call("factorial", form.slope.tree()))
        return base * _rising(form.slope.ratio() + 1, form.constant)
    if not 0 <= form.constant <= _MAX_SHIFT:
        raise Unproved("a constant factorial is out of range")
    return Ratio.of(factorial(form.constant))


def _reciprocal(form: Linear) -> Ratio:
    return Ratio.of(0) if not form.terms and form.constant < 0 else 1 / _gamma(form)


def _gamma_quotient(argument: Ratio, count: Linear, region: Region) -> Ratio:
    """Gamma(argument) / Gamma(argument - count), for an argument that is never an integer.

    Both are counted from one offset, which is the same for all arguments that differ by integers.
    """
    steps = linear_part(argument, region)
    offset = argument - steps.ratio()
    return _from_offset(offset, steps, region) / _from_offset(offset, steps - count, region)


def _from_offset(offset: Ratio, steps: Linear, region: Region) -> Ratio:
    """Gamma(offset + steps) / Gamma(offset)."""
    slope = steps.slope
    shift = _rising(offset + slope.ratio(), steps.constant)
    if not slope.terms:
        return shift
    if slope.terms[0][1] > 0:
        return Ratio.atom(call("rf", expanded(offset), slope.tree())) * shift
    # rf(x, -n) = (-1)^n / rf(1 - x, n), so that each class has one direction.
    lift = linear_part(1 - offset, region).constant
    mirror = 1 - offset - lift
    rising = _from_offset(mirror, -slope + lift, region) / _rising(mirror, lift)
    return _power(Ratio.of(-1), slope.ratio()) / rising * shift


def _power(base: Ratio, exponent: Ratio) -> Ratio:
    """A product of atoms factor^binomial(n, j), for a base that is not zero."""
    constant, factors = base.factors()
    bases = [(expanded(factor), power) for factor, power in factors]
    bases += [(node(prime), power) for prime, power in _prime_factors(constant)]
    parts = []
    for binomials, coefficient in binomial_basis(exponent).items():
        times = int(coefficient.p)
        if not binomials:
            parts.append(raised(base, times))
            continue
        for tree, power in bases:
            atom = Ratio.atom(Pow(tree, _binomials_tree(binomials)))
            parts.append(raised(atom, power * times % 2 if tree == MINUS_ONE else power * times))
    return multiplied(parts)


def _prime_factors(number: fmpq) -> list[tuple[fmpz, int]]:
    found = [(fmpz(-1), 1)] if number < 0 else []
    for part, sign in ((abs(number.p), 1), (number.q, -1)):
        primes = part.factor() if part.bit_length() <= _MAX_FACTORED_BITS else [(part, 1)]
        found += [(prime, sign * int(power)) for prime, power in primes]
    return found


@memo
def _binomials_tree(binomials: Binomials) -> Node:
    return expanded(
        multiplied(
            _rising(Ratio.variable(name) - order + 1, order) / factorial(order)
            for name, order in binomials
        )
    )


@memo
def _with_squares_reduced(value: Ratio) -> Ratio:
    """Use sqrt(a)^2 = a and ((-1)^n)^2 = 1."""
    for atom in value.used():
        square = Ratio.of(1) if is_sign(atom) else None
        if isinstance(atom, Call) and atom.name == "sqrt":
            square = plain(atom.args[0])
        if square is not None and square.is_polynomial():
            top, bottom, root = value.numerator, value.denominator, Ratio.atom(atom)
            if is_sign(atom) and (bottom / root).is_polynomial():
                top, bottom = top * root, bottom * root
            if max(top.degree(atom), bottom.degree(atom)) > 1:
                value = _reduced(top, atom, square) / _reduced(bottom, atom, square)
    return value.trimmed()


def _reduced(polynomial: Ratio, atom: Node, square: Ratio) -> Ratio:
    root = Ratio.atom(atom)
    parts = polynomial.coefficients(atom).items()
    return total(part * square ** (power // 2) * root ** (power % 2) for power, part in parts)
