"""The term of a series from some place on, in the few forms that the routes know.

Factorials, binomials and products of fractions become rising factorials, a recurrence with real
roots becomes powers, and a comparison with the index becomes its last truth value. The terms before
that place are left to the evaluator.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Expansion
from faulhaber_magics.algebra.evaluate import compiled
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.requirements import divisors
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.series.exactly import (
    HALF,
    coefficients,
    is_polynomial_in,
    line,
    tree_of,
    value,
    whole,
    whole_line,
)
from faulhaber_magics.series.linear_sequences import is_linear, linear_sequence
from faulhaber_magics.series.outcomes import OutOfReach, require
from faulhaber_magics.series.repeating_terms import members_of
from faulhaber_magics.series.stipulations import Stipulations
from faulhaber_magics.syntax.substitution import substitute, term_of
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Binder,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    call,
    has_series,
    map_children,
    multiply,
    node,
)
from faulhaber_magics.syntax.truths import CASES, OPERATORS

_WRITTEN_OUT = ("catalan", "multinomial")
_MOST_FACTORS = 100


@dataclass
class FarTerms:
    """From `start` on, the terms at p k, ..., p k + p - 1 are the p `members`."""

    series: Series
    low: int
    members: list[Node]
    start: int
    needs: Stipulations

    @property
    def index(self) -> Sym:
        return Sym(self.series.index)

    @property
    def first(self) -> int:
        """The first whole block."""
        return -(-self.low // len(self.members))

    def head(self, end: int, begin: int | None = None) -> Iterator[Value]:
        """The terms, as written, of the blocks before `end`. A pole among them raises."""
        term, size = compiled(self.series.body), len(self.members)
        for place in range(self.low if begin is None else begin * size, end * size):
            yield term({self.series.index: fmpq(place)})

    def from_at_least(self, place: int) -> None:
        self.start = max(self.start, place)


def far_terms(series: Series) -> FarTerms:
    """A series with a variable in its lower limit is moved to start at 0."""
    require(not has_series(series.body) and not has_series(series.low))
    needs, k = Stipulations(), Sym(series.index)
    if series.low.free:
        require(k.name not in series.low.free)
        needs.defined(series.low)
        series = Series(
            series.kind, term_of(series, k + series.low), k.name, ZERO, span=series.span
        )
    low = whole(value(series.low))
    if low is None:
        value(series.partial(series.low))  # The evaluator has the words for such a limit.
        raise OutOfReach
    found = FarTerms(series, low, members_of(series.body, k), 1, needs)
    found.from_at_least(found.first)
    found.members = [_Respelling(found, k).of(member) for member in found.members]
    return found


@dataclass
class _Respelling:
    far: FarTerms
    k: Sym

    def of(self, tree: Node) -> Node:
        if self.k.name not in tree.free:
            return tree
        if isinstance(tree, Call) and tree.name == CASES:
            condition = self.of(tree.args[1])
            if condition.free:
                raise OutOfReach
            branches = tree.args[2:] if is_zero(value(condition)) else tree.args[:1]
            require(branches)
            return self.of(branches[0])
        if isinstance(tree, Binder):
            return self._inner(tree)
        if is_linear(tree):
            sequence = linear_sequence(tree, self.k, self.far.start)
            self.far.from_at_least(sequence.start)
            return sequence.in_powers() or tree
        require(not (isinstance(tree, Call) and tree.bound))
        tree = map_children(tree, self.of)
        return self._call(tree) if isinstance(tree, Call) and self.k.name in tree.free else tree

    def _call(self, tree: Call) -> Node:
        match tree.name, tree.args:
            case "factorial", (n,):
                return self._rising(ONE, n)
            case "reciprocal_factorial", (n,):
                return 1 / self._rising(ONE, n)
            case "gamma", (x,) if is_polynomial_in(x, self.k) and whole(line(x, self.k)[0]):
                offset = line(x, self.k)[1]
                steps = (whole(offset) or 0) - 1 if whole(offset) is not None else 0
                base = tree_of(offset - steps)
                return call("gamma", base) * self._rising(base, x - base)
            case "rf", (x, n):
                return self._rising(x, n)
            case "ff", (x, n) if self.k.name not in x.free:
                return Pow(node(-1), n) * self._rising(-x, n)
            case "ff", (x, n):
                return self._rising(x - n + 1, n)
            case "binomial", (x, n):
                return self._binomial(x, n)
            case "double_factorial", (n,):
                slope, shift = whole_line(n, self.k)
                require(slope % 2 == 0)
                half = slope // 2 * self.k + (shift + 1) // 2
                return Pow(node(2), half) * self._rising(node(HALF if shift % 2 else 1), half)
            case "abs" | "sign", (x,) if self._is_numeric_line(x):
                return self._last_sign(x) * (x if tree.name == "abs" else ONE)
            case name, (left, right) if name in OPERATORS and name != "is_divisor":
                require(self._is_numeric_line(left - right))
                return tree_of(value(call(name, self._last_sign(left - right), 0)))
            case name, arguments if name in _WRITTEN_OUT:
                law = CATALOGUE[name].law
                assert isinstance(law, Expansion)
                require(all(self._count(each) is not None for each in arguments))
                return self.of(law.tree(*arguments))
        return tree

    def _is_numeric_line(self, tree: Node) -> bool:
        if not is_polynomial_in(tree, self.k):
            return False
        parts = coefficients(value(tree), self.k)
        return len(parts) == 2 and all(each.constant() is not None for each in parts)

    def _last_sign(self, tree: Node) -> Node:
        slope, offset = (each.constant() or fmpq(0) for each in line(tree, self.k))
        self.far.from_at_least(int((-offset / slope).floor()) + 1)
        return node(1 if slope > 0 else -1)

    def _count(self, tree: Node) -> int:
        """The slope of an integer that is made sure not to be negative."""
        slope, offset = line(tree, self.k)
        step = whole(slope)
        if step is None or step < 0:
            raise OutOfReach
        if offset.free:
            require(offset.is_polynomial() and all(c.q == 1 for _, c in offset.terms()))
            require(all(isinstance(atom, Sym) for atom in offset.used()))
            self.far.needs.positive(offset + step * min(self.far.first, 0), is_strict=False)
        elif (number := whole(offset)) is None or (number < 0 and not step):
            raise OutOfReach
        elif step:
            self.far.from_at_least(-(number // step))
        return step

    def _rising(self, base: Node, length: Node) -> Node:
        """rf(base, length), as a polynomial or as calls whose base is free of k."""
        if not length.free:
            count = whole(value(length))
            if count is None or abs(count) > _MOST_FACTORS:
                raise OutOfReach
            require(count or is_polynomial_in(base, self.k))  # A pole would be lost with the base.
            return multiply(base + j for j in range(count)) / multiply(
                base - j for j in range(1, 1 - count)
            )
        require(is_polynomial_in(base, self.k))
        if self.k.name in value(base).free:
            slope, offset = line(base, self.k)
            steps, first = tree_of(slope) * self.k, whole(offset)
            start = ONE if first is not None else tree_of(offset)
            steps += 0 if first is None else first - 1
            return self._rising(start, steps + length) / self._rising(start, steps)
        self.far.needs.defined(substitute(base, {self.k.name: ZERO}))
        base, step = tree_of(value(base)), self._count(length)
        if not step:
            return call("rf", base, tree_of(value(length)))
        offset = line(length, self.k)[1]
        if offset.free:
            rest = self._rising(base + tree_of(offset), step * self.k)
            earlier = call("factorial", tree_of(offset))
            return (earlier if base == ONE else call("rf", base, tree_of(offset))) * rest
        if (top := whole(value(base))) is not None and top <= 0:
            self._last_sign(length + top)
            return ZERO
        return call("rf", base, length)

    def _binomial(self, top: Node, bottom: Node) -> Node:
        if not bottom.free:
            if (count := whole(value(bottom))) is not None and count < 0:
                require(is_polynomial_in(top, self.k))
                return ZERO * top
            return self._rising(top - bottom + 1, bottom) / call("factorial", bottom)
        (up, top_offset), (down, _) = line(top, self.k), line(bottom, self.k)
        rise, fall = whole(up), whole(down)
        if rise is None or fall is None:
            raise OutOfReach
        if fall < 0 or (0 < rise < fall and whole(top_offset) is not None):
            whole_line(bottom, self.k)
            require(self._is_numeric_line(bottom))
            for each in (bottom,) if fall < 0 else (top, top - bottom):
                self._last_sign(each)
            return ZERO
        if fall == 0:  # A natural number's binomials are symmetric.
            self._count(bottom)
            self._count(top - bottom)
            return self._binomial(top, top - bottom)
        if rise <= 0:
            return Pow(node(-1), bottom) * self._rising(-top, bottom) / self._rising(ONE, bottom)
        return self._rising(top - bottom + 1, bottom) / self._rising(ONE, bottom)

    def _inner(self, tree: Binder) -> Node:
        """A product of linear factors, or a sum of one negative power."""
        j = Sym(tree.index)
        require(self.k.name not in (tree.body.free - {j.name}) | tree.low.free)
        low = whole(value(tree.low))
        if low is None or not _is_rational(tree.body):
            raise OutOfReach
        count = tree.high - (low - 1)
        require(self._count(count))
        for _, divisor in divisors(tree.body):
            for factor, _ in value(divisor).factors()[1]:
                parts = coefficients(factor, j)
                require(len(parts) <= 2)
                root = whole(-parts[0] / parts[-1])
                require(len(parts) == 1 or root is None or root < low)
                if factor.free - {j.name}:
                    require(parts[-1].constant() is not None or len(parts) == 1)
                    if parts[1:]:
                        self.far.needs.positive(parts[0] / parts[1] + low)
                    else:
                        self.far.needs.nonzero(factor)
        constant, factors = value(tree.body).factors()
        if isinstance(tree, Sum):
            require(low >= 1 and len(factors) == 1 and factors[0][0] == Ratio.atom(j))
            order = -factors[0][1]
            return constant * (
                call("harmonic", tree.high, order) - call("harmonic", low - 1, order)
            )
        require(isinstance(tree, Product))
        scale, result = Ratio.of(constant), ONE
        for factor, power in factors:
            parts = coefficients(factor, j)
            require(len(parts) == 1 or (len(parts) == 2 and not parts[1].free))
            scale *= parts[-1] ** power
            if parts[1:]:
                result *= Pow(self._rising(tree_of(parts[0] / parts[1] + low), count), node(power))
        return result * Pow(tree_of(scale), count)


def _is_rational(tree: Node) -> bool:
    if isinstance(tree, Pow):
        is_whole = not tree.exponent.free and whole(value(tree.exponent)) is not None
        return is_whole and _is_rational(tree.base)
    is_plain = isinstance(tree, Num | Sym | Add | Mul | Neg | Div)
    return is_plain and all(map(_is_rational, tree.children))
