"""The result of `%powersum`, and of `%exact` with no range."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from flint import fmpq

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.evaluate import evaluate, is_zero
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.exchange.python_values import from_python, refuse_foreign, to_number, to_sage
from faulhaber_magics.render.blocks import Block, Equation, Prose, Stack
from faulhaber_magics.render.nodes import Dots, LongSum, marked_as_rounded
from faulhaber_magics.results.base import Result
from faulhaber_magics.results.formula_arithmetic import Arithmetic
from faulhaber_magics.sums.door import released, vouched
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.claims import Claim, Operator, Predicate
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.spelling import shortened
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    ZERO,
    Add,
    Binder,
    Call,
    Defined,
    Node,
    Shorthand,
    has_series,
    node,
    walk,
)
from faulhaber_magics.syntax.writer import to_text

_TERMS_BUILT_AT_ONCE = 40
_FLOAT_DIGITS = 18


class Formula(Result, Arithmetic):
    """An expression and what it equals."""

    def __init__(self, solution: Solution) -> None:
        self._solution = released(solution.question, lambda: solution, solution.modulus)

    @property
    def text(self) -> str:
        """The answer in this language, never shortened. It reads back to the same value."""
        question = self._solution.question
        is_open = isinstance(question, Shorthand) and self._solution.answer == Written(question)
        if is_open and not any(isinstance(part, Defined) for part in walk(question)):
            return to_text(question)
        return to_text(self._as_tree())

    @property
    def provisos(self) -> list[str]:
        """What the answer needs, beyond integer variables that start at 0."""
        return list(dict.fromkeys(map(to_text, self._solution.needs)))

    @cached_property
    def expr(self) -> Any:
        """The answer in SymPy: a `Piecewise` if a special point, such as x = 1, has its own."""
        from faulhaber_magics.results.in_sympy import in_sympy

        return in_sympy(self._solution, self._as_tree())

    def at(self, /, **values: object) -> int | Fraction | Formula:
        """The true value, also where the closed form does not hold.

        It is a `Formula` if a variable is left, or if the value is not rational.
        """
        from faulhaber_magics.expressions.at_points import solution_at

        names = self._solution.question.free
        calls = (part for part in walk(inline(self._solution.question)) if isinstance(part, Call))
        if (
            unknown := values.keys() - names - {call.bound for call in calls}
        ) and not names <= values.keys():
            known = ", ".join(sorted(names))
            raise FaulhaberError(f"there is no variable {shortened(min(unknown))}, only {known}")
        trees = {name: from_python(name, value) for name, value in values.items()}
        refuse_foreign(Scope(trees))
        point = {name: evaluate(tree) for name, tree in trees.items()}
        found = vouched(lambda: solution_at(self._solution, point))
        value = _constant(found)
        return Formula(found) if value is None else to_number(value)

    def __call__(self, value: object = None, /, **values: object) -> int | Fraction | Formula:
        """`at`, where a value with no name is that of the one variable that is not named."""
        if value is not None:
            left = sorted(self._solution.question.free - values.keys())
            if len(left) != 1:
                names = f"of {', '.join(left)} it is" if left else "variable it is; none is left"
                raise FaulhaberError(f"a value with no name does not say which {names}")
            values[left[0]] = value
        return self.at(**values)

    def subs(self, /, *given: Any, **values: object) -> int | Fraction | Formula:
        """`at`, called as in SymPy: with a symbol and its value, a dict, or a list of pairs."""
        try:
            pairs = dict([given]) if len(given) == 2 else dict(*given)
        except (TypeError, ValueError):
            usage = "subs takes a variable and its value, a dict, or a list of pairs"
            raise FaulhaberError(usage) from None
        return self.at(**{str(name): value for name, value in pairs.items()} | values)

    def _of(self, solution: Solution) -> Formula:
        return Formula(solution)

    def __bool__(self) -> bool:
        """False if it is the number 0."""
        terms = self._solution.answer.terms()
        is_long = terms is not None and terms[0] > _TERMS_BUILT_AT_ONCE
        if not is_long and has_series(self._as_tree()):
            return True
        return is_long or bool(self._as_tree().free) or not is_zero(self._value())

    def __int__(self) -> int:
        value = _constant(self._solution)
        if value is None or value.q != 1:
            raise FaulhaberError(f"the result is not an integer; {self._advice()}")
        return int(value.p)

    def __float__(self) -> float:
        if self._as_tree().free:
            raise FaulhaberError(f"the result is not a number; {self._advice()}")
        if not has_series(tree := inline(self._as_tree())):
            from faulhaber_magics.exchange.precision import admit_rounding

            admit_rounding(tree)
            with suppress(TypeError):  # SymPy cannot tell that a sum of conjugates is real.
                return float(self.expr)
        from faulhaber_magics.expressions.digits.decimals import decimal_of

        value = evaluate(decimal_of(tree, _FLOAT_DIGITS, inline(self._solution.question)))
        if not isinstance(value, fmpq):
            raise FaulhaberError("the result is not a real number; .expr gives it in SymPy")
        return float(to_number(value))

    def __eq__(self, other: object) -> bool:
        """A number equals its `int` or `Fraction`; two formulas are equal if they expand alike."""
        if isinstance(other, Formula):
            return bool(self._value() == other._value())
        if isinstance(other, float) and math.isfinite(other):
            other = Fraction(other)
        if isinstance(other, int | Fraction):
            return bool(self._value() == fmpq(other.numerator, other.denominator))
        return NotImplemented

    def __hash__(self) -> int:
        value = self._value()
        return hash(to_number(value) if isinstance(value, fmpq) else value)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "expr"}

    def _sympy_(self) -> Any:
        return self.expr

    def _latex(self, printer: Any) -> str:
        """SymPy's `latex` calls this."""
        return self.latex

    def _symbolic_(self, ring: Any) -> Any:
        """Sage's `SR` calls this."""
        from faulhaber_magics.exchange.to_sympy import to_sympy

        return to_sage(to_sympy(self._as_tree()), ring)

    def _as_tree(self) -> Node:
        tree = self._solution.answer.tree()
        return tree if self._solution.answer.terms() is not None else inline(tree)

    def _value(self) -> Value:
        return self._solution.answer.at({})

    def _advice(self) -> str:
        names = sorted(self._solution.question.free)
        return f"give {', '.join(names)} a value with .at" if names else ".at() gives its value"

    def _saved_values(self) -> Iterable[object]:
        return [_constant(self._solution)]

    def _csv(self) -> str:
        file = io.StringIO()
        csv.writer(file).writerow([self.text])
        return file.getvalue()

    def _display(self) -> Block:
        solution = self._solution
        sides = [step.tree for step in solution.steps] or [self._shown_answer()]
        if not isinstance(sides[0], LongSum) and _is_same(sides[0], solution.question):
            sides = sides[1:]
        operators: list[Operator | Literal["~"]] = ["~"] if solution.is_approximate else []
        if solution.decimal is not None and solution.is_approximate:
            sides = [marked_as_rounded(solution.decimal)]
        elif solution.decimal is not None and solution.decimal != ZERO:
            operators = ["=" for _ in sides]
            operators.append("~")
            sides.append(marked_as_rounded(solution.decimal))
        ranged = [proviso for proviso in solution.provisos if proviso.conditions]
        plain = [proviso.claim for proviso in solution.provisos if not proviso.conditions]
        equation = Equation(
            [solution.question, *sides],
            operators,
            None if solution.modulus is None else node(solution.modulus),
            list(dict.fromkeys([*map(_by_remainder, solution.conditions), *plain])),
            [step.caption for step in solution.steps if step.caption],
        )
        subject = "the sum" if isinstance(inline(solution.question), Binder) else "the value"
        notes = [
            *(("provided ", proviso) for proviso in ranged),
            *(("At ", c.place, f" {subject} is ", c.value, ".") for c in solution.special_cases),
            *solution.notes,
        ]
        return Stack([equation, *map(Prose, notes)]) if notes else equation

    def _shown_answer(self) -> Node:
        solution, terms = self._solution, self._solution.answer.terms()
        if terms is not None and terms[0] > _TERMS_BUILT_AT_ONCE:
            return LongSum(*terms)
        tree = solution.answer.tree()
        if not solution.is_truncated:
            return tree
        tree = marked_as_rounded(tree)
        return Add((*(tree.items if isinstance(tree, Add) else [tree]), Dots()))


def _constant(solution: Solution) -> fmpq | None:
    if solution.is_truncated or solution.is_approximate or solution.conditions or solution.provisos:
        return None
    terms = solution.answer.terms()
    if terms is None and has_series(solution.answer.tree()):
        return None
    value = None if terms is not None and terms[0] > 1 else solution.answer.at({})
    return value if isinstance(value, fmpq) else None


def _is_same(answer: Node, question: Node) -> bool:
    """Comparing keys would print a huge number, so its shape is compared first."""
    return type(answer) is type(question) and answer == question


def _by_remainder(condition: Claim) -> Claim:
    """That (n + 1)/2 is an integer is shown as "n odd"."""
    if not isinstance(condition, Predicate) or condition.name != "integer":
        return condition
    from faulhaber_magics.reading.dots_patterns import whole_when

    return whole_when(condition.argument) or condition
