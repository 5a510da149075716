"""Trees as SymPy's expressions, under our conventions."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from functools import lru_cache
from math import nan
from typing import Any

import sympy

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.requirements import requirements
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.errors import FaulhaberError, UndefinedError
from faulhaber_magics.exchange.from_sympy import SAME_FUNCTIONS, from_sympy
from faulhaber_magics.exchange.precision import admit_rounding
from faulhaber_magics.exchange.python_values import current_namespace
from faulhaber_magics.exchange.untranslatable import UntranslatableError
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import Call, Defined, Definition, Node
from faulhaber_magics.syntax.truths import branches_of, in_words, is_cases, is_truth

Indices = tuple[str, ...]
"""Those of the sums and products around a tree, the outermost first."""

_RELATIONS = {
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
}


def symbol(name: str) -> Any:
    own: Any = current_namespace().get(name)
    return own if isinstance(own, sympy.Symbol) and own.name == name else sympy.Symbol(name)


def to_sympy(tree: Node) -> Any:
    return _expression(inline(tree))


def condition(claim: Claim) -> Any:
    """A chain of relations, or that something is odd, even, prime or else an integer."""
    if isinstance(claim, Predicate):
        if claim.name == "prime":
            return sympy.Eq(_call("is_prime", [_side(claim.argument)]), 1)
        remainder = sympy.Mod(to_sympy(claim.argument), 2 if claim.name in ("odd", "even") else 1)
        return sympy.Eq(remainder, int(claim.name == "odd"))
    assert isinstance(claim, Chain)
    return sympy.And(*map(_relation, claim.links()))


def _relation(link: Chain) -> Any:
    (a, b), (operator,) = map(_side, link.sides), link.operators
    if operator == "|":
        return sympy.Eq(_left_over(b, a), 0)
    if link.modulus is not None:
        a, b = _left_over(a - b, _side(link.modulus)), 0
    return _RELATIONS[operator](a, b)


def _left_over(multiple: Any, divisor: Any) -> Any:
    """0 just where the one divides the other. SymPy's `Mod` raises an error for a divisor of 0."""
    if divisor.is_zero is False:
        return sympy.Mod(multiple, divisor)
    return 1 - _call("is_divisor", [divisor, multiple])


def _side(tree: Node) -> Any:
    """A `Sum` in a condition would wait for `doit`, and each `Piecewise` would double its size."""
    parts = list(syntax.walk(tree))
    has_range = any(isinstance(part, syntax.Binder) for part in parts)
    return as_written(tree) if has_range or sum(map(_is_piecewise, parts)) > 1 else to_sympy(tree)


def as_written(tree: Node, indices: Indices = ()) -> Any:
    """`value(n, ...)`: worked out by our evaluator when its integers are numbers, and not before.

    SymPy itself would cancel k/k, and take 0 (n-3)! for 0.
    """
    whole = inline(tree)
    names, integers = sorted(whole.free), integers_in(whole).union(indices)

    def at(arguments: tuple[Any, ...]) -> Node:
        return substitute(whole, dict(zip(names, map(from_sympy, arguments), strict=True)))

    def is_ready(arguments: tuple[Any, ...]) -> bool:
        return all(a.is_number for x, a in zip(names, arguments, strict=True) if x in integers)

    function = _function("value", at, is_ready)
    function._imp_ = staticmethod(lambda *_: nan)  # What `lambdify` calls.
    return function(*map(symbol, names))


def _expression(tree: Node, bound: Indices = ()) -> Any:
    if isinstance(tree, syntax.Num):
        return sympy.Rational.from_coprime_ints(int(tree.value.p), int(tree.value.q))
    if isinstance(tree, syntax.Sym):
        return symbol(tree.name)
    if _is_piecewise(tree):
        return as_written(tree, bound) if _could_leak(tree, bound) else _piecewise(tree, bound)
    if isinstance(tree, syntax.Series):
        body, low = _expression(tree.body, (*bound, tree.index)), _expression(tree.low, bound)
        over = sympy.Sum if tree.kind is syntax.Sum else sympy.Product
        return over(body, (symbol(tree.index), low, sympy.oo))
    inner = (*bound, tree.index) if isinstance(tree, syntax.Binder) else bound
    parts = [_expression(c, bound if place else inner) for place, c in enumerate(tree.children)]
    match tree:
        case syntax.Neg():
            return -parts[0]
        case syntax.Add():
            return sympy.Add(*parts)
        case syntax.Mul():
            return _product(parts)
        case syntax.Div():
            return _product([parts[0], 1 / parts[1]])
        case syntax.Pow():
            return sympy.Pow(*parts)
        case syntax.Items():
            return sympy.Tuple(*parts)
        case syntax.Binder():
            return _over_range(tree, bound, *parts)
        case Defined():
            others = sorted(tree.definition.free)
            return _sequence(tree.definition)(*parts, *map(symbol, others))
    assert isinstance(tree, Call)
    if tree.name not in ("exp", "sqrt"):  # SymPy rounds the arguments of the others at once.
        admit_rounding(tree)
    return _call(tree.name, parts if bound else [*map(_one_if_empty, parts)])


