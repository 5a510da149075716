"""Power series whose general coefficient is a finite tree, so that the kernel can speak of it.

The series of exp, sin, cos, log and besseli, and the binomial series, are taken on trust. All
others are made from them and from the series of a statement, by Cauchy's product and by sums.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import lcm

from flint import fmpq

from faulhaber_magics.algebra.atoms import as_power
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.taylor import dependent_atoms, logarithmic_derivative
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, plain
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.series.generating.germs import factors_of
from faulhaber_magics.series.generating.ground import Ground, related
from faulhaber_magics.syntax.claims import Claim
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, ZERO, Call, Node, Pow, Sum, Sym, add, call, node

ORIGIN = Linear((), 0)
_UNITS_A_STREAM = 200


@dataclass(frozen=True)
class Stream:
    """The sum of term(j) x^(stride j + offset) for j >= 0. With stride 0 it is term(0) alone."""

    term: Callable[[Node], Node]
    stride: int
    offset: Linear = ORIGIN

    def times(self, factor: Node, shift: Linear = ORIGIN) -> Stream:
        return Stream(lambda j: factor * self.term(j), self.stride, self.offset + shift)

    def theta(self, times: int) -> Stream:
        """After x d/dx, which multiplies each term by its exponent."""

        def term(j: Node) -> Node:
            return simplified(j * self.stride + self.offset.tree()) ** times * self.term(j)

        return replace(self, term=term) if times else self

    def split(self, stride: int) -> Iterator[Stream]:
        """Its residue classes, for a multiple of its stride."""
        count = stride // self.stride if self.stride else 1
        spend(_UNITS_A_STREAM * count)
        if count == 1:
            yield self
        else:
            yield from (self._part(count, first) for first in range(count))

    def _part(self, count: int, first: int) -> Stream:
        return Stream(
            lambda j: self.term(simplified(j * count + first)),
            self.stride * count,
            self.offset + self.stride * first,
        )


def simplified(tree: Node) -> Node:
    return tree if (value := plain(tree)) is None else expanded(value)


def _monomial(coefficient: Node, offset: Linear = ORIGIN) -> Stream:
    return Stream(lambda _: coefficient, 0, offset)


def _power(base: Value, exponent: Node) -> Node:
    return ONE if base == 1 else Pow(factored(base), exponent)


@dataclass(frozen=True)
class Streams:
    """Writes values as sums of streams. `Unproved` means that some factor has none."""

    x: Sym
    ground: Ground
    named: Mapping[Node, list[Stream]]
    """The indeterminates that stand for series."""

    def of(self, value: Value) -> list[Stream]:
        whole = Ratio.of(value)
        below = [(factor, -count) for factor, count in factors_of(whole.denominator)]
        atoms = self.moving_atoms(whole)
        found: list[Stream] = []
        for counts, coefficient in whole.numerator.collect(atoms).items():
            above = [(Ratio.atom(a), n) for a, n in zip(atoms, counts, strict=True) if n]
            found += self._of_product([(coefficient, 1), *above, *below])
        return found

    def moving_atoms(self, value: Ratio) -> list[Node]:
        return [atom for atom in value.used() if self.x.name in atom.free or atom in self.named]

    def product(self, left: Sequence[Stream], right: Sequence[Stream]) -> list[Stream]:
        spend(_UNITS_A_STREAM * len(left) * len(right))
        return [each for a in left for b in right for each in self._cauchy(a, b)]

    def _cauchy(self, left: Stream, right: Stream) -> list[Stream]:
        if not right.stride:
            return [left.times(right.term(ZERO), right.offset)]
        if not left.stride:
            return [right.times(left.term(ZERO), left.offset)]
        stride, i = lcm(left.stride, right.stride), self.ground.fresh("i")

        def convolved(a: Stream, b: Stream) -> Stream:
            return Stream(
                lambda j: Sum(a.term(i) * b.term(simplified(j - i)), i.name, ZERO, j),
                stride,
                a.offset + b.offset,
            )

        return [convolved(a, b) for a in left.split(stride) for b in right.split(stride)]

    def _of_product(self, factors: list[tuple[Ratio, int]]) -> list[Stream]:
        """Exponentials are joined first, and so are the powers of one base."""
        scale, growth = Ratio.of(1), Ratio.of(0)
        powers: dict[Ratio, Ratio] = {}
        parts: list[list[Stream]] = []
        pending: list[tuple[Ratio, int]] = []
        for factor, count in factors:
            atoms = self.moving_atoms(factor)
            atom = atoms[0] if len(atoms) == 1 and factor == Ratio.atom(atoms[0]) else None
            power = None if atom is None else as_power(atom)
            if not atoms:
                scale *= factor**count
            elif power is not None:
                exponent = Ratio.of(evaluate(power.unit)) * count / power.index
                if power.base is None:
                    growth += exponent
                else:
                    base = Ratio.of(evaluate(power.base))
                    powers[base] = powers.get(base, Ratio.of(0)) + exponent
            elif atom is None or atom == self.x:
                pending.append((factor, count))
            elif count < 0:
                raise Unproved("a divisor has no known coefficients")
            else:
                parts += [self._of_atom(atom)] * count
        for factor, count in pending:
            base = next((b for b in powers if (factor / b).constant() is not None), factor)
            scale *= (factor / base) ** count
            powers[base] = powers.get(base, Ratio.of(0)) + count
        parts += (self._of_power(base, exponent) for base, exponent in powers.items())
        parts += self._of_exponential(growth)
        front = factored(scale)
        return [each.times(front) for each in reduce(self.product, parts, [_monomial(ONE)])]

    def _of_exponential(self, growth: Ratio) -> Iterator[list[Stream]]:
        atoms = self.moving_atoms(growth)
        if self.moving_atoms(growth.denominator):
            raise Unproved("an exponent has no known coefficients")
        for counts, rate in growth.collect(atoms).items():
            used = {atom: count for atom, count in zip(atoms, counts, strict=True) if count}
            if not used:
                yield [_monomial(call("exp", expanded(rate)))]
            elif set(used) == {self.x}:
                yield [_exponential(rate, used[self.x])]
            else:
                yield [self._of_double_exponential(rate, self._rate(used))]

    def _of_double_exponential(self, scale: Ratio, rate: Ratio) -> Stream:
        """exp(c exp(bx)) is exp(c) times the sum of c^m (exp(bx) - 1)^m/m!, whose orders grow."""
        m, one, zero = self.ground.fresh("m"), Ratio.of(1), Ratio.of(0)
        inner = self._by_binomial_theorem((one, rate), (-one, zero), m)
        weight = _power(scale, m) / call("factorial", m)
        stream = Stream(lambda j: Sum(weight * inner.term(j), m.name, ZERO, j), 1)
        return stream.times(call("exp", expanded(scale)))

    def _rate(self, counts: Mapping[Node, int]) -> Ratio:
        """b, for a product of atoms that is exp(bx)."""
        total = Ratio.of(0)
        for atom, count in counts.items():
            power = as_power(atom)
            rate = logarithmic_derivative(atom, self.x) if power and power.base is None else None
            if rate is None or self.x.name in Ratio.of(rate).free:
                raise Unproved("a factor is no exponential")
            if evaluate(atom, {self.x.name: fmpq(0)}) != 1:
                raise Unproved("an exponential is not 1 at 0")
            total += rate * count
        return total

    def _by_binomial_theorem(
        self, first: tuple[Ratio, Ratio], second: tuple[Ratio, Ratio], exponent: Node
    ) -> Stream:
        """(p exp(ax) + q exp(bx))^exponent, from (p, a) and (q, b)."""
        (p, a), (q, b), i = first, second, self.ground.fresh("i")
        rest = simplified(exponent - i)
        weight = call("binomial", exponent, i) * _power(p, i) * _power(q, rest)
        rate = simplified(expanded(a) * i + expanded(b) * rest)
        return Stream(
            lambda j: Sum(weight * Pow(rate, j), i.name, ZERO, exponent) / call("factorial", j), 1
        )

    def _of_power(self, base: Ratio, exponent: Ratio) -> list[Stream]:
        tree, x = expanded(exponent), self.x
        whole = linear(tree, self.ground.region)
        if self.moving_atoms(exponent) or not self.named.keys().isdisjoint(base.used()):
            raise Unproved("a power has no known coefficients")
        if atoms := dependent_atoms(base, x):
            terms = base.collect(atoms)
            is_natural = whole is not None and self.ground.is_nonnegative(whole)
            if len(terms) != 2 or not is_natural or any(x.name in c.free for c in terms.values()):
                raise Unproved("a power has no known coefficients")
            first, second = (
                (weight, self._rate({a: n for a, n in zip(atoms, counts, strict=True) if n}))
                for counts, weight in terms.items()
            )
            return [self._by_binomial_theorem(first, second, tree)]
        if x.name in base.denominator.free:
            if whole is None:
                raise Unproved("a root of a quotient has no known coefficients")
            top = self._of_power(base.numerator, exponent)
            return self.product(top, self._of_power(base.denominator, -exponent))
        (order, lead), *others = sorted(base.coefficients(x).items())
        if len(others) > 1 or (order and whole is None):
            raise Unproved("a power has no known coefficients")
        self.ground.require_nonzero(lead)
        if whole is None:
            self.ground.require(related(expanded(lead), ">", 0))
        front, shift = _power(lead, tree), ORIGIN if whole is None else whole * order
        if not others:
            return [_monomial(front, shift)]
        ((degree, last),) = others
        return [_binomial(last / lead, tree, degree - order).times(front, shift)]

    def _of_atom(self, atom: Node) -> list[Stream]:
        if atom in self.named:
            return self.named[atom]
        if isinstance(atom, Sum):
            return self._of_sum(atom)
        if not isinstance(atom, Call) or atom.name not in ("sin", "cos", "log", "besseli"):
            raise Unproved("a function has no known coefficients")
        argument = Ratio.of(evaluate(atom.args[-1])) - int(atom.name == "log")
        terms = argument.coefficients(self.x)
        if self.moving_atoms(argument) != [self.x] or len(terms) != 1 or 0 in terms:
            raise Unproved("an argument is no power of the variable")
        ((degree, scale),) = terms.items()
        if self.x.name in scale.free:
            raise Unproved("an argument is no power of the variable")
        if atom.name == "besseli":
            return [self._of_bessel(atom.args[0], scale, degree)]
        step, first = (1, 1) if atom.name == "log" else (2, int(atom.name == "sin"))

        def term(j: Node) -> Node:
            place = simplified(j * step + first)
            divisor = place if atom.name == "log" else call("factorial", place)
            return Pow(node(-1), j) * _power(scale, place) / divisor

        return [Stream(term, step * degree, ORIGIN + first * degree)]

    def _of_bessel(self, order: Node, scale: Ratio, degree: int) -> Stream:
        if not self.ground.is_nonnegative(form := self.ground.linear(order)):
            raise Unproved("an order may be negative")

        def term(j: Node) -> Node:
            below = call("factorial", j) * call("factorial", simplified(j + order))
            return _power(scale / 2, simplified(2 * j + order)) / below

        return Stream(term, 2 * degree, form * degree)

    def summed_from(self, low: Node, k: Sym, stream: Stream) -> Iterator[Stream]:
        """The sum over k >= low of a stream whose offset grows with k. Each power gets finitely
        many terms, as in Cauchy's product."""
        if (slope := stream.offset.coefficient(k.name)) < 1 or not stream.stride:
            raise Unproved("the order of the terms does not grow")
        stride, i = lcm(slope, stream.stride), self.ground.fresh("i")

        def diagonal(part: Stream, first: Node) -> Stream:
            place = {k.name: simplified(first + i * (stride // slope))}
            return Stream(
                lambda j: Sum(substitute(part.term(simplified(j - i)), place), i.name, ZERO, j),
                stride,
                part.offset.substitute(k.name, self.ground.linear(first)),
            )

        for shift in range(stride // slope):
            yield from (diagonal(part, low + shift) for part in stream.split(stride))

    def _of_sum(self, tree: Sum) -> list[Stream]:
        ground, index = self.ground, self.ground.fresh(tree.index)
        ground.require(related(tree.high + 1, ">=", tree.low))
        inner = replace(self, ground=ground.over(index, tree.low, tree.high))
        streams = inner.of(evaluate(substitute(tree.body, {tree.index: index})))
        return [self._added_up(each, index, tree) for each in streams]

    def _added_up(self, stream: Stream, index: Sym, tree: Sum) -> Stream:
        slope = stream.offset.coefficient(index.name)
        if not slope:
            return replace(
                stream, term=lambda j: Sum(stream.term(j), index.name, tree.low, tree.high)
            )
        if stream.stride or slope < 0:
            raise Unproved("a sum has no known coefficients")

        def term(j: Node) -> Node:
            place = simplified(j + tree.low)
            value = substitute(stream.term(ZERO), {index.name: place})
            return call("cases", value, call("is_at_most", place, tree.high), 0)

        moved = (self.ground.linear(tree.low) - Linear.variable(index.name)) * slope
        return Stream(term, slope, stream.offset + moved)


def _exponential(rate: Ratio, degree: int) -> Stream:
    return Stream(lambda j: _power(rate, j) / call("factorial", j), degree)


def _binomial(ratio: Ratio, exponent: Node, degree: int) -> Stream:
    """(1 + ratio x^degree)^exponent. A negative exponent is turned round, as a reader would."""
    value = Ratio.of(evaluate(exponent))
    if value == -1:
        return Stream(lambda j: _power(-ratio, j), degree)
    if value.is_polynomial() and all(c < 0 and c.q == 1 for _, c in value.terms()):
        return Stream(
            lambda j: call("binomial", simplified(j - exponent - 1), j) * _power(-ratio, j), degree
        )
    return Stream(lambda j: call("binomial", exponent, j) * _power(ratio, j), degree)


def coefficient_of(streams: Sequence[Stream], place: Linear, ground: Ground) -> Node:
    """The coefficient of x^place in the sum of the streams."""
    terms = []
    for stream in streams:
        gap, stride = place - stream.offset, stream.stride
        if not stride:
            if gap == ORIGIN:
                terms.append(stream.term(ZERO))
            elif not (ground.is_nonnegative(gap - 1) or ground.is_nonnegative(-gap - 1)):
                terms.append(stream.term(ZERO) * call("kronecker", gap.tree(), 0))
            continue
        is_in_one_class = all(slope % stride == 0 for _, slope in gap.terms)
        if ground.is_nonnegative(-gap - 1) or (is_in_one_class and gap.constant % stride):
            continue
        j = simplified(gap.tree() / stride)
        term = stream.term(j if is_in_one_class else call("floor", j))
        if not is_in_one_class:
            term *= call("is_divisor", stride, gap.tree())
        if not ground.is_nonnegative(gap):
            term = call("cases", term, call("is_at_least", gap.tree(), 0), 0)
        terms.append(term)
    return add(terms)


def require_equal(left: Sequence[Stream], right: Sequence[Stream], x: Sym, ground: Ground) -> None:
    """Each coefficient of the two sums: the general one in each residue class, and the first."""
    stride = lcm(*(each.stride or 1 for each in (*left, *right)))
    sides = [[part for each in side for part in each.split(stride)] for side in (left, right)]
    starts = [each.offset + (not each.stride) for side in sides for each in side]
    if not starts:
        return

    def compare(place: Linear, within: Ground, *where: str | Node | Claim) -> None:
        ours, theirs = (coefficient_of(side, place, within) for side in sides)
        if ours != ZERO or theirs != ZERO:
            shown = related(tidy(ours), "=", tidy(theirs))
            power = Pow(x, place.tree())
            within.require(related(ours, "=", theirs), "At ", power, *where, ": ", shown, ".")

    n = ground.spare("n")
    general = Linear.variable(n.name) * stride
    if len({start.terms for start in starts}) > 1:
        for residue in range(stride):
            compare(general + residue, ground.over(n, None))
        return
    base = Linear(starts[0].terms, 0)
    first, last = min(s.constant for s in starts) - 1, max(s.constant for s in starts)
    for residue in range(stride):
        low = node(-((residue - last) // stride))
        compare(base + general + residue, ground.over(n, low), ", for ", related(n, ">=", low))
    for place in range(first, last):
        spend(_UNITS_A_STREAM)
        compare(base + place, ground)
