"""`%exact F --terms N`: the start of a power series."""

from __future__ import annotations

from dataclasses import replace

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.generic import formal
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.taylor import dependent_atoms
from faulhaber_magics.algebra.trees import combination, expanded, main_atom, summed
from faulhaber_magics.core.pacing import rehearse
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.limits import check_degree
from faulhaber_magics.series.generating.leading_terms import Laurent, expand
from faulhaber_magics.sums.solution import Note, Solution
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Node, Sym, has_series
from faulhaber_magics.syntax.writer import to_text

_USUAL_VARIABLES = "xztq"


def power_series(question: Node, count: int) -> Solution:
    """The terms below x^count; after a pole, `count` places from it."""
    check_degree(count, "the series")
    tree = inline(question)
    if not tree.free:
        raise FaulhaberError("--terms needs a function of a variable, such as exp(x)")
    rehearse(lambda last: _expansion(tree, last), count - 1, "the series")
    x, found = _expansion(tree, count - 1)
    first = 0 if found.leading is None else min(0, found.leading[0])
    places = [place for place in range(first, first + count) if not is_zero(found.at(place))]
    terms = summed(_term(found, x, place) for place in places)
    notes: tuple[Note, ...] = (("The series is in ", x, "."),) if len(tree.free) > 1 else ()
    solution = Solution(question, Written(terms), notes=notes)
    return replace(solution, is_truncated=not _is_complete(tree, x, first + count))


def _expansion(tree: Node, last: int) -> tuple[Sym, Laurent]:
    names = (tree.free - integers_in(tree)) or tree.free
    usual = [Sym(name) for name in _USUAL_VARIABLES if name in tree.free]
    for x in dict.fromkeys([*usual, Sym(min(main_atom(map(Sym, names)).free))]):
        with formal(x):
            if (found := expand(tree, x, last)) is not None:
                return x, found
    about = to_text(usual[0] if usual else x)
    raise FaulhaberError(f"no power series in {about} about {about} = 0 is known for this")


def _term(found: Laurent, x: Sym, place: int) -> Node:
    if place < 0:
        return expanded(found.at(place) * Ratio.atom(x) ** place)
    return combination([(found.at(place), [x**place] * (place > 0))])


def _is_complete(tree: Node, x: Sym, end: int) -> bool:
    """Whether it is a Laurent polynomial, all of whose terms are shown."""
    if has_series(tree):
        return False
    value = Ratio.of(evaluate(tree))
    is_laurent = not dependent_atoms(value, x) and len(value.denominator.coefficients(x)) == 1
    return is_laurent and value.degree(x) - value.denominator.degree(x) < end