def _one_if_empty(argument: Any) -> Any:
    """SymPy may take an empty product for 0 when a function asks for its sign."""
    if not isinstance(argument, sympy.Product):
        return argument
    _, low, high = argument.limits[-1]
    return sympy.Piecewise((1, high < low), (argument, True))


def _is_piecewise(tree: Node) -> bool:
    return is_cases(tree) or (is_truth(tree) and not _is_call(tree, "is_prime", "kronecker"))


def _is_call(tree: Node, *names: str) -> bool:
    return isinstance(tree, Call) and tree.name in names


def _could_leak(tree: Node, bound: Indices) -> bool:
    """SymPy lifts a `Piecewise` out of an inner sum, even where its condition holds that index."""
    return not tree.free.isdisjoint(bound[1:])


def _piecewise(tree: Node, bound: Indices) -> Any:
    branches = branches_of(tree if is_cases(tree) else syntax.call("cases", 1, tree, 0))
    return sympy.Piecewise(
        *(
            (_expression(value, bound), True if when is None else _holds(when))
            for value, when in branches
        )
    )


def _holds(tree: Node) -> Any:
    return sympy.Or(*(sympy.And(*map(condition, claims)) for claims in in_words(tree)))


def _product(factors: list[Any]) -> Any:
    """All at once, or SymPy would multiply a number into the first bracket."""
    return sympy.Mul(*(part for factor in factors for part in sympy.Mul.make_args(factor)))


def _over_range(
    tree: syntax.Binder, bound: Indices, body: Any, low: Any, high: Any, times: Any = 1
) -> Any:
    index = symbol(tree.index)
    if times == 0:
        return body.subs(index, high)
    integers = integers_in(tree).difference(bound)
    naturals = {symbol(name): sympy.Dummy(nonnegative=True, integer=True) for name in integers}
    name = fresh_name("k", tree.free) if tree.index in tree.free else tree.index
    # SymPy takes binomial(-1, k) for infinite, unless it knows that k is an integer.
    tops = (each.args[0] for each in body.atoms(sympy.binomial) if each.args[1].has(index))
    if not all(top.has(index) or top.xreplace(naturals).is_nonnegative for top in tops):
        index = sympy.Symbol(name, integer=True)
    elif name != tree.index:
        index = sympy.Symbol(name)
    body = body.subs(symbol(tree.index), index)
    # With r = 1 put in later, SymPy would sum binomial(n - k, n - k) wrongly.
    bottom = times - 1 if sympy.S(times).free_symbols else high - index
    weight = 1 if times == 1 else sympy.binomial(high - index + times - 1, bottom)
    # SymPy negates a reversed sum. A range that natural numbers cannot reverse is left alone.
    last = high if (high - low + 1).xreplace(naturals).is_nonnegative else sympy.Max(high, low - 1)
    is_product = isinstance(tree, syntax.Product)
    total = (sympy.Product if is_product else sympy.Sum)(body * weight, (index, low, last))
    cases = []
    if sympy.S(times).free_symbols:
        cases.append((body.subs(index, high), sympy.Eq(times, 0)))
    if body.has(sympy.nan, sympy.zoo) or _has_doubtful_factor(tree, integers, naturals):
        cases.append((int(is_product), high < low))
    if cases and _could_leak(tree, bound):
        return as_written(tree, bound)
    return sympy.Piecewise(*cases, (total, True)) if cases else total


