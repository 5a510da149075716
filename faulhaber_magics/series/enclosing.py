"""Balls round infinite sums and products of numbers.

The first terms are worked out exactly. The rest are expanded in powers of the index with a proved
error, and each power is summed through Hurwitz's zeta function or bounded by a geometric series. A
product is the exponential of such a sum. None means only that no bound was found.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import arb, ctx, fmpq

from faulhaber_magics.algebra.evaluate import compiled
from faulhaber_magics.algebra.signs import is_zero, sign
from faulhaber_magics.budget import budget
from faulhaber_magics.core.sizes import DIGITS_A_BIT
from faulhaber_magics.errors import LimitError
from faulhaber_magics.series.exactly import (
    ball_of,
    is_polynomial_in,
    line,
    real_ball,
    tree_of,
    value,
)
from faulhaber_magics.series.far_terms import FarTerms, far_terms
from faulhaber_magics.series.outcomes import (
    TERMS_STAY,
    DivergenceError,
    OutOfReach,
    diverges,
    require,
)
from faulhaber_magics.series.tails.expanded_functions import Functions
from faulhaber_magics.series.tails.expanding import Expander
from faulhaber_magics.series.tails.expansions import CONSTANT, Expansion
from faulhaber_magics.series.tails.tail_sums import (
    divergence,
    is_summable,
    tail,
    vanishes,
    waving_tail,
)
from faulhaber_magics.syntax.substitution import inline, substitute, term_of
from faulhaber_magics.syntax.tree import (
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Product,
    Series,
    Sum,
    Sym,
    has_series,
    map_children,
    node,
    walk,
)
from faulhaber_magics.syntax.truths import CASES

_FIRST_START = 32
_LAST_START = 2**15
_FAR_AWAY = 10**30
"""So far out that the first term of an expansion outweighs the rest."""
_SHALLOW = 4
_DEEPEST = 48
_LEAST_GAIN, _TERMS_A_BIT = 64, 16
"""Past so many terms, they are doubled only while that narrows the ball by this factor."""
_SPARE_BITS = 40
_UNITS, _UNITS_A_BIT = 400_000, 4_000


def enclose(tree: Node, values: Mapping[str, fmpq], bits: int) -> arb | None:
    """A ball round a real value, with that many bits right if they are within reach.

    Raises `DivergenceError`, or `UndefinedError` for a term with no value.
    """
    tree = substitute(inline(tree), {name: node(number) for name, number in values.items()})
    balls: dict[str, arb] = {}

    def named(part: Node) -> Node:
        if not has_series(part := reached(part)):
            return tree_of(value(part))
        if not isinstance(part, Series):
            require(part.free == frozenset().union(*(child.free for child in part.children)))
            return map_children(part, named)
        require(not part.free)
        name = f"<{len(balls)}>"
        balls[name] = _ball(part, bits)
        return Sym(name)

    with ctx.workprec(bits + _SPARE_BITS), suppress(OutOfReach, LimitError):
        whole = ball_of(named(tree), balls)
        if whole.is_finite() and whole.imag.contains(0):
            return whole.real if whole.imag.is_zero() or not balls else None
    return None


def admit_digits(series: Series, bits: int) -> None:
    """A tail starts no sooner than at the number of bits, and only so many terms come before it."""
    low = None if has_series(series.low) else value(series.low).constant()
    if low is not None and bits > abs(low) + _LAST_START:
        most = int(_LAST_START * DIGITS_A_BIT) // 100 * 100
        raise LimitError(f"the limit for a series with no closed form is about {most:,} digits")


def reached(part: Node) -> Node:
    """Without a branch that is not taken, or the term of an empty range: there it may diverge."""
    if not has_series(part):
        return part
    if isinstance(part, Call) and part.name == CASES and not part.args[1].free:
        require(not has_series(part.args[1]))
        is_false = is_zero(value(part.args[1]))
        branches = part.args[2:] if is_false else part.args[:1]
        require(is_false is not None and branches)
        return reached(branches[0])
    if isinstance(part, Sum | Product) and not (count := part.high - part.low + 1).free:
        require(not has_series(count))
        if sign(value(count)) != 1:
            return replace(part, body=node(0))
    return part


@dataclass(frozen=True)
class _Tail:
    far: FarTerms

    @property
    def is_product(self) -> bool:
        return self.far.series.kind is Product

    def members(self, functions: Functions) -> list[Expansion]:
        """The terms of a block, or the logarithms of its factors."""
        found = list(map(Expander(self.far.index, functions).of, self.far.members))
        return list(map(functions.log, found)) if self.is_product else found

    def tends_to_zero(self) -> bool:
        """Whether it is a product with that limit. Raises if it has none."""
        functions, series = Functions(_FAR_AWAY, _SHALLOW), self.far.series
        if self.wave() is not None:  # A bound on its tail is all that shows convergence.
            return False
        members = self.members(functions)
        block = functions.add(*members)
        if found := divergence(block, functions, series.index):
            if not self.is_product:
                raise diverges(series, found[0])
            if found[1] < 0 and (len(members) == 1 or all(map(vanishes, members))):
                return True
            require(found[1] > 0)  # Factors that swing may still take the product to 0.
            raise diverges(series, "its partial products have no bound")
        require(all(map(is_summable, block)))
        for member in members:
            if not vanishes(member):
                lead = functions.lead(member)
                require(not self.is_product and lead.scale.trend == 0 and lead.order >= CONSTANT)
                raise diverges(series, TERMS_STAY)
        return False

    def positive_from(self, start: int) -> int:
        while start - self.far.first <= _LAST_START:
            with suppress(OutOfReach):
                self.members(Functions(start, _SHALLOW))
                return start
            start *= 2
        raise OutOfReach

    def wave(self) -> tuple[arb, Node] | None:
        """For a term sin(t k + c) f(k), or with cos: t and f."""
        k, (term, *others) = self.far.index, self.far.members
        waves = [p for p in walk(term) if isinstance(p, Call) and p.name in ("sin", "cos")]
        waves = [each for each in waves if k.name in each.free]
        if (
            others
            or self.is_product
            or len(waves) != 1
            or not is_polynomial_in(waves[0].args[0], k)
        ):
            return None
        with suppress(OutOfReach):
            slope, _ = map(real_ball, line(waves[0].args[0], k))
            return slope, _without_factor(term, waves[0])
        return None

    def beyond(self, start: int, bits: int) -> arb:
        if (wave := self.wave()) is not None:
            functions = Functions(start, _SHALLOW)
            return waving_tail(Expander(self.far.index, functions).of(wave[1]), wave[0], functions)
        functions = Functions(start, _SHALLOW)
        block = functions.add(*self.members(functions))
        if any(part.scale.trend == 0 and part.terms and part.errors for part in block):
            depth = min(bits // (start.bit_length() - 3) + 2, _DEEPEST)
            functions = Functions(start, max(depth, _SHALLOW))
            block = functions.add(*self.members(functions))
        return tail(block, functions)


def _without_factor(tree: Node, factor: Node) -> Node:
    if tree == factor:
        return node(1)
    place = next(j for j, child in enumerate(tree.children) if factor in walk(child))
    require(isinstance(tree, Mul | Neg) or (isinstance(tree, Div) and place == 0))
    children = list(tree.children)
    children[place] = _without_factor(children[place], factor)
    return tree.with_children(tuple(children))


def _first_terms(far: FarTerms, end: int, begin: int | None) -> Iterator[arb]:
    """A term such as 2^(1/2^k) is past the limits of exact arithmetic, though not of balls."""
    term, size = compiled(far.series.body), len(far.members)
    for place in range(far.low if begin is None else begin * size, end * size):
        try:
            yield real_ball(term({far.series.index: fmpq(place)}))
        except LimitError:
            ball = ball_of(term_of(far.series, node(place)), {})
            require(ball.is_finite() and ball.imag.is_zero())
            yield ball.real


def _ball(series: Series, bits: int) -> arb:
    far = far_terms(series)
    rest, best = _Tail(far), None
    is_product, start, done = rest.is_product, max(far.start, _FIRST_START, bits), None
    head = arb(int(is_product))
    with budget(_UNITS + _UNITS_A_BIT * bits):
        try:
            ends_at_zero = rest.tends_to_zero()
        except OutOfReach:
            list(far.head(far.first + _FIRST_START))  # A pole is worth more than no answer.
            raise
        except DivergenceError:
            if is_product:  # A factor of 0 would make every later partial product 0.
                for factor in far.head(rest.positive_from(start)):
                    require(not real_ball(factor).contains(0))
            list(far.head(far.first + _FIRST_START))
            raise
        while start - far.first <= _LAST_START:
            for term in _first_terms(far, start, done):
                head = head * term if is_product else head + term
            done = start
            with suppress(OutOfReach):
                if ends_at_zero:
                    rest.members(Functions(start, _SHALLOW))  # Every factor has a value.
                    return arb(0)
                beyond = rest.beyond(start, bits)
                total = head * beyond.exp() if is_product else head + beyond
                is_slow = best is not None and total.rad() * _LEAST_GAIN > best.rad()
                best = total if best is None or total.rad() < best.rad() else best
                if is_slow and start > _TERMS_A_BIT * bits:
                    break
                if beyond.rad() <= arb(2) ** -bits * (1 if is_product else abs(total).upper()):
                    break
                if beyond.rad() < arb(2) ** (-2 * bits) and total.contains(0):
                    break
            start = max(2 * start, _FIRST_START)
    if best is None:
        raise OutOfReach
    return best
