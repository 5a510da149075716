"""The sum of a convergent series, piece by piece.

A formula is derived for general values of the parameters. Both sides are continuous, so it holds
wherever the series converges and its own divisors are not 0. At z = -1, and at z = 1 where the
formula for a general z still has a value, it holds by Abel's theorem.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import prod

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.signs import sign
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.series import exactly
from faulhaber_magics.series.closed.basic_series import ZERO, harmonic_sum, remainder_sum
from faulhaber_magics.series.closed.rational_series import rational_sum
from faulhaber_magics.series.closed.reduction import reduced, step_of
from faulhaber_magics.series.closed.wave_series import wave_sum
from faulhaber_magics.series.convergence import Convergent
from faulhaber_magics.series.exactly import applied, raised, settled, tree_of, value, whole
from faulhaber_magics.series.far_terms import FarTerms
from faulhaber_magics.series.growth_tests import Size
from faulhaber_magics.series.outcomes import OutOfReach, require
from faulhaber_magics.series.term_pieces import PLAIN, UNIT, Pieces, Shape, added, times
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Sym

ANY_Z = Sym("<z>")
_MOST_STEPS = 50


def sum_of(series: Convergent) -> tuple[Ratio, str]:
    """Its value and the method. It may add to the needs."""
    summer = Summer(series.far)
    total = sum(series.far.head(series.far.start), ZERO) + summer.total(series.pieces)
    for atom in total.used():  # The first term from k = m of a sum with binomial(k, m)
        if isinstance(atom, Call) and atom.name == "binomial" and atom.args[0] == atom.args[1]:
            series.far.needs.positive(value(atom.args[0]), is_strict=False)
            total = total.substitute({atom: 1})
    return settled(total), " and ".join(dict.fromkeys(summer.methods)) or "addition"


def limit_of(shape: Shape, factor: Ratio, k: Sym) -> Ratio:
    """Of a piece that is bounded, with z = 1 and balanced factorials."""
    require(Size.of(shape, factor, k).power == 0 and not shape.power)
    require(all(r > 1 for _, r in shape.harmonics))
    gammas = (
        applied("reciprocal_gamma" if e > 0 and a.free else "gamma", a)
        ** (e if e > 0 and a.free else -e)
        for a, e in shape.rising
    )
    zetas = (applied("zeta", r) for _, r in shape.harmonics)
    return prod([*gammas, *zetas], start=exactly.leading(factor, k))


@dataclass
class Summer:
    far: FarTerms
    methods: list[str] = field(default_factory=list)

    def total(self, pieces: Pieces) -> Ratio:
        total = ZERO
        while pieces:
            shape = max(pieces, key=lambda each: len(each.harmonics))
            pieces = dict(pieces)
            part, lower = self._piece(shape, pieces.pop(shape))
            total, pieces = total + part, added([*pieces.items(), *lower.items()])
        return total

    def _piece(self, shape: Shape, factor: Ratio) -> tuple[Ratio, Pieces]:
        """Its sum, but for some pieces with fewer harmonic numbers."""
        k, far = self.far.index, self.far
        if shape.wave:
            self.methods.append("the real part of a power series")
            general = Summer(far).total({replace(shape, z=Ratio.atom(ANY_Z), wave=None): factor})
            return wave_sum(general, ANY_Z, shape.z, shape.wave, far.needs), {}
        if shape.sequence:
            return self._recurrent(shape, factor), {}
        if shape.power:
            return self._dirichlet(shape, factor), {}
        if shape.z in (1, -1) and not shape.rising and not shape.harmonics:
            self.methods.append("partial fractions")
            index = Ratio.atom(k)
            require(exactly.degree(factor, k) < (-1 if shape.z == 1 else 0))
            if shape.z == 1:
                return rational_sum(factor, k, far.start, far.needs), {}
            even, odd = (factor.substitute({k: 2 * index + far.start + j}) for j in (0, 1))
            return rational_sum(even - odd, k, 0, far.needs) * (-1) ** far.start, {}
        try:
            return self._hypergeometric(shape, factor)
        except (OutOfReach, UndefinedError, ZeroDivisionError):
            require(shape.z == 1 and shape.rising and not shape.harmonics)
        inner = Summer(replace(far, needs=type(far.needs)()))
        general = inner.total({replace(shape, z=Ratio.atom(ANY_Z)): factor})
        require(not factor.free - {k.name} and not any(a.free for a, _ in shape.rising))
        self.methods += [*inner.methods, "Abel's theorem"]
        with suppress(UndefinedError):
            return value(substitute(tree_of(settled(general)), {ANY_Z.name: tree_of(1)})), {}
        raise OutOfReach

    def _hypergeometric(self, shape: Shape, factor: Ratio) -> tuple[Ratio, Pieces]:
        k, start, index = self.far.index, self.far.start, Ratio.atom(self.far.index)
        rest = reduced(shape, factor, k)
        own = rest.antidifference
        harmonics = (applied("harmonic", m * start, r) for m, r in shape.harmonics)
        total = -prod(harmonics, start=own.substitute({k: Ratio.of(start)}) * shape.at(start))
        size = Size.of(shape, own, k)
        if shape.z == 1 and not size.factorials:
            # Only a remainder that converges may be split off.
            require(not rest.powers and (not rest.poles or not shape.rising))
            if size.power.free:
                self.far.needs.positive(-size.power)
            elif not own.is_zero() and sign(size.power) != -1:
                total += limit_of(shape, own, k)
        self.methods.append(
            "a reduction to basic series" if rest.poles or rest.powers else "telescoping"
        )
        if not shape.harmonics:
            return total + remainder_sum(shape, rest, start, self.far.needs), {}
        require(not rest.powers and all(c == 0 for c, _ in rest.poles))
        for (_, m), weight in rest.poles.items():
            total += weight * harmonic_sum(shape, m, start)
        # Summation by parts
        following = own.substitute({k: index + 1}) * step_of(shape, k)
        lower: Pieces = {replace(shape, harmonics=()): -following}
        for m, r in shape.harmonics:
            gap = sum(((m * index + j + 1) ** -r for j in range(m)), ZERO)
            lower = times(lower, {Shape(harmonics=((m, r),)): UNIT, PLAIN: gap})
        return total, {each: part for each, part in lower.items() if each != shape}

    def _recurrent(self, shape: Shape, factor: Ratio) -> Ratio:
        """Its generating function is rational, and a factor k is z times a derivative."""
        sequence, start, k = shape.sequence, self.far.start, self.far.index
        assert sequence is not None
        require(shape == Shape(shape.z, sequence=sequence) and k not in factor.denominator.used())
        z, rule = Ratio.atom(ANY_Z), sequence.coefficients[::-1]
        top = ZERO
        for i in range(len(rule)):
            earlier = (c * sequence.term(start + i - 1 - j) for j, c in enumerate(rule[:i]))
            top += (sequence.term(start + i) - sum(earlier, ZERO)) * z ** (start + i)
        function, total = (
            top / (1 - sum((c * z ** (j + 1) for j, c in enumerate(rule)), ZERO)),
            ZERO,
        )
        for weight in exactly.coefficients(factor, k):
            total, function = total + weight * function, z * function.derivative(ANY_Z)
        self.methods.append("its recurrence")
        shortest = 1 - sum((c * shape.z ** (j + 1) for j, c in enumerate(rule)), ZERO)
        self.far.needs.positives.append(shortest.numerator)  # Its roots lie outside the disc.
        return total.substitute({ANY_Z: shape.z})

    def _dirichlet(self, shape: Shape, factor: Ratio) -> Ratio:
        """A polynomial times (k + a)^s, by the series that define zeta and polylog."""
        k, start, z = self.far.index, self.far.start, shape.z
        assert shape.power is not None
        (a, s), total = shape.power, ZERO
        require(not shape.harmonics)
        moved = factor.substitute({k: Ratio.atom(k) - a})
        lowest = moved.denominator.degree(k)
        moved *= Ratio.atom(k) ** lowest
        require(k not in moved.denominator.used())
        self.methods.append("the series of zeta and polylog")
        for j, weight in enumerate(exactly.coefficients(moved, k)):
            if not weight.is_zero():
                total += weight * self._powers(shape, s + j - lowest, z, a + start) * z**start
        return total

    def _powers(self, shape: Shape, s: Ratio, z: Ratio, a: Ratio) -> Ratio:
        """The sum of z^k (k + a)^s from 0."""
        if shape.rising:  # Dobinski's formula
            require(dict(shape.rising) == {UNIT: -1} and z == a == self.far.start == 1)
            require(s.is_polynomial() and all(c.q == 1 for _, c in s.terms()))
            require(all(isinstance(atom, Sym) for atom in s.used()))
            self.far.needs.positive(s, is_strict=False)
            return applied("exp", 1) * applied("bell", s) - raised(0, s)
        shift = exactly.rational_part(a)
        steps = int(shift.ceil()) - 1 if whole(2 * a) is not None else 0
        require(steps <= _MOST_STEPS)
        a -= steps
        head = sum((z**j * raised(a + j, s) for j in range(steps)), ZERO)
        if z == 1:
            total = applied("zeta", -s) * (raised(2, -s) - 1) if a == exactly.HALF else _zeta(-s, a)
        elif z == -1:
            self.far.needs.nonzero(s + 1)
            halves = _zeta(-s, a / 2) - _zeta(-s, (a + 1) / 2)
            total = (
                applied("zeta", -s) * (1 - raised(2, 1 + s)) if a == 1 else raised(2, s) * halves
            )
        else:
            require(a == 1)
            total = applied("polylog", -s, z) / z
        return (total - head) / z**steps


def _zeta(s: Ratio, a: Ratio) -> Ratio:
    return applied("zeta", s) if a == 1 else applied("zeta", s, a)
