"""Reading trees that hold only numbers, variables and arithmetic, and telling when one is whole."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from math import comb, factorial, prod

from flint import fmpq, fmpz

from faulhaber_magics.algebra.ratio import Ratio, unify
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.region import Region
from faulhaber_magics.syntax.tree import Add, Div, Mul, Neg, Node, Num, Pow, Sym

_MAX_DEGREE = 5_000
_MAX_BITS = 10**6
_UNITS_A_BINOMIAL = 10
_SHORT_BITS, _FEW_PARTS = 64, 8
"""Past these, a tree is left to the arithmetic that charges for its work."""

Binomials = tuple[tuple[str, int], ...]
"""The product of binomial(name, order) over its pairs."""
_COEFFICIENT_BITS_A_UNIT = 500


@memo
def plain(tree: Node) -> Ratio | None:
    """The tree as a rational function of its variables, if it is one as written."""
    if isinstance(tree, Num):
        return Ratio.of(tree.value)
    if isinstance(tree, Sym):
        return Ratio.atom(tree)
    if not isinstance(tree, (Add, Mul, Neg, Div, Pow)):
        return None
    if (form := evident_form(tree)) is not None:
        return form.ratio()
    if isinstance(tree, Pow) and whole(tree.exponent) is None:
        return None
    parts = []
    for child in tree.children:
        if (part := plain(child)) is None:
            return None
        parts.append(part)
    return combine(tree, parts)


@memo
def evident_form(tree: Node) -> Linear | None:
    """The form of a tree that only adds multiples of variables. Most arguments and limits do."""
    if isinstance(tree, Sym):
        return Linear.variable(tree.name)
    if isinstance(tree, Num):
        is_short_integer = tree.value.q == 1 and tree.value.height_bits() <= _SHORT_BITS
        return Linear((), int(tree.value.p)) if is_short_integer else None
    if not isinstance(tree, (Add, Mul, Neg)) or not 0 < len(tree.children) <= _FEW_PARTS:
        return None
    form = None
    for child in tree.children:
        if (part := evident_form(child)) is None:
            return None
        if form is None:
            form = part
        elif isinstance(tree, Add):
            form += part
        elif form.terms and part.terms:
            return None
        else:
            form = form * part.constant if form.terms else part * form.constant
    return -form if form and isinstance(tree, Neg) else form


def combine(tree: Node, parts: list[Ratio]) -> Ratio:
    """The arithmetic at the top of a tree, given the values of its children."""
    if isinstance(tree, Add):
        return total(parts)
    if isinstance(tree, Mul):
        return multiplied(parts)
    if isinstance(tree, Neg):
        return -parts[0]
    if isinstance(tree, Div):
        return parts[0] * raised(parts[1], -1)
    exponent = parts[1].constant()
    assert exponent is not None
    return raised(parts[0], int(exponent.p))


def total(parts: Iterable[Ratio]) -> Ratio:
    first, *rest = _aligned(parts) or [Ratio.of(0)]
    return sum(rest, first)


def multiplied(parts: Iterable[Ratio]) -> Ratio:
    first, *rest = _aligned(parts) or [Ratio.of(1)]
    return prod(rest, start=first)


def _aligned(parts: Iterable[Ratio]) -> list[Ratio]:
    """Moved once to the atoms of the result. Two parts see to that themselves."""
    listed = list(parts)
    return unify(*listed) if len(listed) > 2 else listed


def raised(base: Ratio, exponent: int) -> Ratio:
    if exponent < 0 and base.is_zero():
        raise Unproved("division by zero")
    if (size := abs(exponent)) == 1:
        return base**exponent
    if size > 1 and base.constant() not in (0, 1, -1):
        for polynomial in (base.num, base.den):
            bits = max(value.height_bits() for value in polynomial.coeffs()) + len(polynomial)
            degree = int(polynomial.total_degree()) * size
            if degree > _MAX_DEGREE or bits * size > _MAX_BITS:
                raise Unproved("a power is too large to expand")
            dense = prod(max(int(part), 0) * size + 1 for part in polynomial.degrees())
            spend(
                min(dense, comb(len(polynomial) + size - 1, size))
                * (1 + bits * size // _COEFFICIENT_BITS_A_UNIT)
            )
    return base ** (exponent if base.constant() not in (1, -1) else exponent % 2)


@memo
def whole(tree: Node) -> int | None:
    """The value of a tree that is an integer constant."""
    if (form := evident_form(tree)) is not None:
        return None if form.terms else form.constant
    value = plain(tree)
    constant = None if value is None else value.constant()
    return int(constant.p) if constant is not None and constant.q == 1 else None


def names(value: Ratio) -> list[str]:
    return [atom.name if isinstance(atom, Sym) else "" for atom in value.atoms]


def as_linear(value: Ratio | None, region: Region) -> Linear | None:
    """The value as a form in the region's variables, if its coefficients are integers."""
    if value is None or not value.is_polynomial() or value.num.total_degree() > 1:
        return None
    form = linear_part(value, region)
    is_complete = len(form.terms) + bool(form.constant) == len(value.num)
    return form if is_complete and has_integer_coefficients(value) else None


