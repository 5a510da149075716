"""The exact value of a tree, under the conventions of the language.

A tree is compiled once into closures, so that a search pays for reading it only once. Every part
of it is evaluated, which is why 0 times undefined is undefined.
"""

from __future__ import annotations

from collections.abc import Callable
from types import MappingProxyType

from flint import fmpq

from faulhaber_magics.algebra import closures, known
from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.closures import Closure, Open, Values, quoted, undefined
from faulhaber_magics.algebra.generic import formal, formal_names, note_doubtful_call
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.recursion import Recursion
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.algebra.user_recurrences import Recurrence, Run
from faulhaber_magics.budget import spend
from faulhaber_magics.errors import FaulhaberError, LimitError, UndefinedError
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.signature import Kind, Signature
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import Call, Node, Sym
from faulhaber_magics.syntax.truths import CASES

__all__ = ["Closure", "Compiler", "Values", "compiled", "evaluate", "is_zero"]

Argument = Value | int | Open | Sym | tuple[Value, ...]

_NOTHING: Values = MappingProxyType({})
_LOWEST = {Kind.NATURAL: 0, Kind.POSITIVE: 1}
_MOST_RUNS = 64


def evaluate(tree: Node, values: Values = _NOTHING) -> Value:
    """A number, or else a rational function in which what cannot be reduced is an atom."""
    return compiled(tree)(values)


def compiled(tree: Node) -> Closure:
    """`evaluate`, for many points."""
    return Compiler().whole(tree)


class Compiler:
    """Compiles trees that share their definitions, and the terms of their recurrences."""

    def __init__(self) -> None:
        self._wholes: dict[Node, Closure] = {}
        self._runs: dict[str, Callable[[Values], Run]] = {}
        self._recursions: dict[str, Recursion] = {}

    def whole(self, tree: Node) -> Closure:
        closure, cost = self._compile(tree), closures.weight(tree)

        def run(values: Values) -> Value:
            spend(cost)
            try:
                return closure(values)
            except ZeroDivisionError as error:
                raise undefined(tree, values, error) from None

        return run

    def at(self, tree: Node, values: Values) -> Value:
        if tree not in self._wholes:
            self._wholes[tree] = self.whole(tree)
        return self._wholes[tree](values)

    def runs(self, definition: syntax.Definition) -> Callable[[Values], Run]:
        """Finds the terms of a recurrence for the values of its other variables."""
        if definition.key in self._runs:
            return self._runs[definition.key]
        recurrence = Recurrence(definition)
        names = sorted(definition.free.union(definition.parameters[1:]))
        found: dict[tuple[Value | None, ...], Run] = {}

        def find(values: Values) -> Run:
            key = tuple(values.get(name) for name in names)
            if key not in found:
                if len(found) >= _MOST_RUNS:
                    del found[next(iter(found))]
                found[key] = Run(recurrence, {n: values[n] for n in names if n in values}, self.at)
            return found[key]

        return self._runs.setdefault(definition.key, find)

    def _compile(self, tree: Node) -> Closure:
        match tree:
            case syntax.Num(value=number):
                return lambda _: number
            case Sym(name=name):
                unknown = Ratio.atom(tree)
                return lambda values: values.get(name, unknown)
            case Call():
                return self._call(tree)
            case syntax.Shorthand():
                return self._compile(tree.meaning)
            case syntax.Series():
                return _without_end(tree)
        parts = [self._compile(child) for child in tree.children]
        match tree:
            case syntax.Neg():
                (operand,) = parts
                return lambda values: -operand(values)
            case syntax.Add():
                return closures.adder(parts)
            case syntax.Mul():
                return closures.multiplier(parts)
            case syntax.Div():
                return closures.binary(tree, closures.quotient, *parts)
            case syntax.Pow():
                return closures.binary(tree, closures.exponentiated, *parts)
            case syntax.Binder():
                return closures.over_range(tree, *parts)
            case syntax.Defined():
                return self._defined(tree, parts)
        raise FaulhaberError(f"{quoted(tree)} has no value on its own", tree.span)

    def _call(self, tree: Call) -> Closure:
        entry = CATALOGUE[tree.name]
        signature, function = entry.signature, entry.evaluate
        if not signature.accepts(len(tree.args)):
            raise FaulhaberError(f"wrong number of arguments for {signature}", tree.span)
        if tree.name == CASES:
            return _by_cases(tree, *map(self._compile, tree.args))
        readers = [self._argument(tree, place, signature) for place in range(len(tree.args))]

        def apply(arguments: list[Argument], values: Values) -> Value | None:
            try:
                return None if Open in map(type, arguments) else function(*arguments)
            except (ZeroDivisionError, UndefinedError) as error:
                refusal = undefined(tree, values, error)
                raise UndefinedError(f"{refusal.message}, in {signature}", tree.span) from None
            except LimitError as error:
                raise LimitError(f"{error.message}, in {signature}", tree.span) from None

        def run(values: Values) -> Value:
            arguments = [read(values) for read in readers]
            if (result := apply(arguments, values)) is not None:
                return result
            unworked = _unworked(tree, arguments)
            if entry.domain is None and not unworked.free:
                raise LimitError(f"cannot tell whether {quoted(unworked)} has a value", tree.span)
            return Ratio.atom(unworked)

        return _with_bound_variable(tree, tree.bound, readers, apply) if tree.bound else run

    def _argument(self, tree: Call, place: int, of: Signature) -> Callable[[Values], Argument]:
        argument = tree.args[place]
        name, kind = of.parameters[min(place, len(of.parameters) - 1)]
        if kind is Kind.ANY:
            return self._compile(argument)
        if kind is Kind.LIST and isinstance(argument, syntax.Items):
            items = [self._compile(item) for item in argument.items]
            return lambda values: tuple(item(values) for item in items)
        if kind is Kind.VARIABLE and isinstance(argument, Sym):
            return self._compile(argument)
        demand = f"in {of}, {name} must be {kind.value}"
        if not kind.is_integer:
            raise FaulhaberError(demand, argument.span)
        return closures.integer_reader(self._compile(argument), tree, demand, _LOWEST.get(kind))

    def _defined(self, tree: syntax.Defined, arguments: list[Closure]) -> Closure:
        definition = tree.definition

        def bound(values: Values) -> Values:
            given = (argument(values) for argument in arguments)
            return {**values, **dict(zip(definition.parameters, given, strict=True))}

        if not definition.initial:
            return lambda values: self.at(definition.body, bound(values))
        read_index = closures.integer_reader(arguments[0], tree, "its index must be an integer")
        find_run, recursions = self.runs(definition), self._recursions
        if definition.is_recursive and definition.key not in recursions:
            recursions[definition.key] = Recursion(definition, self.at)
        recursion = recursions.get(definition.key)

        def run(values: Values) -> Value:
            n, inner = read_index(values), bound(values)
            if isinstance(n, Open):
                given = tuple(expanded(inner[name]) for name in definition.parameters)
                return Ratio.atom(closures.with_values(tree, values).with_children(given))
            if recursion is not None:
                return recursion.term({**inner, definition.parameters[0]: fmpq(n)})
            try:
                return find_run(inner).term(n)
            except (ZeroDivisionError, UndefinedError) as error:
                raise undefined(tree, values, error) from None

        return run


