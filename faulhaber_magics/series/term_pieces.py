"""A far term as a sum of pieces: each a rational function of k times one `Shape`.

The term is read as it is written, so that every divisor is met. A divisor with only numbers moves
the start past its roots, and one with variables gives a condition.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce
from math import prod

from flint import fmpq

from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.signs import sign
from faulhaber_magics.budget import spend
from faulhaber_magics.series import exactly
from faulhaber_magics.series.exactly import HALF, applied, line, raised, settled, value, whole
from faulhaber_magics.series.far_terms import FarTerms
from faulhaber_magics.series.linear_sequences import LinearSequence, is_linear, linear_sequence
from faulhaber_magics.series.outcomes import OutOfReach, require
from faulhaber_magics.syntax.substitution import term_of
from faulhaber_magics.syntax.tree import Add, Call, Div, Mul, Neg, Node, Pow, Sym, node

UNIT = Ratio.of(1)
MOST_FIRST_TERMS = 2_000
_HIGHEST_POWER = 200
_LONGEST_SHIFT = 200
_MOST_PIECES = 200

Harmonic = tuple[int, int]
"""(m, r) for harmonic(m k, r)."""


@dataclass(frozen=True)
class Shape:
    """z^k times these factors."""

    z: Ratio = UNIT
    rising: frozenset[tuple[Ratio, int]] = frozenset()
    """(a, e) for rf(a, k)^e. The rational part of a is in (0, 1], so like factors meet."""
    harmonics: tuple[Harmonic, ...] = ()
    power: tuple[Ratio, Ratio] | None = None
    """(a, s) for (k + a)^s, where s is no whole number."""
    sequence: LinearSequence | None = None
    wave: tuple[str, Ratio] | None = None
    """sin or cos, and the multiple of k in its argument."""

    def __mul__(self, other: Shape) -> Shape:
        rising = Counter(dict(self.rising))
        rising.update(dict(other.rising))
        power = self.power or other.power
        if self.power and other.power:
            require(self.power[0] == other.power[0])
            power = self.power[0], self.power[1] + other.power[1]
        require(not (self.sequence and other.sequence) and not (self.wave and other.wave))
        return Shape(
            settled(self.z * other.z),
            frozenset(pair for pair in rising.items() if pair[1]),
            tuple(sorted(self.harmonics + other.harmonics)),
            None if power is None or power[1] == 0 else power,
            self.sequence or other.sequence,
            self.wave or other.wave,
        )

    def at(self, place: int) -> Ratio:
        """Of z^k and the rising factorials alone."""
        return prod((rising_by(a, place) ** e for a, e in self.rising), start=self.z**place)


Pieces = dict[Shape, Ratio]
PLAIN = Shape()


def rising_by(base: Ratio, count: int) -> Ratio:
    require(abs(count) <= MOST_FIRST_TERMS)
    above = prod((base + j for j in range(count)), start=UNIT)
    return above / prod((base - j for j in range(1, 1 - count)), start=UNIT)


def added(pairs: Iterable[tuple[Shape, Ratio]]) -> Pieces:
    total: Pieces = {}
    for shape, factor in pairs:
        total[shape] = total[shape] + factor if shape in total else factor
    require(len(total) <= _MOST_PIECES)
    return {
        shape: kept for shape, factor in total.items() if not (kept := settled(factor)).is_zero()
    }


def times(left: Pieces, right: Pieces) -> Pieces:
    spend(50 * len(left) * len(right))
    pairs: list[tuple[Shape, Ratio]] = []
    for one, first in left.items():
        for other, second in right.items():
            if one.wave and other.wave:
                rest = {replace(one, wave=None) * replace(other, wave=None): first * second}
                pairs += times(rest, _product_to_sum(one.wave, other.wave)).items()
            else:
                pairs.append((one * other, first * second))
    return added(pairs)


def _product_to_sum(one: tuple[str, Ratio], other: tuple[str, Ratio]) -> Pieces:
    (first, a), (second, b) = (other, one) if one[0] == "cos" else (one, other)
    name, half = "cos" if first == second else "sin", Ratio.of(HALF)
    above = _wave(name, a + b, -half if first == second == "sin" else half)
    return added([*above, *_wave(name, a - b, half)])


def _wave(name: str, angle: Ratio, factor: Ratio) -> list[tuple[Shape, Ratio]]:
    if angle.is_zero():
        return [(PLAIN, factor)] * (name == "cos")
    if angle.num.leading_coefficient() < 0:
        angle, factor = -angle, factor if name == "cos" else -factor
    return [(Shape(wave=(name, angle)), factor)]


def pieces_of(far: FarTerms) -> list[Pieces]:
    """Of each member of a block. It moves the start, and adds to the needs."""
    members = list(map(_Reader(far, far.index).read, far.members))
    for _ in far.head(far.start) if far.start - far.first <= MOST_FIRST_TERMS else ():
        pass
    require(far.start - far.first <= MOST_FIRST_TERMS)
    if far.series.free:
        for place in range(far.low, far.start * len(far.members)):
            far.needs.defined(term_of(far.series, node(place)))
    return members


@dataclass
class _Reader:
    far: FarTerms
    k: Sym
    index: Ratio = field(init=False)

    def __post_init__(self) -> None:
        self.index = Ratio.atom(self.k)

    def read(self, tree: Node) -> Pieces:
        if self.k.name not in tree.free:
            self.far.needs.defined(tree)
            return added([(PLAIN, value(tree))])
        match tree:
            case Sym():
                return {PLAIN: self.index}
            case Neg():
                return {shape: -factor for shape, factor in self.read(tree.operand).items()}
            case Add():
                return added(pair for item in tree.items for pair in self.read(item).items())
            case Mul():
                return reduce(times, map(self.read, tree.items))
            case Div():
                return times(self.read(tree.top), self._inverse(self.read(tree.bottom)))
            case Pow():
                return self._power(tree.base, tree.exponent)
            case Call(name="sqrt", args=(x,)):
                return self._power(x, node(HALF))
            case Call(name="exp", args=(x,)):
                slope, offset = self._line(x)
                return {Shape(applied("exp", slope)): applied("exp", offset)}
            case Call(name="rf", args=(base, length)):
                return self._rising(value(base), *exactly.whole_line(length, self.k))
            case Call(name="harmonic", args=(n, *order)):
                return self._harmonic(n, whole(value(order[0])) if order else 1)
            case Call(name="sin" | "cos", args=(x,)):
                slope, offset = self._line(x)
                require(not offset.free or all(isinstance(a, Sym | Call) for a in offset.used()))
                for each in (slope, offset):
                    _require_real(each)
                sine, cosine = applied("sin", offset), applied("cos", offset)
                own = (sine, cosine) if tree.name == "sin" else (cosine, -sine)
                return added([*_wave("cos", slope, own[0]), *_wave("sin", slope, own[1])])
        require(is_linear(tree))
        for part in tree.children:
            self._line(part)
        sequence = linear_sequence(tree, self.k, self.far.start)
        self.far.from_at_least(sequence.start + len(sequence.coefficients))
        return {Shape(sequence=sequence): UNIT}

    def _line(self, tree: Node) -> tuple[Ratio, Ratio]:
        found = line(tree, self.k)
        self.read(tree)  # For the divisors among its coefficients.
        return found

    def _power(self, base: Node, exponent: Node) -> Pieces:
        if self.k.name in exponent.free:
            require(self.k.name not in base.free)
            self.far.needs.defined(base)
            return self._geometric(value(base), *self._line(exponent))
        self.far.needs.defined(exponent)
        if (count := whole(order := value(exponent))) is not None:
            require(abs(count) <= _HIGHEST_POWER)
            own = self.read(base) if count >= 0 else self._inverse(self.read(base))
            return reduce(times, [own] * abs(count), {PLAIN: UNIT})
        slope, offset = self._line(base)
        require(not slope.free and sign(slope) == 1)
        _require_real(order)
        if offset.free:
            self.far.needs.positive(offset / slope + self.far.first)
        else:
            self.far.from_at_least(_first_positive(offset / slope))
        return {Shape(power=(settled(offset / slope), order)): raised(slope, order)}

    def _geometric(self, base: Ratio, slope: Ratio, offset: Ratio) -> Pieces:
        needs, step = self.far.needs, whole(slope)
        if base.is_zero():
            require(step and step > 0 and whole(offset) is not None)
            self.far.from_at_least(1 + abs(whole(offset) or 0))
            return {}
        if step is None or any(c.q != 1 for _, c in offset.terms()) or not offset.is_polynomial():
            needs.positive(base)
        elif base.free and step > 0 and offset.free:
            needs.positive(offset + step * self.far.first, is_strict=False)
        elif step < 0 or offset.free or sign(offset + step * self.far.first) not in (0, 1):
            needs.nonzero(base)
        return {Shape(raised(base, slope)): raised(base, offset)}

    def _rising(self, base: Ratio, slope: int, offset: int) -> Pieces:
        """By Gauss's multiplication formula."""
        require(0 < slope <= _LONGEST_SHIFT and abs(offset) <= _LONGEST_SHIFT)
        factor, rising = rising_by(base + slope * self.index, offset), []
        for i in range(slope):
            own = (base + i) / slope
            shift = int(exactly.rational_part(own).ceil()) - 1
            require(abs(shift) <= _LONGEST_SHIFT)
            rising.append(((own - shift).trimmed(), 1))
            factor *= rising_by(own - shift + self.index, shift) / rising_by(own - shift, shift)
        if not base.free:
            self._avoid_roots(factor.denominator)
        return {Shape(Ratio.of(slope**slope), frozenset(rising)): factor}

    def _harmonic(self, n: Node, order: int | None) -> Pieces:
        slope, offset = exactly.whole_line(n, self.k)
        if order is None or order < 1 or not 0 < slope <= _LONGEST_SHIFT >= abs(offset):
            raise OutOfReach
        self.far.from_at_least(1 - offset // slope)
        steps = range(1, offset + 1) if offset > 0 else range(offset + 1, 1)
        gap = sum(((slope * self.index + j) ** -order for j in steps), Ratio.of(0))
        own = Shape(harmonics=((slope, order),))
        return added([(own, UNIT), (PLAIN, gap if offset > 0 else -gap)])

    def _inverse(self, pieces: Pieces) -> Pieces:
        require(len(pieces) == 1)
        ((shape, factor),) = pieces.items()
        require(not (shape.harmonics or shape.sequence or shape.wave))
        self.far.needs.nonzero(shape.z)
        self._avoid_roots(factor.numerator)
        for base, exponent in shape.rising:
            if base.free and exponent > 0:
                # Shifting the base may have moved its least factors into the denominator.
                gaps = [exactly.coefficients(f, self.k) for f, _ in factor.factors()[1]]
                near = [
                    g[0] / g[1]
                    for g in gaps
                    if len(g) == 2 and whole(g[0] / g[1] - base) is not None
                ]
                shifts = [whole(each - base) or 0 for each in near]
                self.far.needs.positive(base + min([0, *shifts]))
        power = shape.power and (shape.power[0], -shape.power[1])
        rising = frozenset((base, -exponent) for base, exponent in shape.rising)
        return {Shape(settled(1 / shape.z), rising, power=power): settled(1 / factor)}

    def _avoid_roots(self, polynomial: Ratio) -> None:
        k, far = self.k, self.far
        for factor, _ in polynomial.factors()[1]:
            if k not in factor.used():
                far.needs.nonzero(factor)
            elif (plain := univariate(factor, k)) is not None:
                for root in (int(x) for x, _ in plain.roots() if x.q == 1 and x >= far.first):
                    list(far.head(root + 1, root))
                    far.from_at_least(root + 1)
            elif factor.free == {k.name}:  # Cauchy's bound on the roots.
                *lower, top = (
                    abs(exactly.complex_ball(c)) for c in exactly.coefficients(factor, k)
                )
                bound = 1 + max((each / top).upper() for each in lower)
                require(bound < MOST_FIRST_TERMS)
                far.from_at_least(exactly.rounded_up(bound))
            else:
                parts = exactly.coefficients(factor.substitute({k: self.index + far.first}), k)
                side = fmpq(1 if parts[-1].num.leading_coefficient() > 0 else -1)
                for j, part in enumerate(parts):
                    far.needs.positive(part * side, is_strict=j in (0, len(parts) - 1))


def _first_positive(shift: Ratio) -> int:
    """A place from which k + shift is positive."""
    if (number := shift.constant()) is not None:
        return int((-number).floor()) + 1
    return exactly.rounded_up(-exactly.real_ball(shift)) + 1


def _require_real(number: Ratio) -> None:
    for atom in number.used():
        if not isinstance(atom, Sym):
            exactly.real_ball(Ratio.atom(atom))
