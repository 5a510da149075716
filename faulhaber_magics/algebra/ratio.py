"""Rational functions over the rationals, in variables and in sub-expressions taken as unknowns."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import compress, count
from math import prod
from operator import attrgetter, mul, or_
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from faulhaber_magics.budget import spend
from faulhaber_magics.core.sizes import magnitude, product_units
from faulhaber_magics.limits import check_memory
from faulhaber_magics.syntax.tree import Node, Sym

Atoms = tuple[Node, ...]
Exponents = tuple[int, ...]

_UNITS_A_STEP = 12
_FEW_ATOMS = 16
"""The exponents of so many atoms fill a word or two, so a term costs about the same."""
_FEW_TERMS = 8
_MANY_TERMS = 1_000
"""Past this, taking a polynomial apart and rebuilding it costs far more than reading it."""
_SHORT_BITS = 64
_MANY_PAIRS = 1_000_000
_BYTES_A_TERM = 32
_MOST_UNITS_AT_WORST = 20_000_000
"""A large polynomial may factor or compose at once, so a worst case must not refuse it."""

# What FLINT gets through in one unit of work.
_TERMS_A_UNIT = 8
_ADDED_BITS_A_UNIT, _GCD_BITS_A_UNIT = 10_000, 1_000
_READ_EXPONENTS_A_UNIT, _MOVED_EXPONENTS_A_UNIT = 500, 300

_UNITS_A_FACTORISATION = 60
_KEY = attrgetter("key")


@lru_cache(maxsize=256)
def context(size: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(tuple(f"x{place}" for place in range(max(size, 1))), "lex")


@lru_cache(maxsize=256)
def _one(size: int) -> fmpq_mpoly:
    return context(size).constant(1)


_NO_ATOMS = context(0)
_GENERATOR = context(1).gen(0)


def ordered(atoms: Iterable[Node]) -> Atoms:
    by_key: dict[str, Node] = {}
    for atom in atoms:
        by_key.setdefault(atom.key, atom)
    return tuple(map(by_key.__getitem__, sorted(by_key)))


class Ratio:
    """A quotient of polynomials in lowest terms, with a monic denominator.

    Variable i of both polynomials stands for `atoms[i]`. The atoms are in `ordered` order, and
    some may be unused. Dividing by zero raises `ZeroDivisionError`.
    """

    __slots__ = ("_factors", "_used", "atoms", "den", "num")

    def __init__(self, atoms: Atoms, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        """The polynomials must already be in lowest terms; `reduced` takes any."""
        self.atoms = atoms
        self.num = num
        self.den = _one(len(atoms)) if den is None else den
        self._used: Atoms | None = None
        self._factors: tuple[fmpq, list[tuple[Ratio, int]]] | None = None

    @staticmethod
    def reduced(atoms: Atoms, num: fmpq_mpoly, den: fmpq_mpoly) -> Ratio:
        if den.is_zero():
            raise ZeroDivisionError
        if not den.is_constant():
            num, den = _cancelled(num, den)
        lead = den.leading_coefficient()
        return Ratio(atoms, num, den) if lead == 1 else Ratio(atoms, num / lead, den / lead)

    @staticmethod
    def of(value: Scalar | Ratio) -> Ratio:
        return value if isinstance(value, Ratio) else Ratio((), _NO_ATOMS.constant(value))

    @staticmethod
    def atom(atom: Node) -> Ratio:
        return Ratio((atom,), _GENERATOR)

    @staticmethod
    def variable(name: str) -> Ratio:
        return Ratio.atom(Sym(name))

    @staticmethod
    def from_terms(atoms: Atoms, terms: Mapping[Exponents, fmpq]) -> Ratio:
        if not atoms:
            return Ratio.of(terms.get((), fmpq(0)))
        return Ratio(atoms, context(len(atoms)).from_dict(dict(terms)))

    def over(self, atoms: Atoms) -> Ratio:
        """The same value in another ordered list of atoms, which holds all that it uses."""
        if atoms is self.atoms or (len(atoms) == len(self.atoms) and atoms == self.atoms):
            return self
        return self._at_places(atoms, dict(zip(map(_KEY, atoms), count())))

    def _at_places(self, atoms: Atoms, places: Mapping[str, int]) -> Ratio:
        spend(_UNITS_A_STEP + len(self.num) // 4)
        if len(atoms) > _FEW_ATOMS:
            # FLINT moves a term by a matrix with a row and a column for each atom.
            cells = len(atoms) * len(self.atoms)
            check_memory(8 * cells + len(self.num) * len(atoms), "the expression")
            spend(len(atoms) + len(self.num) * cells // _MOVED_EXPONENTS_A_UNIT, "the expression")
        target = context(len(atoms))
        if not self.atoms:
            return Ratio(atoms, _moved(self.num, target, {}))
        if self.num is _GENERATOR and self.den.is_one():
            return Ratio(atoms, target.gen(places[self.atoms[0].key]))
        mapping = {old: places[a.key] for old, a in enumerate(self.atoms) if a.key in places}
        den = None if self.den.is_one() else _moved(self.den, target, mapping)
        return Ratio(atoms, _moved(self.num, target, mapping), den)

    def used(self) -> Atoms:
        if len(self.atoms) > _FEW_ATOMS:
            self._charge_scan()
        if self._used is None:
            degrees = () if self.num.is_zero() else self.num.degrees()
            if not self.den.is_one() and not all(degrees):
                degrees = tuple(map(or_, degrees, self.den.degrees()))
            used = tuple(compress(self.atoms, degrees))
            self._used = self.atoms if len(used) == len(self.atoms) else used
        return self._used

    def _charge_scan(self) -> None:
        if (size := len(self.atoms)) > _FEW_ATOMS:
            spend(size // 4 + size * len(self.num) // _READ_EXPONENTS_A_UNIT)

    def trimmed(self) -> Ratio:
        return self.over(self.used())

    @property
    def free(self) -> frozenset[str]:
        return frozenset().union(*(atom.free for atom in self.used()))

    @property
    def numerator(self) -> Ratio:
        return Ratio(self.atoms, self.num)

    @property
    def denominator(self) -> Ratio:
        return Ratio(self.atoms, self.den)

    def is_zero(self) -> bool:
        return self.num.is_zero()

    def is_polynomial(self) -> bool:
        return self.den.is_one()

    def constant(self) -> fmpq | None:
        if len(self.num) > 1 or not (self.den.is_one() and self.num.is_constant()):
            return None
        return fmpq(0) if self.num.is_zero() else self.num.leading_coefficient()

    def degree(self, atom: Node) -> int:
        """The degree of the numerator; -1 for zero."""
        if (place := self._place(atom)) is None:
            return -1 if self.is_zero() else 0
        self._charge_scan()
        return int(self.num.degrees()[place])

    def _place(self, atom: Node) -> int | None:
        keys = list(map(_KEY, self.atoms))
        return keys.index(atom.key) if atom.key in keys else None

    def terms(self) -> list[tuple[Exponents, fmpq]]:
        """The terms of the numerator."""
        size = len(self.atoms)
        spend(len(self.num) * (2 + size // 2))
        exponents = [tuple(map(int, powers[:size])) for powers in self.num.monoms()]
        return list(zip(exponents, self.num.coeffs(), strict=True))

    def collect(self, atoms: Sequence[Node]) -> dict[Exponents, Ratio]:
        """The numerator by its monomials in `atoms`, each part over the whole denominator."""
        known = dict(zip(map(_KEY, self.atoms), count()))
        places = list(map(known.get, map(_KEY, atoms)))
        parts: dict[Exponents, dict[Exponents, fmpq]] = {}
        if self.num.is_one() or (places.count(None) == len(places) and not self.is_zero()):
            return {(0,) * len(atoms): self}
        if len(self.num) > _MANY_TERMS:
            spend(len(self.num) * len(self.atoms))
        is_kept = [place not in places for place in range(len(self.atoms))]
        for powers, value in self.terms():
            rest = tuple(map(mul, powers, is_kept))
            monomial = tuple([0 if place is None else powers[place] for place in places])
            parts.setdefault(monomial, {})[rest] = value
        built = context(len(self.atoms)).from_dict
        made = Ratio if self.den.is_one() else Ratio.reduced
        return {key: made(self.atoms, built(part), self.den) for key, part in parts.items()}

    def coefficients(self, atom: Node) -> dict[int, Ratio]:
        return {power: part for (power,), part in self.collect([atom]).items()}

    def factors(self) -> tuple[fmpq, list[tuple[Ratio, int]]]:
        """A constant and irreducible polynomials; those of the denominator have negative powers."""
        if self._factors is None:
            self._factors = self._factorised()
        return self._factors[0], self._factors[1].copy()

    def _factorised(self) -> tuple[fmpq, list[tuple[Ratio, int]]]:
        constant, found = fmpq(1), []
        for polynomial, sign in ((self.num, 1), (self.den, -1)):
            if polynomial.is_one():
                continue
            worst = len(polynomial) * (30 + int(polynomial.total_degree()) ** 2 // 8)
            spend(_UNITS_A_FACTORISATION + min(worst, _MOST_UNITS_AT_WORST))
            content, parts = polynomial.factor()
            constant *= content**sign
            found += [(Ratio(self.atoms, part), sign * int(power)) for part, power in parts]
        return constant, found

    def gcd(self, other: Ratio) -> Ratio:
        """The monic greatest common divisor of the numerators."""
        left, right = _unified(self, other)
        return Ratio(left.atoms, _gcd(left.num, right.num))

    def derivative(self, atom: Node) -> Ratio:
        """The partial derivative, with the other atoms held fixed."""
        if (place := self._place(atom)) is None:
            return Ratio.of(0)
        slope = self.num.derivative(place)
        if self.is_polynomial():
            spend(len(slope) // _TERMS_A_UNIT + _bits_past_words(slope) // _ADDED_BITS_A_UNIT)
            return Ratio(self.atoms, slope)
        top = _times(slope, self.den) - _times(self.num, self.den.derivative(place))
        return Ratio.reduced(self.atoms, top, _times(self.den, self.den))

    def substitute(self, values: Mapping[Node, Scalar | Ratio]) -> Ratio:
        """Replace whole atoms, all at once. It does not look inside an atom."""
        used = self.used()
        given = list(map(values.get, used))
        if all(value is None for value in given):
            return self
        source, pairs = self.over(used), zip(used, given, strict=True)
        images = unify(*[Ratio.atom(a) if value is None else Ratio.of(value) for a, value in pairs])
        top, top_scale = _composed(source.num, images)
        if source.den.is_one():
            return Ratio.reduced(images[0].atoms, top, top_scale)
        bottom, bottom_scale = _composed(source.den, images)
        return Ratio.reduced(images[0].atoms, top * bottom_scale, bottom * top_scale)

    def __add__(self, other: Scalar | Ratio) -> Ratio:
        if len(self.num) < _FEW_TERMS:
            spend(_UNITS_A_STEP)
            if isinstance(other, Ratio) and not other.atoms:
                other = other.num.leading_coefficient() if other.num else 0
        else:
            bits = _bits_past_words(self.num)
            spend(_UNITS_A_STEP + len(self.num) // _TERMS_A_UNIT + bits // _ADDED_BITS_A_UNIT)
        if not isinstance(other, Ratio):
            return Ratio(self.atoms, self.num + self.den * other, self.den)
        left, right = _unified(self, other)
        if left.den.is_one() and right.den.is_one():
            return Ratio(left.atoms, left.num + right.num)
        if left.den == right.den:
            return Ratio.reduced(left.atoms, left.num + right.num, left.den)
        common = _gcd(left.den, right.den)
        ours, theirs = left.den / common, right.den / common
        top = _times(left.num, theirs) + _times(right.num, ours)
        shared = _gcd(top, common)
        if top.is_zero():
            return Ratio(left.atoms, top)
        return Ratio(left.atoms, top / shared, _times(ours, right.den / shared))

    def __mul__(self, other: Scalar | Ratio) -> Ratio:
        if not isinstance(other, Ratio):
            return self._scaled(other)
        if not other.atoms and len(self.num) <= _FEW_TERMS:
            return self._scaled(other.num.leading_coefficient() if other.num else 0)
        if not self.atoms and len(other.num) <= _FEW_TERMS:
            return other._scaled(self.num.leading_coefficient() if self.num else 0)
        left, right = _unified(self, other)
        if left.den.is_one() and right.den.is_one():
            return Ratio(left.atoms, _times(left.num, right.num), left.den)
        (a, d), (c, b) = _cancelled(left.num, right.den), _cancelled(right.num, left.den)
        return Ratio(left.atoms, _times(a, c), _times(b, d))

    def _scaled(self, number: Scalar) -> Ratio:
        spend(_UNITS_A_STEP)
        if number == 1:
            return self
        return Ratio(self.atoms, self.num * number, self.den if number else None)

    def __neg__(self) -> Ratio:
        return Ratio(self.atoms, -self.num, self.den)

    def __sub__(self, other: Scalar | Ratio) -> Ratio:
        return self + -other

    def __rsub__(self, other: Scalar) -> Ratio:
        return -self + other

    def __truediv__(self, other: Scalar | Ratio) -> Ratio:
        return self * (other**-1 if isinstance(other, Ratio) else 1 / fmpq(other))

    def __rtruediv__(self, other: Scalar) -> Ratio:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Ratio:
        """The caller checks the size of a large power first."""
        if exponent >= 0:
            spend(_UNITS_A_STEP + len(self.num) * exponent)
            if exponent == 1:
                return self
            return Ratio(self.atoms, self.num**exponent, self.den**exponent)
        if self.is_zero():
            raise ZeroDivisionError
        lead = self.num.leading_coefficient()
        top, bottom = (self.den, self.num) if lead == 1 else (self.den / lead, self.num / lead)
        return Ratio(self.atoms, top, bottom) ** -exponent

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | fmpz | fmpq):
            return self.constant() == other
        if not isinstance(other, Ratio):
            return NotImplemented
        left, right = _unified(self, other)
        return left.num == right.num and left.den == right.den

    def __hash__(self) -> int:
        if (constant := self.constant()) is not None:
            return hash(constant)
        # The order of the terms does not depend on the unused atoms.
        last = [part.coefficient(len(part) - 1).p for part in (self.num, self.den)]
        return hash((*map(_KEY, self.used()), len(self.num), len(self.den), *map(int, last)))

    def __repr__(self) -> str:
        return f"Ratio({[atom.key for atom in self.atoms]}, {self.num}, {self.den})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.atoms, dict(self.terms()), dict(self.denominator.terms()))


Scalar = int | fmpz | fmpq
Value = fmpq | Ratio


def simplest(value: Value) -> Value:
    """A number if the value is constant."""
    constant = value.constant() if isinstance(value, Ratio) else None
    return value if constant is None else constant


def bytes_of(value: Value) -> int:
    """An estimate of the memory that a value takes."""
    if not isinstance(value, Ratio):
        return _BYTES_A_TERM + value.height_bits() // 8
    overhead = _BYTES_A_TERM + len(value.atoms)
    parts = (value.num, value.den)
    return sum(len(part) * (overhead + (_bits(part) + _hidden_bits(part)) // 8) for part in parts)


def _hidden_bits(polynomial: fmpq_mpoly) -> int:
    """What a coefficient gains over the common denominator, which is how FLINT keeps it.

    Arithmetic cannot see these bits cheaply, so the work that they have caused is charged here.
    """
    size = len(polynomial)
    if (
        size <= _FEW_TERMS
        or (own := polynomial.coefficient(size // 2).q).bit_length() < _SHORT_BITS // 4
    ):
        return 0
    common = reduce(fmpz.lcm, (each.q for each in polynomial.coeffs()))
    bits = int(common.bit_length() - own.bit_length())
    spend(size * bits // _GCD_BITS_A_UNIT)
    return bits


def unify(*values: Ratio) -> list[Ratio]:
    """The values over one list of atoms."""
    by_key = {atom.key: atom for value in reversed(values) for atom in value.atoms}
    keys = sorted(by_key)
    atoms, places = tuple(map(by_key.__getitem__, keys)), dict(zip(keys, count()))
    return [
        each
        if len(each.atoms) == len(keys) and each.atoms == atoms
        else each._at_places(atoms, places)
        for each in values
    ]


def _unified(left: Ratio, right: Ratio) -> Sequence[Ratio]:
    is_alike = len(left.atoms) == len(right.atoms) and left.atoms == right.atoms
    return (left, right) if is_alike else unify(left, right)


def common_denominator(values: Collection[Ratio]) -> Ratio:
    common = Ratio.of(1)
    for value in values:
        if not value.is_polynomial():
            common = common * (value.denominator / common.gcd(value.denominator))
    return common


def _restored(atoms: Atoms, top: dict[Exponents, fmpq], bottom: dict[Exponents, fmpq]) -> Ratio:
    return Ratio(atoms, Ratio.from_terms(atoms, top).num, Ratio.from_terms(atoms, bottom).num)


def _moved(polynomial: fmpq_mpoly, target: fmpq_mpoly_ctx, mapping: dict[int, int]) -> fmpq_mpoly:
    if len(polynomial) <= 1 and polynomial.is_constant():
        return target.constant(0 if polynomial.is_zero() else polynomial.leading_coefficient())
    if polynomial.context() is target:
        # FLINT's projection ignores the mapping when the context does not change.
        generators, zero = target.gens(), target.constant(0)
        images = (generators[mapping[i]] if i in mapping else zero for i in range(target.nvars()))
        return polynomial.compose(*images)
    return polynomial.project_to_context(target, mapping)  # type: ignore[arg-type]


def _times(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    if len(left) * len(right) > _FEW_TERMS:
        spend(_UNITS_A_STEP + _product_units(left, right), "the product")
    elif left.is_one() or right.is_one():
        return right if left.is_one() else left
    else:
        spend(_UNITS_A_STEP)
    return left * right


def _product_units(left: fmpq_mpoly, right: fmpq_mpoly) -> int:
    """Term by term, or as one product of integers if that is less, as FLINT chooses."""
    pairs, bits = len(left) * len(right), (_bits(left), _bits(right))
    if max(bits) <= _SHORT_BITS and pairs < _MANY_PAIRS:
        return pairs // 40
    places = prod(int(a + b) + 1 for a, b in zip(left.degrees(), right.degrees(), strict=True))
    packed = magnitude(places) * (sum(bits) + _SHORT_BITS)
    return int(min(pairs * (0.025 + product_units(*bits)), product_units(packed, packed)))


def _bits(polynomial: fmpq_mpoly) -> int:
    """The size of a coefficient, from the middle one."""
    size = len(polynomial)
    return polynomial.coefficient(size // 2).height_bits() if size else 0


def _bits_past_words(polynomial: fmpq_mpoly) -> int:
    return len(polynomial) * _bits(polynomial) if len(polynomial) > _FEW_TERMS else 0


def _gcd(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    if left.is_one() or right.is_one():
        return left if left.is_one() else right
    bits = _bits_past_words(left) + _bits_past_words(right)
    spend(_UNITS_A_STEP + 3 * (len(left) + len(right)) + bits // _GCD_BITS_A_UNIT)
    return left.gcd(right)


def _cancelled(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if bottom.is_one() or (len(top) == 1 and top.is_constant()):
        return top, bottom
    common = _gcd(top, bottom)
    return (top, bottom) if common.is_one() else (top / common, bottom / common)


def _composed(polynomial: fmpq_mpoly, images: list[Ratio]) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The polynomial at the images, as a numerator and a denominator."""
    target = context(len(images[0].atoms))
    one = target.constant(1)
    worst = len(polynomial) * (2 + int(polynomial.total_degree()))
    spend(_UNITS_A_STEP + min(worst, _MOST_UNITS_AT_WORST))
    if all(image.is_polynomial() for image in images) or polynomial.is_zero():
        return polynomial.compose(*(image.num for image in images), ctx=target), one
    degrees = [int(degree) for degree in polynomial.degrees()]
    homogeneous = context(2 * len(images)).from_dict(
        {
            (*powers, *(top - power for top, power in zip(degrees, powers, strict=True))): value
            for powers, value in polynomial.terms()
        }
    )
    scale = one
    for image, degree in zip(images, degrees, strict=True):
        scale *= image.den**degree
    parts = [image.num for image in images] + [image.den for image in images]
    return homogeneous.compose(*parts, ctx=target), scale
