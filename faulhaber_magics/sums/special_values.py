"""Stating what a degree, a coefficient or a gcd assumed, and the value where that fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.generic import Assumptions
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.sums.solution import Note, Solution, SpecialCase
from faulhaber_magics.syntax.claims import Chain, Statement
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import Binder, Call, Node, Sym, walk

_UNITS_A_CASE = 50_000
_INTEGER_LETTERS = frozenset("ijklmn")


def _assumptions_for(question: Node, most: float = inf) -> Assumptions:
    """Any variable may be generic, unless it shares its name with an index."""
    whole = inline(question)
    parameters = whole.free - {part.index for part in walk(whole) if isinstance(part, Binder)}
    return Assumptions(parameters, parameters - integers_in(whole), most)


def solved_generically(question: Node, solve: Callable[[], Solution]) -> Solution:
    assumptions = _assumptions_for(question)
    with assumptions.allowed():
        solution = solve()
    solution = replace(solution, notes=(*solution.notes, *_notes_on_gcds(question, assumptions)))
    if not assumptions.nonzero:
        return solution
    from faulhaber_magics.domains.provisos import provisos_of
    from faulhaber_magics.domains.region import Region

    reciprocals = [1 / factor for factor in assumptions.nonzero]
    provisos = provisos_of(reciprocals, assumptions.parameters, Region(frozenset()))
    if solution.answer.tree() == inline(solution.question):
        # It has no formula, so only the first values in its notes assumed anything.
        needs = [part for proviso in provisos for part in (", ", proviso)][1:]
        return replace(solution, notes=(*solution.notes, ("These values need ", *needs, ".")))
    cases = _special_cases(inline(solution.question), provisos) if solution.modulus is None else ()
    return replace(
        solution,
        provisos=tuple(dict.fromkeys([*solution.provisos, *provisos])),
        special_cases=(*cases, *solution.special_cases),
    )


def _notes_on_gcds(question: Node, assumptions: Assumptions) -> list[Note]:
    """gcd(n, n + 2) is 1 as a gcd of polynomials, but its n looks like an integer."""
    letters = _INTEGER_LETTERS & assumptions.indeterminates
    gcds = (p for p in walk(question) if isinstance(p, Call) and p.name == "polynomial_gcd")
    remark = " is taken of polynomials; at integers the gcd of their values may be larger."
    return [(gcd, remark) for gcd in dict.fromkeys(gcds) if gcd.free and gcd.free <= letters]


def _special_cases(question: Node, provisos: list[Statement]) -> Iterator[SpecialCase]:
    """A value that needs conditions of its own is left as the question that it answers."""
    for proviso in provisos:
        assert isinstance(proviso.claim, Chain)
        left, right = proviso.claim.sides
        value = substitute(question, {left.name: right}) if isinstance(left, Sym) else question
        further = _assumptions_for(value, most=0)
        try:
            with further.allowed(), budget(_UNITS_A_CASE), suppress(LimitError):
                value = expanded(evaluate(value))
        except UndefinedError:
            continue
        yield SpecialCase(Chain((left, right), ("=",)), value)