def linear_part(value: Ratio, region: Region) -> Linear:
    """The floors of a value's constant term and of its coefficients of the region's variables."""
    variables, coefficients, constant = names(value), {}, 0
    quotient = value if value.is_polynomial() else Ratio(value.atoms, value.num // value.den)
    for powers, coefficient in quotient.terms():
        if not any(powers):
            constant = int(coefficient.floor())
        elif sum(powers) == 1:
            name = variables[powers.index(1)]
            if name in region.variables:
                coefficients[name] = int(coefficient.floor())
    return Linear.of(coefficients, constant)


@memo
def linear(tree: Node, region: Region) -> Linear | None:
    if (form := evident_form(tree)) is not None:
        return form if form.names <= region.variables else None
    return as_linear(plain(tree), region)


def primitive(value: Ratio) -> Ratio:
    """A positive multiple of a polynomial with integer coefficients."""
    scale = fmpz(1)
    for coefficient in value.num.coeffs():
        scale = scale.lcm(coefficient.q)
    return value * scale


def in_integers(value: Ratio | None, region: Region) -> bool:
    """Whether the value is a polynomial in the region's variables alone."""
    return (
        value is not None
        and value.is_polynomial()
        and all(isinstance(atom, Sym) and atom.name in region.variables for atom in value.used())
    )


def binomial_basis(polynomial: Ratio) -> dict[Binomials, fmpq]:
    """The coefficients of a polynomial in variables, over products of binomial(x, j)."""
    variables, found = names(polynomial), dict[Binomials, fmpq]()
    for orders, value in _over_binomials(polynomial).items():
        key = tuple(pair for pair in zip(variables, orders, strict=True) if pair[1])
        found[key] = found.get(key, fmpq(0)) + value
    return {key: value for key, value in found.items() if value != 0}


def _over_binomials(polynomial: Ratio) -> dict[tuple[int, ...], fmpq]:
    """The coefficient for each tuple of orders, one an atom: x^p is a sum of S(p,j) j! C(x,j)."""
    found: dict[tuple[int, ...], fmpq] = {}
    for powers, coefficient in polynomial.terms():
        spend(_UNITS_A_BINOMIAL * prod(power + 1 for power in powers))
        for orders in product(*(range(min(1, power), power + 1) for power in powers)):
            weight = prod(
                fmpz.stirling_s2(power, order) * factorial(order)
                for power, order in zip(powers, orders, strict=True)
            )
            found[orders] = found.get(orders, fmpq(0)) + coefficient * weight
    return found


def has_integer_coefficients(value: Ratio) -> bool:
    return value.is_polynomial() and all(number.q == 1 for number in value.num.coeffs())


def maps_integers_to_integers(value: Ratio) -> bool:
    """Whether it is a polynomial whose value is an integer wherever all its atoms are.

    That is so just when its coefficients over products of binomials are integers: those products
    take integer values, and each coefficient is a repeated difference of values.

    >>> [maps_integers_to_integers(each) for each in ratios("m n(n+1)/2", "(m+n)/2")]
    [True, False]
    """
    return has_integer_coefficients(value) or (
        value.is_polynomial() and all(number.q == 1 for number in _over_binomials(value).values())
    )


def is_integer_valued(value: Ratio | None, region: Region) -> bool:
    return value is not None and in_integers(value, region) and maps_integers_to_integers(value)


def is_never_integer(value: Ratio, region: Region) -> bool:
    """True of n^2 + 1/2, and of a value that depends on an indeterminate at every point."""
    if in_integers(value, region):
        return [any(powers) for powers, number in value.terms() if number.q != 1] == [False]
    rest = value - linear_part(value, region).ratio()
    slopes = (rest.derivative(Sym(name)) for name in rest.free - region.variables)
    return any(slope.free.isdisjoint(region.variables) for slope in slopes)
