"""A solution as one SymPy expression, which has no provisos beside it."""

from __future__ import annotations

from collections.abc import Iterator
from math import nan
from typing import Any

import sympy

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.requirements import Requirement, requirements
from faulhaber_magics.errors import FaulhaberError, UndefinedError
from faulhaber_magics.exchange.from_sympy import from_sympy
from faulhaber_magics.exchange.to_sympy import as_written, condition, symbol, to_sympy
from faulhaber_magics.exchange.untranslatable import UntranslatableError
from faulhaber_magics.expressions.closing import solve_expression
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import Binder, Node, has_series, walk


def in_sympy(solution: Solution, answer: Node) -> Any:
    """Where the answer would mislead, it gives way to the question, or to a special case."""
    cases = [(to_sympy(case.value), condition(case.place)) for case in solution.special_cases]
    if has_series(solution.question):
        holds = sympy.And(
            *map(condition, (*solution.conditions, *(p.claim for p in solution.provisos)))
        )
        whole = to_sympy(inline(solution.question))
        return sympy.Piecewise(*cases, (to_sympy(answer), holds), (whole, True))
    is_lost = solution.modulus is None and _loses_pole_of_a_term(answer)
    if solution.modulus is None and (solution.conditions or solution.provisos):
        from faulhaber_magics.sums.guards import guards_of, has_pole_in_a_range

        special = [place for _, place in cases]
        outside = [~condition(guard) for guard in guards_of(solution)]
        if places := [place for place in outside if place not in special]:
            cases.insert(0, (as_written(solution.question), sympy.Or(*places)))
        is_lost = is_lost or has_pole_in_a_range(solution)
    if is_lost:
        cases.append((as_written(solution.question), _lacks_value(inline(solution.question))))
    general = to_sympy(answer)
    return sympy.Piecewise(*cases, (general, True)) if cases else general


def _lacks_value(question: Node) -> Any:
    """`has_value(n) = 0`, which is decided once the integers are numbers."""
    names = sorted(integers_in(question))

    def decided(_: Any, *arguments: Any) -> Any:
        if not all(argument.is_number for argument in arguments):
            return None
        try:
            point = dict(zip(names, map(from_sympy, arguments), strict=True))
            solve_expression(substitute(question, point))
        except UndefinedError:
            return sympy.S.Zero
        except (UntranslatableError, FaulhaberError):
            return None
        return sympy.S.One

    # `lambdify` calls `_imp_`, and so takes the general formula.
    members = {"eval": classmethod(decided), "_imp_": staticmethod(lambda *_: nan)}
    return sympy.Eq(type("has_value", (sympy.Function,), members)(*map(symbol, names)), 0)


def _loses_pole_of_a_term(answer: Node) -> bool:
    """SymPy cancels (k - n)/(k - n) in a sum that is left open."""
    totals = (part for part in walk(answer) if isinstance(part, Binder))
    if not (lost := {each.part for total in totals for each in _cancelled(total.body)}):
        return False
    from faulhaber_magics.sums.guards import may_fail

    return may_fail(answer, lost)


def _cancelled(term: Node) -> Iterator[Requirement]:
    written = to_sympy(term)
    divisors = {each.base for each in written.atoms(sympy.Pow) if not each.exp.is_positive}
    for each in requirements(term):
        if each.ranges:
            continue
        if each.quality is Is.NONNEGATIVE and not written.has(to_sympy(each.part)):
            yield each
        elif each.quality is Is.NONZERO:
            bases = (part.as_base_exp()[0] for part in sympy.Mul.make_args(to_sympy(each.tree)))
            if not all(base.is_number or base in divisors for base in bases):
                yield each