def _without_end(tree: syntax.Series) -> Closure:
    """As an atom it would cancel, though it may diverge. Only `series/` gives it a value."""

    def run(_: Values) -> Value:
        raise LimitError(f"{quoted(tree)} has no end, so it cannot be worked out here", tree.span)

    return run


def _by_cases(tree: Call, value: Closure, condition: Closure, *otherwise: Closure) -> Closure:
    """While the condition is open the branches stay as written, so no pole of theirs cancels."""

    def run(values: Values) -> Value:
        found = condition(values)
        fails = None if isinstance(found, Ratio) and found.free else is_zero(found)
        if fails is None:
            return Ratio.atom(closures.with_values(tree, values))
        if fails and not otherwise:
            raise undefined(tree, values, "no case applies")
        return (otherwise[0] if fails else value)(values)

    return run


def _with_bound_variable(
    tree: Call,
    bound: str,
    readers: list[Callable[[Values], Argument]],
    apply: Callable[[list[Argument], Values], Value | None],
) -> Closure:
    """The variable is an indeterminate in the first argument, apart from all that comes in.

    diff(e,x) at x = 2 is the derivative first, and its value at 2 afterwards.
    """
    outer = tree.args[0].free - {bound}
    read_point = None if tree.point is None else readers[3 if readers[3:] else 1]

    def run(values: Values) -> Value:
        incoming = (Ratio.of(values[name]).free if name in values else {name} for name in outer)
        variable = Sym(fresh_name(bound, frozenset[str]().union(*incoming)))
        with formal(variable):
            body = readers[0]({**values, bound: Ratio.atom(variable)})
        arguments = [body, variable, *(read(values) for read in readers[2:3])]
        result = apply(arguments, values)
        point = None if read_point is None else read_point(values)
        moved = {}
        if isinstance(point, fmpq | Ratio) and point != Ratio.atom(variable):
            moved[variable.name] = point
        if result is not None:
            return evaluate(expanded(result), moved) if moved else result
        unworked = closures.with_values(_unworked(tree, arguments), moved)
        if unworked.free <= formal_names():
            if moved:
                raise LimitError(f"{quoted(tree)} cannot be worked out at a point", tree.span)
            note_doubtful_call()
        return Ratio.atom(unworked)

    return run


def _unworked(tree: Call, arguments: list[Argument]) -> Call:
    return Call(tree.name, tuple(map(_argument_tree, arguments)))


def _argument_tree(argument: Argument) -> Node:
    if isinstance(argument, tuple):
        return syntax.Items(tuple(map(expanded, argument)))
    if isinstance(argument, int | Sym):
        return syntax.node(argument)
    return expanded(argument.value if isinstance(argument, Open) else argument)


known.evaluate = evaluate
known.DERIVATIVES.update({name: e.derivative for name, e in CATALOGUE.items() if e.derivative})