def _has_doubtful_factor(tree: syntax.Binder, integers: frozenset[str], naturals: Any) -> bool:
    """As 1/n is. At n = 0 it would rob an empty sum of its value."""
    uses = Counter(part.name for part in syntax.walk(tree.body) if isinstance(part, syntax.Sym))
    for each in requirements(tree.body):
        # A parameter that stands twice may make 0/0 of the whole term.
        may_cancel = any(uses[name] > 1 for name in each.tree.free - integers)
        if each.quality is Is.NONZERO and may_cancel and tree.index not in each.free:
            return True
        if each.quality is Is.NONNEGATIVE and tree.index in each.tree.free and not each.ranges:
            # SymPy looks at the first term even of an empty range.
            first = _expression(substitute(each.tree, {tree.index: tree.low}))
            if first.xreplace(naturals).is_negative:
                return True
        if each.tree.free <= integers - {tree.index} and not each.when_negative:
            value = _expression(each.tree).xreplace(naturals)
            if each.quality is Is.NONZERO and value.is_zero is not False:
                return True
            if each.quality is Is.NONNEGATIVE and not value.is_nonnegative:
                return True
    return False


def _call(name: str, arguments: list[Any]) -> Any:
    if name == "kronecker":
        return sympy.KroneckerDelta(*arguments)
    if name == "mod" and arguments[1].is_zero:  # SymPy would raise an error.
        return sympy.nan
    if name == "bernoulli":  # SymPy's bernoulli(1) is +1/2, but its polynomials are ours.
        return sympy.bernoulli(*[*arguments, 0][:2])
    if name == "reciprocal_gamma":
        return 1 / sympy.gamma(*arguments)
    if name == "round":  # By that name, `lambdify` would send ties to the even side.
        return sympy.floor(arguments[0] + sympy.S.Half)
    is_polynomial = name in ("fibonacci", "lucas") and len(arguments) > 1
    has_negative_top = name == "binomial" and arguments[0].is_negative  # SymPy calls that infinite.
    if name in SAME_FUNCTIONS and not (is_polynomial or has_negative_top):
        with suppress(ValueError, TypeError):  # It refuses totient(0) and divisor_sigma(n, -1).
            return SAME_FUNCTIONS[name](*arguments) if arguments else SAME_FUNCTIONS[name]
    return _catalogue_function(name)(*arguments)


@lru_cache(maxsize=len(CATALOGUE))
def _catalogue_function(name: str) -> Any:
    def tree(arguments: tuple[Any, ...]) -> Node:
        return Call(name, tuple(map(_argument, arguments)))

    def substituted(self: Any, old: Any, new: Any) -> Any:
        """SymPy's own way would replace or capture the bound variable."""
        with suppress(UntranslatableError):
            if old.is_Symbol:
                return _expression(substitute(tree(self.args), {old.name: from_sympy(new)}))
        return None

    function = _function(name, tree)
    if name in syntax.BINDING_CALLS:
        function._eval_subs = substituted
    return function


@lru_cache(maxsize=64)
def _sequence(definition: Definition) -> Any:
    """Its free variables follow its parameters, so that `subs` reaches them."""

    def tree(arguments: tuple[Any, ...]) -> Node:
        parts, count = tuple(map(from_sympy, arguments)), len(definition.parameters)
        others = dict(zip(sorted(definition.free), parts[count:], strict=True))
        blank = Defined(definition, (syntax.ZERO,) * count)
        return substitute(blank, others).with_children(parts[:count])

    return _function(definition.name, tree)


def _argument(value: Any) -> Node:
    if isinstance(value, sympy.Tuple):
        return syntax.Items(tuple(map(from_sympy, value)))
    return from_sympy(value)


def _function(name: str, tree: Any, is_ready: Any = None) -> Any:
    """A SymPy function that our evaluator works out, as soon as its indices are numbers."""

    def value(_: Any, *arguments: Any) -> Any:
        if is_ready is not None and not is_ready(arguments):
            return None
        try:
            written = tree(arguments)
            result = expanded(evaluate(written))
        except UndefinedError:
            return sympy.nan
        except (UntranslatableError, FaulhaberError):
            return None
        if is_ready is not None:
            return _expression(result)
        head = written.with_children(())
        stays = (type(p) is type(head) and p.with_children(()) == head for p in syntax.walk(result))
        return None if any(stays) else _expression(result)

    members = {"eval": classmethod(value), "faulhaber_tree": staticmethod(tree)}
    return type(name, (sympy.Function,), members)
