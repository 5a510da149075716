"""Reading Bernoulli and Euler sums as convolutions, for the generating function rule."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, cast

from faulhaber_magics.algebra.ratio import Ratio, common_denominator
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, multiplied, plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.rules.exponential_series import GeneratingFunction, Piece, Stream
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.telescoping.sum_blocks import blocks
from faulhaber_magics.proof.telescoping.terms import Monomial, interior, monomial_tree, terms_of
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import Call, Node, Pow, Sum, Sym, add, call, walk

_SPECIAL = ("bernoulli", "euler")
_FARTHEST_SHIFT = 8
_NOT_A_CONVOLUTION = "the sum is not a binomial convolution"


def has_special_numbers(tree: Node) -> bool:
    return any(map(_is_special, walk(tree)))


@dataclass
class _Side:
    """One factor of a convolution, as it is being read."""

    slope: Linear
    special: Call | None = None
    shift: int = 0
    scale: Ratio = Ratio.of(1)  # noqa: RUF009 - never changed in place

    @property
    def place(self) -> Linear:
        return self.slope + self.shift

    def stream(self) -> Stream:
        if self.special is None:
            return Stream("power", expanded(self.scale))
        name = cast("Literal['bernoulli', 'euler']", self.special.name)
        return Stream(name, expanded(self.scale), self.special.args[1:])

    def absorb(self, coefficient: Ratio) -> Ratio:
        """The coefficient once scale^place / place! is taken out, not scale^slope / slope!."""
        if self.special is None:
            ahead = (self.slope + step for step in range(1, _FARTHEST_SHIFT))
            poles = (f for f in ahead if (coefficient.denominator / f.ratio()).is_polynomial())
            self.shift = max((form.constant for form in poles), default=0)
        slope = self.slope.ratio()
        above = multiplied(slope + step for step in range(1, self.shift + 1))
        below = multiplied(slope - step for step in range(-self.shift))
        return coefficient * above / below / self.scale**self.shift


class Reader:
    def __init__(self, goal: Goal) -> None:
        (self._variable,) = goal.region.variables
        self._region = interior(goal.region)
        self._tree = settle(goal.expression, self._region)
        self._index = fresh_name("k", self._tree.free | {self._variable})
        self._slope: Linear | None = None
        self._common: Monomial | None = None
        self._pieces: list[Piece] = []

    def rule(self) -> GeneratingFunction:
        """Whole convolutions first. What they have too much or too little joins the rest."""
        for block in blocks(self._tree, self._region):
            body = normal_form(block.total.body, block.interior(self._region))
            for monomial, coefficient in terms_of(body).items():
                self._read_convolution(
                    monomial, coefficient, block.total, block.interior(self._region)
                )
        lemma = add(piece.tree(self._index) for piece in self._pieces)
        rest = settle(self._tree - monomial_tree(self._common or ()) * lemma, self._region)
        while found := blocks(rest, self._region):
            rest = settle(found[0].rest, self._region)
        terms = terms_of(normal_form(rest, self._region))
        for monomial in sorted(terms, key=lambda m: not any(_is_special(atom) for atom, _ in m)):
            self._read_term(monomial, terms[monomial])
        weights = [cast("Ratio", plain(piece.weight)) for piece in self._pieces]
        scale = common_denominator(weights)
        pieces = (
            replace(p, weight=expanded(w * scale))
            for p, w in zip(self._pieces, weights, strict=True)
        )
        multiplier = monomial_tree(self._common or ()) / expanded(scale)
        return GeneratingFunction(self._variable, self._index, tuple(pieces), multiplier)

    def _read_convolution(
        self, monomial: Monomial, coefficient: Ratio, total: Sum, region: Region
    ) -> None:
        index = total.index
        powers = dict(monomial)
        slopes = [
            _index_of(atom, region)
            for atom, power in monomial
            if isinstance(atom, Call)
            and atom.name == "factorial"
            and index in atom.free
            and power == -1
        ]
        if len(slopes) != 2:
            raise Unproved(_NOT_A_CONVOLUTION)
        first, second = (_Side(s) for s in sorted(slopes, key=lambda s: -s.coefficient(index)))
        for side in (first, second):
            del powers[call("factorial", side.slope.tree())]
        coefficient = self._read(powers, coefficient, [first, second], index, region)
        if index in coefficient.denominator.free:
            raise Unproved(_NOT_A_CONVOLUTION)
        stride, symbol = first.slope.coefficient(index), Sym(index)
        in_place = (Ratio.atom(symbol) * (stride + 1) - first.place.ratio()) / stride
        place = first.place.substitute(index, Linear.variable(self._index))
        for power, weight in (
            coefficient.substitute({symbol: in_place}).coefficients(symbol).items()
        ):
            length = first.place + second.place
            self._pieces.append(
                Piece(expanded(weight), length, first.stream(), second.stream(), place, power)
            )

    def _read_term(self, monomial: Monomial, coefficient: Ratio) -> None:
        slopes = (_index_of(atom, self._region).slope for atom, _ in monomial if _is_special(atom))
        side = _Side(self._slope or next(slopes, Linear.variable(self._variable)))
        powers = dict(monomial)
        factorial = call("factorial", side.slope.tree())
        powers[factorial] = powers.get(factorial, 0) + 1
        weight = self._read(powers, coefficient, [side], "", self._region)
        self._pieces.append(Piece(expanded(weight), side.place, side.stream()))

    def _read(
        self,
        powers: dict[Node, int],
        coefficient: Ratio,
        sides: list[_Side],
        index: str,
        region: Region,
    ) -> Ratio:
        """Share the atoms out among the sides. What is left must be the same for every term."""
        slope = sum((side.slope for side in sides[1:]), sides[0].slope)
        if slope.names != {self._variable} or slope != (self._slope or slope):
            raise Unproved(_NOT_A_CONVOLUTION)
        for atom in [atom for atom in powers if isinstance(atom, Call) and _is_special(atom)]:
            order = _index_of(atom, region)
            side = next((s for s in sides if s.slope == order.slope and s.special is None), None)
            if side is None or powers.pop(atom) != 1:
                raise Unproved(_NOT_A_CONVOLUTION)
            side.special, side.shift = atom, order.constant
        for base in dict.fromkeys(atom.base for atom in powers if isinstance(atom, Pow)):
            self._read_power(base, powers, sides, index)
        common = tuple(
            sorted(((a, p) for a, p in powers.items() if p), key=lambda pair: pair[0].key)
        )
        if common != (common if self._common is None else self._common) or any(
            index in a.free for a, _ in common
        ):
            raise Unproved(_NOT_A_CONVOLUTION)
        self._slope, self._common = slope, common
        for side in sides:
            coefficient = side.absorb(coefficient)
        return coefficient

    def _read_power(
        self, base: Node, powers: dict[Node, int], sides: list[_Side], index: str
    ) -> None:
        value, first, variable = plain(base), sides[0], self._variable
        if value is None or base.free & {index, variable}:
            raise Unproved(_NOT_A_CONVOLUTION)
        ahead, left = divmod(
            powers.pop(Pow(base, Sym(index)), 0), first.slope.coefficient(index) or 1
        )
        if left:
            raise Unproved(_NOT_A_CONVOLUTION)
        outer = Pow(base, Sym(variable))
        step = sum(side.slope.coefficient(variable) for side in sides)
        shared, powers[outer] = divmod(
            powers.get(outer, 0) - ahead * first.slope.coefficient(variable), step
        )
        first.scale = first.scale * value**ahead
        for side in sides:
            side.scale = side.scale * value**shared


def _is_special(atom: Node) -> bool:
    return isinstance(atom, Call) and atom.name in _SPECIAL


def _index_of(atom: Node, region: Region) -> Linear:
    if (form := linear(atom.children[0], region)) is None:
        raise Unproved(_NOT_A_CONVOLUTION)
    return form
