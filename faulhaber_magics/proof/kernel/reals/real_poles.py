"""Showing that a tree has a value at every real point of a setting.

For an indeterminate it is enough that no divisor is the zero polynomial. For a real variable, no
divisor may be 0 at any point. A function whose value at a number may differ from its generic one,
such as `degree`, has no known domain, and is refused.
"""

from __future__ import annotations

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Expansion
from faulhaber_magics.algebra.catalogue.facts import Is, Need
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, plain, whole
from faulhaber_magics.proof.kernel import piecewise
from faulhaber_magics.proof.kernel.defined import (
    in_every_case,
    is_rational_in,
    require_defined,
    require_never_zero,
)
from faulhaber_magics.proof.kernel.positivity import is_nonnegative
from faulhaber_magics.proof.kernel.reals.real_systems import SIGNS
from faulhaber_magics.proof.kernel.reals.real_terms import Setting
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.kernel.values import is_integer
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, ZERO, Binder, Call, Node, Sym, walk

_LOWEST = {Kind.NATURAL: 0, Kind.POSITIVE: 1}
_UNITS_A_NODE = 10


def require_value(tree: Node, setting: Setting) -> None:
    """Raises `Unproved` unless the tree surely has a value everywhere."""
    spend(_UNITS_A_NODE)
    if setting.region.is_empty():
        return
    if tree.free.isdisjoint(setting.reals):
        require_defined(tree, setting.region)
    elif isinstance(tree, Binder):
        for limit in tree.children[1:]:
            _require_integer(limit, setting)
        require_defined(tree.with_children((ONE, *tree.children[1:])), setting.region)
        require_value(*setting.inside(tree))
    else:
        for child in tree.children:
            require_value(child, setting)
        _require_top(tree, setting)


def _require_top(tree: Node, setting: Setting) -> None:
    if isinstance(tree, syntax.Div):
        _require_nonzero(tree.bottom, setting)
    elif isinstance(tree, syntax.Pow):
        if tree.exponent.free or Ratio.of(evaluate(tree.exponent)).constant() is None:
            _require_integer(tree.exponent, setting)
        _require_met(Need(tree.base, Is.NONZERO, tree.exponent), setting)
    elif isinstance(tree, Call):
        _require_call(tree, setting)
    elif isinstance(tree, syntax.Defined):
        _require_recurrence(tree, setting)
    elif not isinstance(tree, Sym | syntax.Add | syntax.Mul | syntax.Neg | syntax.Items):
        raise Unproved("the domain of a part is not known")


def _require_integer(tree: Node, setting: Setting, least: int | None = None) -> None:
    if not tree.free <= setting.region.variables:
        raise Unproved("a real variable stands where an integer must")
    require_defined(tree, setting.region)
    settled = settle(tree, setting.region)
    is_enough = least is None or is_nonnegative(settled - least, setting.region)
    if not (is_enough and is_integer(settled, setting.region)):
        raise Unproved("a quantity may not be a large enough integer")


def _require_call(tree: Call, setting: Setting) -> None:
    entry = CATALOGUE[tree.name]
    for place, argument in enumerate(tree.args):
        if (kind := entry.signature.kind(place)).is_integer:
            _require_integer(argument, setting, _LOWEST.get(kind))
    if isinstance(entry.law, Expansion):
        require_value(entry.law.tree(*tree.args), setting)
    elif tree.name == "hyper":
        settled = tree.with_children(tuple(settle(each, setting.region) for each in tree.args))
        require_value(piecewise.RULES["hyper"](settled, setting.region), setting)
    elif tree.name == "diff" and len(tree.args) <= 3:
        # The derivative of a rational function has no pole that the function lacks.
        if not all(is_rational_in(tree.args[0], x) for x in setting.reals | tree.args[1].free):
            raise Unproved("a derivative may not exist")
    elif entry.domain is None or any(k is Kind.VARIABLE for _, k in entry.signature.parameters):
        raise Unproved(f"the domain of {tree.name} is not known")
    else:
        for need in entry.domain(*tree.args):
            _require_met(need, setting)


def _require_met(need: Need, setting: Setting) -> None:
    if need.quality is not Is.NONZERO:
        if not setting.meets(need):
            raise Unproved(f"an argument may not be {need.quality.value}")
    elif need.when_negative is None:
        _require_nonzero(need.tree, setting)
    elif not is_nonnegative(need.when_negative, setting.region):
        guard = linear(need.when_negative, setting.region)
        _require_nonzero(need.tree, setting if guard is None else setting.where(-guard - 1))


def _require_recurrence(tree: syntax.Defined, setting: Setting) -> None:
    """Run forwards by a rule that is a polynomial in all but the index, it has no pole."""
    _require_integer(tree.args[0], setting)
    require_defined(tree, setting.region)
    definition = tree.definition
    rules = (definition.body, *(value for _, value in definition.initial))
    for part in (part for rule in rules for part in walk(rule)):
        is_power = isinstance(part, syntax.Pow) and (whole(part.exponent) or 0) > 0
        if is_power or isinstance(part, Sym | syntax.Add | syntax.Mul | syntax.Neg):
            continue
        risky = part.bottom if isinstance(part, syntax.Div) else part
        if not risky.free <= {definition.parameters[0]}:
            raise Unproved("a recurrence may divide by zero")


def _require_nonzero(tree: Node, setting: Setting) -> None:
    """Raises `Unproved` unless the tree, which must have a value, is nowhere 0."""
    region = setting.region
    if region.is_empty():
        return
    if tree.free.isdisjoint(setting.reals):
        in_every_case(require_never_zero, tree, region)
    elif isinstance(tree, syntax.Mul | syntax.Neg):
        for factor in tree.children:
            _require_nonzero(factor, setting)
    elif isinstance(tree, syntax.Div | syntax.Pow):
        _require_nonzero(tree.children[0], setting)
    elif isinstance(product := _as_product(tree, setting), syntax.Product):
        _require_nonzero(*setting.inside(product))
    elif _is_between_zeros(tree, setting):
        return
    elif not any(setting.shows(part, SIGNS["!="]) for part in _coefficients(tree, setting)):
        raise Unproved("a divisor may be zero")


def _is_between_zeros(tree: Node, setting: Setting) -> bool:
    """A sine or cosine whose angle stays between two neighbouring zeros, near 0."""
    if not isinstance(tree, Call) or tree.name not in ("sin", "cos"):
        return False
    angle, pi, above = tree.args[0], Call("pi", ()), SIGNS[">"]
    starts = [ZERO, -pi] if tree.name == "sin" else [-pi / 2]
    return any(
        setting.shows(angle - start, above) and setting.shows(start + pi - angle, above)
        for start in starts
    )


def _as_product(tree: Node, setting: Setting) -> Node:
    """A factorial power or a binomial as a product that is 0 where it is."""
    if not (isinstance(tree, Call) and tree.name in ("rf", "ff", "binomial")):
        return tree
    start, count = tree.args
    if not is_nonnegative(count, setting.region):
        return tree
    step = Sym(fresh_name("j", tree.free))
    factor = start + step if tree.name == "rf" else start - step
    return syntax.Product(factor, step.name, ZERO, count - 1)


def _coefficients(tree: Node, setting: Setting) -> list[Node]:
    """In the indeterminates. The tree is not 0 if one of them is not."""
    loose = sorted(tree.free - setting.reals - setting.region.variables)
    if not loose or (value := plain(tree)) is None:
        return [tree]
    return [expanded(part) for part in value.numerator.collect([Sym(x) for x in loose]).values()]
