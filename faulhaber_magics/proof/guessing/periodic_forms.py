"""A closed form by the residue of its variable, in place of sequences that hide a period.

Pc(n, -1) and (1 + sqrt(-1))^n come back to a rational multiple s of themselves after p steps. On
the residue class r each is therefore its value at r times s^floor(n/p). Classes with the same
formula share a case.
"""

from __future__ import annotations

from contextlib import suppress
from math import lcm

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Value, simplest
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.proof.kernel.sequences import is_recurrent
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Node, Pow, Sym, call, map_children, node, walk
from faulhaber_magics.syntax.truths import Branch, by_cases

_LONGEST_PERIOD = 8
"""A longer list of cases reads no better than the sequence."""


def by_residues(tree: Node) -> Node | None:
    """None if no part hides a period."""
    hidden = [part for part in walk(tree) if _hides_period(part)]
    names = frozenset().union(*(part.free for part in hidden))
    if len(names) != 1:
        return None
    n = Sym(min(names))
    period = lcm(*(_period(part) or 1 for part in hidden))
    if period > _LONGEST_PERIOD:
        return None
    # With an odd period, (-1)^n may stand for (-1)^floor(n/p), and wins unless it adds a case.
    ways = [_cases(tree, n, period, by_sign) for by_sign in (True, False)[period % 2 == 0 :]]
    formulas = sorted(min(ways, key=len).items(), key=lambda pair: len(pair[1]))
    branches = [Branch(formula, _is_among(n, each, period)) for formula, each in formulas[:-1]]
    return by_cases([*branches, Branch(formulas[-1][0], None)])


def hides_period(tree: Node) -> bool:
    return any(map(_hides_period, walk(tree)))


def _hides_period(part: Node) -> bool:
    if isinstance(part, Pow):
        roots = (each for each in walk(part.base) if isinstance(each, Call) and each.name == "sqrt")
        is_candidate = not part.base.free and any(roots)
    else:
        is_candidate = isinstance(part, Call) and is_recurrent(part)
        is_candidate &= len(part.children) > 1 and not part.children[-1].free
    return is_candidate and len(part.free) == 1 and (_period(part) or 0) > 1


def _period(part: Node) -> int | None:
    return next((p for p in range(1, _LONGEST_PERIOD + 1) if _scale(part, p) is not None), None)


def _scale(part: Node, period: int) -> fmpq | None:
    """The s for which the first values have y(n + period) = s y(n)."""
    with suppress(UndefinedError):
        pairs = [(_at(part, n), _at(part, n + period)) for n in range(period + 2)]
        ratios = (evaluate(expanded(b) / expanded(a)) for a, b in pairs if a != 0)
        scale = next(ratios, None)
        if isinstance(scale, fmpq) and all(simplest(b - a * scale) == 0 for a, b in pairs):
            return scale
    return None


def _at(part: Node, place: int) -> Value:
    return evaluate(part, dict.fromkeys(part.free, fmpq(place)))


def _cases(tree: Node, n: Sym, period: int, by_sign: bool) -> dict[Node, list[int]]:
    growths: dict[str, Node] = {}  # Stand-ins, since evaluating would split (-4)^m in two.

    def on_class(part: Node, residue: int) -> Node:
        if not _hides_period(part) or (scale := _scale(part, period)) is None:
            return map_children(part, lambda child: on_class(child, residue))
        first = expanded(_at(part, residue))
        if by_sign and scale < 0:
            first, scale = first * Pow(node(-1), n - residue), -scale
        if scale == 1:
            return first
        growths[f"#{scale}"] = Pow(node(scale), call("floor", n / period))
        return first * Sym(f"#{scale}")

    found: dict[Node, list[int]] = {}
    for residue in range(period):
        value = evaluate(on_class(tree, residue))
        formula = factored(value)
        found.setdefault(substitute(formula, growths), []).append(residue)
    return found


def _is_among(n: Sym, residues: list[int], period: int) -> Node:
    tests = [call("is_congruent", n, residue, period) for residue in residues]
    return call("max", *tests) if len(tests) > 1 else tests[0]
