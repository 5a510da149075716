"""Python's values on their way in, and on their way out. SymPy is never loaded here."""

from __future__ import annotations

import numbers
import operator
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from importlib import import_module
from itertools import count, islice
from typing import Any, cast

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz, fmpz_mpoly, fmpz_poly

from faulhaber_magics.algebra.answers import Dense
from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.trees import scaled, summed
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.exchange.untranslatable import (
    NoSuchFunctionError,
    UntranslatableError,
    variable,
)
from faulhaber_magics.limits import check_digits
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.spelling import shortened
from faulhaber_magics.syntax.tree import Items, Node, Num, Sym, node_class

MOST_LISTED = 1_000
_EXACT_FLOATS = 2**53
_SAGE_OPERATORS = {"Add": operator.add, "Mul": operator.mul, "Pow": operator.pow}
_SAGE_FUNCTIONS = {entry.sympy: entry.sage for entry in CATALOGUE.values() if entry.sage}
_namesakes: defaultdict[str, Iterator[int]] = defaultdict(count)


@node_class
class Foreign(Node):
    """A function that the language cannot express. Only a numerical expansion can use it."""

    name: str
    obstacle: str
    function: Any = field(repr=False)

    def _label(self) -> str:
        return self.name


def from_python(name: str, value: object) -> Node:
    try:
        return _tree(value)
    except NoSuchFunctionError as obstacle:
        return Foreign(name, str(obstacle), value)
    except UntranslatableError as obstacle:
        raise FaulhaberError(f"${shortened(name)} {obstacle}") from None


def list_from_python(name: str, value: Any) -> Node:
    """The same for a command that also takes a list, an array, or a `Table` of one column."""
    if hasattr(type(value), "_csv_rows"):
        if any(len(row) != 1 for row in value.rows):
            raise FaulhaberError(f"${shortened(name)} is a table of several columns, not a list")
        value = [row[0] for row in value.rows]
    is_array = getattr(value, "ndim", 0) == 1
    if not is_array and (not isinstance(value, Sequence) or isinstance(value, str | bytes)):
        return from_python(name, value)
    items = list(islice(value, MOST_LISTED + 1))
    if len(items) > MOST_LISTED:
        raise LimitError(f"${shortened(name)} is too long; the limit is {MOST_LISTED:,} terms")
    trees = {f"{name}[{place}]": item for place, item in enumerate(items)}
    scope = Scope({label: from_python(label, item) for label, item in trees.items()})
    refuse_foreign(scope)
    return Items(tuple(scope.values.values()))


def refuse_foreign(scope: Scope) -> None:
    for value in scope.values.values():
        if isinstance(value, Foreign):
            advice = "it can only be expanded, as in %exact $f --basis P"
            raise FaulhaberError(f"${shortened(value.name)} {value.obstacle}; {advice}")


def to_number(value: fmpq) -> int | Fraction:
    if value.q == 1:
        return int(value.p)
    return Fraction(cast(numbers.Rational, _LowestTerms(int(value.p), int(value.q))))


@numbers.Rational.register
@dataclass(frozen=True)
class _LowestTerms:
    """`Fraction` trusts a rational, and so skips a gcd that takes minutes for huge numbers."""

    numerator: int
    denominator: int


def _tree(value: Any) -> Node:
    if hasattr(type(value), "_as_tree"):
        tree: Node = value._as_tree()
        return tree
    if (number := _number(value)) is not None:
        return Num(number)
    if isinstance(value, fmpz_poly | fmpq_poly):
        return Dense(fmpq_poly(value).coeffs(), Sym("x")).tree()
    if isinstance(value, fmpz_mpoly | fmpq_mpoly):
        names = [variable(name) for name in value.context().names()]
        return summed(
            scaled(fmpq(c), [x**p for x, p in zip(names, powers, strict=True) if p])
            for powers, c in value.terms()
        )
    if _is_from_sage(value):
        value = _sage_to_sympy(value)
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
        from faulhaber_magics.exchange.from_sympy import from_sympy

        return from_sympy(value)
    if callable(value):
        raise NoSuchFunctionError("is a Python function")
    kinds = "an exact number, a polynomial, a SymPy or Sage expression, or a formula"
    raise UntranslatableError(f"is of type {type(value).__name__}; it must be {kinds}")


def _number(value: Any) -> fmpq | None:
    if isinstance(value, fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, numbers.Integral):
        return fmpq(int(value))
    if isinstance(value, numbers.Rational):
        parts: tuple[Any, Any] = value.numerator, value.denominator
        top, bottom = (int(part() if callable(part) else part) for part in parts)  # Sage's methods
        return fmpq(top, bottom)
    if isinstance(value, Decimal) and value.is_finite():
        check_digits(abs(value.adjusted()), "this number")
        return fmpq(*value.as_integer_ratio())
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_FLOATS:
        return fmpq(int(value))
    if isinstance(value, numbers.Real):
        raise UntranslatableError("is a float, which is not exact; use an int or a Fraction")
    return None


def _is_from_sage(value: object) -> bool:
    return type(value).__module__.startswith("sage.") and hasattr(value, "parent")


def to_sage(expression: Any, ring: Any) -> Any:
    """A SymPy expression in Sage's symbolic ring. SymPy's own `_sage_` lacks most sequences."""
    if not expression.args:
        return ring(expression._sage_())
    name = expression.func.__name__
    if name in ("Sum", "Product"):
        over = getattr(import_module("sage.functions.other"), f"symbolic_{name.lower()}")
        result = to_sage(expression.function, ring)
        for limits in expression.limits:
            result = over(result, *(to_sage(part, ring) for part in limits))
        return result
    parts = [to_sage(part, ring) for part in expression.args]
    if name in _SAGE_OPERATORS:
        return reduce(_SAGE_OPERATORS[name], parts)
    if name in _SAGE_FUNCTIONS and not hasattr(expression.func, "faulhaber_tree"):
        return ring(getattr(import_module("sage.functions.all"), _SAGE_FUNCTIONS[name])(*parts))
    return _sage_function(expression.func, ring)(*parts)


@cache
def _sage_function(function: Any, ring: Any) -> Any:
    """One that Sage lacks. It takes its value as soon as the SymPy function does."""

    def value(_: Any, *arguments: Any) -> Any:
        result = function(*(ring(argument)._sympy_() for argument in arguments))
        return None if result.has(function) else to_sage(result, ring)

    name = function.__name__
    # Sage would take a redefined sequence for its namesake, unless their LaTeX differs.
    latex = rf"\operatorname{{{name}}}".replace("_", r"\_") + "{}" * next(_namesakes[name])
    factory = import_module("sage.symbolic.function_factory")
    return factory.function(name, eval_func=value, latex_name=latex)


def _sage_to_sympy(value: Any) -> Any:
    try:
        return import_module("sage.symbolic.ring").SR(value)._sympy_()
    except Exception:  # Sage raises many kinds, and any of them means the same.
        raise UntranslatableError("is a Sage object that is not a formula") from None


# A result has no shell, so the shell leaves its names here for `.expr` to find symbols in.
_namespaces: list[Mapping[str, object]] = [{}]


def use_namespace(names: Mapping[str, object]) -> Callable[[], None]:
    """Prefer the SymPy symbols among these names, and return the function that undoes this."""
    _namespaces.append(names)

    def undo() -> None:
        del _namespaces[max(i for i, each in enumerate(_namespaces) if each is names)]

    return undo


def current_namespace() -> Mapping[str, object]:
    return _namespaces[-1]
