"""Showing that a tree, wherever it has a value on a region, is whole, rational or real."""

from __future__ import annotations

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Expansion, Recurrent, Triangular
from faulhaber_magics.algebra.catalogue.facts import Fact, Is, Need
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.polynomials import is_integer_valued, plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel import sequences
from faulhaber_magics.proof.kernel.positivity import has_sign, is_nonnegative
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Defined,
    Div,
    Earlier,
    Fold,
    Mul,
    Neg,
    Node,
    Pow,
    Sym,
    map_children,
    walk,
)


@memo
def is_integer(tree: Node, region: Region) -> bool:
    if not tree.free <= region.variables:
        return False
    if (value := plain(tree)) is not None:
        return is_integer_valued(value, region)
    if isinstance(tree, Binder):
        fresh = ranges.with_fresh_index(tree, region)
        terms = region.with_variable(fresh.index)
        return is_integer(
            fresh.body, terms if isinstance(tree, Fold) else ranges.inside(fresh, region)
        )
    if isinstance(tree, Call) and _holds(CATALOGUE[tree.name].whole, tree, region):
        return True
    if not all(is_integer(child, region) for child in tree.children):
        return False
    if isinstance(tree, Pow):
        return whole(tree.base) == -1 or is_nonnegative(tree.exponent, region)
    if isinstance(tree, Defined):
        return _has_whole_terms(tree, region)
    return isinstance(tree, Add | Mul | Neg) or (isinstance(tree, Call) and _is_whole(tree, region))


def is_rational(tree: Node, region: Region) -> bool:
    if not tree.free <= region.variables:
        return False
    if isinstance(tree, Binder):
        fresh = ranges.with_fresh_index(tree, region)
        return is_rational(fresh.body, region.with_variable(fresh.index))
    if isinstance(tree, Pow):
        return is_integer(tree.exponent, region) and is_rational(tree.base, region)
    if isinstance(tree, Defined):
        parts = _parts_of_recurrence(tree, region)
        return sequences.is_recurrent(tree) and all(is_rational(*part) for part in parts)
    if isinstance(tree, Call):
        return _holds(CATALOGUE[tree.name].rational, tree, region)
    return all(is_rational(child, region) for child in tree.children)


def is_real(tree: Node, region: Region) -> bool:
    if not tree.free <= region.variables:
        return False
    if isinstance(tree, Binder):
        fresh = ranges.with_fresh_index(tree, region)
        terms = region.with_variable(fresh.index)
        return is_real(
            fresh.body, terms if isinstance(tree, Fold) else ranges.inside(fresh, region)
        )
    if isinstance(tree, Pow):
        return is_integer(tree.exponent, region) and is_real(tree.base, region)
    if isinstance(tree, Call):
        return _holds(CATALOGUE[tree.name].real, tree, region)
    if isinstance(tree, Add | Mul | Neg | Div):
        return all(is_real(child, region) for child in tree.children)
    return is_rational(tree, region)


def is_met(need: Need, region: Region) -> bool:
    if need.when_negative is not None and is_nonnegative(need.when_negative, region):
        return True
    tests = {Is.WHOLE: is_integer, Is.RATIONAL: is_rational, Is.REAL: is_real}
    test = tests.get(need.quality)
    return has_sign(need, region) if test is None else test(need.tree, region)


def _holds(fact: Fact | None, tree: Call, region: Region) -> bool:
    return fact is not None and all(is_met(need, region) for need in fact(*tree.args))


def _is_whole(tree: Call, region: Region) -> bool:
    """By its law, for a call whose arguments are integers."""
    law = sequences.law_of(tree)
    if isinstance(law, Expansion):
        return is_integer(law.tree(*tree.args), region)
    if isinstance(law, Triangular) and not tree.args[2:]:
        n, k = Sym("n"), Sym("k")
        plane = Region(frozenset("nk"))
        return is_integer(law.left(n, k), plane) and is_integer(law.above(n, k), plane)
    if isinstance(law, Recurrent):
        weights = law.coefficients(*tree.args[1:])
        if whole(weights[0]) not in (1, -1) and not is_nonnegative(tree.args[0], region):
            return False
        return all(is_integer(part, region) for part in (*weights, *law.initial(*tree.args[1:])))
    return False


def _has_whole_terms(tree: Defined, region: Region) -> bool:
    """By induction, when only ring operations touch the earlier terms."""
    start = min(index for index, _ in tree.definition.initial)
    return is_nonnegative(tree.args[0] - start, region) and all(
        is_integer(*part) for part in _parts_of_recurrence(tree, region)
    )


def _parts_of_recurrence(tree: Defined, region: Region) -> list[tuple[Node, Region]]:
    """The initial values, and the rule with a new variable for its index and each earlier term."""
    definition = tree.definition
    arguments = dict(zip(definition.parameters[1:], tree.args[1:], strict=True))
    parts = [(substitute(value, arguments), region) for _, value in definition.initial]
    lags = {part.lag for part in walk(definition.body) if isinstance(part, Earlier)}
    names = {lag: Sym(f"<earlier {lag}>") for lag in lags}
    step = fresh_name("j", region.variables | tree.free)
    general = sequences.at_index(tree, Sym(step))
    assert isinstance(general, Defined)
    rule = _with_names(sequences.recurrence_body(general), names)
    return [*parts, (rule, Region(region.variables | {step, *(n.name for n in names.values())}))]


def _with_names(tree: Node, names: dict[int, Sym]) -> Node:
    if isinstance(tree, Earlier):
        return names[tree.lag]
    return map_children(tree, lambda child: _with_names(child, names))
