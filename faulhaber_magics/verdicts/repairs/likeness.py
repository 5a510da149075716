"""Whether two sides are one expression, written in two ways that teach nothing."""

from __future__ import annotations

from flint import fmpq

from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Add, Binder, Div, Mul, Neg, Node, Num, Pow, Sym, node, walk

_Factors = tuple[tuple[str, int], ...]
"""Spellings with their exponents, in order."""
_Term = tuple[fmpq, _Factors]

_HIGHEST_POWER = 20
"""No edit undoes a higher one, and its coefficient could be huge."""


def are_alike(old: tuple[Node, ...], new: tuple[Node, ...]) -> bool:
    """Order, brackets, the place of a sign and the name of an index make no difference.

    `2 + 2 = 4` says something. But an edit that adds to a side may only undo what was there, as in
    `n - 1/3 = n + 1/3 - 2/3` and `x = 2x/2`, so like terms and factors are then gathered too.
    """
    left, right = new
    if _Speller(gathers=False).spelling(left) == _Speller(gathers=False).spelling(right):
        return True
    edited, other = (right, left) if left in old else (left, right)
    if sum(map(_size, new)) <= sum(map(_size, old)):
        return False
    gathered = _Speller(gathers=True).spelling
    # What gathering changes in the other side is the content of the statement.
    is_plain = _Speller(gathers=False).count(other) == _Speller(gathers=True).count(other)
    return is_plain and gathered(edited) == gathered(other)


def _size(tree: Node) -> int:
    return sum(1 for _ in walk(tree))


def _written(terms: list[_Term]) -> str:
    spelled = (
        f"{scale}" + "".join(f"*{name}^{power}" for name, power in factors)
        for scale, factors in terms
    )
    return f"({'+'.join(sorted(spelled))})"


class _Speller:
    def __init__(self, gathers: bool) -> None:
        self._gathers = gathers
        self._depth = 0

    def spelling(self, tree: Node) -> str:
        return _written(self._terms(tree))

    def count(self, tree: Node) -> tuple[int, int]:
        """Its terms, and their factors that are not numbers."""
        terms = self._terms(tree)
        return len(terms), sum(name[0] != "#" for _, factors in terms for name, _ in factors)

    def _terms(self, tree: Node) -> list[_Term]:
        if isinstance(tree, Neg):
            return [(-scale, factors) for scale, factors in self._terms(tree.operand)]
        if not isinstance(tree, Add):
            return [term for term in [self._term(tree)] if term[0]]
        terms = [term for item in tree.items for term in self._terms(item)]
        if not self._gathers:
            return terms
        totals: dict[_Factors, fmpq] = {}
        for scale, factors in terms:
            totals[factors] = totals.get(factors, fmpq(0)) + scale
        return [(scale, factors) for factors, scale in totals.items() if scale]

    def _term(self, tree: Node) -> _Term:
        scale, factors = fmpq(1), list[tuple[str, int]]()
        pending = [(tree, 1)]
        while pending:
            part, power = pending.pop()
            if isinstance(part, Mul):
                pending += ((item, power) for item in part.items)
            elif isinstance(part, Div):
                pending += [(part.top, power), (part.bottom, -power)]
            elif isinstance(part, Neg) or (isinstance(part, Num) and part.value < 0):
                scale = -scale
                pending.append((-part, power))
            elif isinstance(part, Num) and self._is_absorbed(part.value, power):
                scale *= part.value**power
            elif isinstance(part, Num):
                factors.append((f"#{part.value}", power))
            elif isinstance(part, Pow) and (whole := self._whole_power(part)) is not None:
                pending.append((part.base, power * whole))
            elif isinstance(part, Add):
                inner_scale, inner = self._bracket(part)
                if not inner_scale:
                    inner_scale, inner = fmpq(1), (("#0", 1),)
                scale *= inner_scale**power
                factors += ((name, exponent * power) for name, exponent in inner)
            else:
                factors.append((self._atom(part), power))
        return scale, tuple(sorted(_cancelled(factors) if self._gathers else factors))

    def _bracket(self, tree: Add) -> _Term:
        """A sum as a factor. Gathering takes its sign out, so that b - a is -(a - b)."""
        terms = self._terms(tree)
        if len(terms) <= 1:
            return terms[0] if terms else (fmpq(0), ())
        sign = -1 if self._gathers and min(terms, key=lambda term: term[1])[0] < 0 else 1
        return fmpq(sign), ((_written([(sign * scale, rest) for scale, rest in terms]), 1),)

    def _is_absorbed(self, number: fmpq, power: int) -> bool:
        return number == 1 or (self._gathers and (number != 0 or power > 0))

    def _whole_power(self, tree: Pow) -> int | None:
        """A power of a number is left alone: it may be huge, and 2^3 = 8 says something."""
        exponent = tree.exponent
        if not isinstance(exponent, Num) or exponent.value.q != 1:
            return None
        is_gathered = self._gathers and tree.base.free and 0 < exponent.value <= _HIGHEST_POWER
        return int(exponent.value.p) if is_gathered or exponent.value == 1 else None

    def _atom(self, tree: Node) -> str:
        self._depth += 1
        if isinstance(tree, Binder):
            index = f"index {self._depth}"
            body = substitute(tree.body, {tree.index: Sym(index)})
            head, parts = type(tree).__name__, (body, *tree.children[1:])
        else:
            head, parts = tree.with_children((node(0),) * len(tree.children)).key, tree.children
        spelled = f"{head}({';'.join(map(self.spelling, parts))})"
        self._depth -= 1
        return spelled


def _cancelled(factors: list[tuple[str, int]]) -> list[tuple[str, int]]:
    powers: dict[str, int] = {}
    for name, power in factors:
        powers[name] = powers.get(name, 0) + power
    return [(name, power) for name, power in powers.items() if power]
