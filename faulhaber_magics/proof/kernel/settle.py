"""Rewriting a tree so that one formula for each of its parts holds on a whole region.

The tree must have a value all over the region. Afterwards no range is reversed, no base of a
variable power is 0, every index is fresh, and the rules of `piecewise` have nothing left to do.
"""

from __future__ import annotations

from dataclasses import replace
from math import factorial

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import (
    Cofactor,
    Counted,
    Expansion,
    Recurrent,
    Triangular,
)
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import NeedsCases, Unproved
from faulhaber_magics.domains.polynomials import (
    evident_form,
    is_integer_valued,
    linear,
    plain,
    whole,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel import (
    analytic_laws,
    derivatives,
    piecewise,
    sequences,
    truth_rules,
)
from faulhaber_magics.proof.kernel.positivity import decide, is_nonnegative
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import binding_none_of, substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Binder,
    Call,
    Defined,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sum,
    Sym,
    add,
    call,
    map_children,
    multiply,
)
from faulhaber_magics.syntax.truths import is_cases

_MAX_WRITTEN_OUT_INDEX = 300
_MOST_NESTED_TERMS = 1_000_000
"""Equal terms are settled once, so a nest this long may still be within the budget."""
_MAX_EARLY_TERMS = 12
_UNITS_A_NODE = 25
_ANYWHERE = Region(frozenset())


@memo
def settle(tree: Node, region: Region) -> Node:
    """A tree with the same values on the region, in which no part needs cases any more.

    From the leaves up, linear arguments are put in standard form, and each piecewise function takes
    the formula that the region selects. Where the region selects none, `NeedsCases` names the split
    that would.

    >>> show(settle(tree("abs(n + 1) + max(n, -1)"), naturals("n")))
    2*n + 1
    """
    spend(_UNITS_A_NODE)
    if isinstance(tree, (Num, Sym)):
        return tree
    if (short := _if_linear(tree)) is not None:
        return short
    if plain(tree) is not None and region != _ANYWHERE:
        return settle(tree, _ANYWHERE)  # Arithmetic has no cases, so all regions share the work.
    if isinstance(tree, Mul):
        return _product(tree, region)
    if isinstance(tree, Binder):
        return _binder(tree, region)
    if is_cases(tree) and (branch := branch_taken(tree, region)) is not None:
        return settle(branch, region)
    tree = binding_none_of(region.variables, tree)
    if isinstance(tree, Call) and tree.point not in (None, *tree.args[1:2]) and tree.free:
        # Settling its body as if the variable were generic could put a pole at the point.
        return settle(derivatives.written_out(tree, region), region)
    tree = map_children(tree, lambda child: settle(child, region))
    if isinstance(tree, Add):
        return _if_linear(tree) or add(tree.items)
    if isinstance(tree, Neg):
        return -tree.operand
    if isinstance(tree, Div):
        return ZERO if tree.top == ZERO else _if_linear(tree) or tree.top / tree.bottom
    if isinstance(tree, Pow):
        return _power(tree, region)
    if isinstance(tree, Call | Defined):
        rewritten = _call(tree, region)
        return tree if rewritten == tree else settle(rewritten, region)
    return tree


@memo
def tidy(tree: Node) -> Node:
    """The tree with its linear parts collected, so that (n + 1) - 1 reads n."""
    return _if_linear(tree) or map_children(tree, tidy)


def branch_taken(tree: Call, region: Region) -> Node | None:
    """Of a formula by cases; None if the condition stays open. The others may have no value."""
    value, condition, *otherwise = tree.args
    if (found := whole(settle(condition, region))) is None:
        return None
    if not found and not otherwise:
        raise Unproved("no case applies")
    return value if found else otherwise[0]


def weighted_sum(tree: Fold) -> Sum:
    """What a fold equals when it is taken at least once."""
    distance = tree.high - Sym(tree.index)
    extra = whole(tree.times - 1)
    weight = call("binomial", distance + tree.times - 1, distance if extra is None else extra)
    return Sum(weight * tree.body, tree.index, tree.low, tree.high)


@memo
def _if_linear(tree: Node) -> Node | None:
    if (form := evident_form(tree)) is not None:
        return form.tree()
    value = plain(tree)
    if value is None or not value.is_polynomial() or value.num.total_degree() > 1:
        return None
    form = linear(tree, Region(tree.free))
    return expanded(value) if form is None else form.tree()


def _product(tree: Mul, region: Region) -> Node:
    """A zero factor settles the product, whatever cases the others would need."""
    factors, obstacles = [], []
    for factor in tree.items:
        try:
            factors.append(settle(factor, region))
        except Unproved as obstacle:
            obstacles.append(obstacle)
    if ZERO in factors:
        return ZERO
    if obstacles:
        raise obstacles[0]
    result = multiply(factors)
    return _if_linear(result) or result


def _power(tree: Pow, region: Region) -> Node:
    if tree.base == ONE or tree.exponent == ZERO:
        return ONE
    if (exponent := whole(tree.exponent)) is not None:
        return _if_linear(tree) or tree.base**exponent
    if not tree.exponent.free:
        return tree
    tree = replace(tree, exponent=_without_binomials(tree.exponent))
    if isinstance(inner := tree.base, Pow) and inner.exponent.free:
        # The inner power is settled, so its base is not 0.
        exponents = plain(inner.exponent), plain(tree.exponent)
        if all(is_integer_valued(exponent, region) for exponent in exponents):
            return settle(Pow(inner.base, inner.exponent * tree.exponent), region)
    return piecewise.power(tree.base, tree.exponent, region) or tree


def _without_binomials(tree: Node) -> Node:
    """binomial(n, 2) as a polynomial, which an exponent must be."""
    tree = map_children(tree, _without_binomials)
    is_binomial = isinstance(tree, Call) and tree.name == "binomial"
    if is_binomial and (count := whole(tree.children[1])) is not None and 0 < count < 10:
        return multiply(tree.children[0] - step for step in range(count)) / factorial(count)
    return tree


def _call(tree: Call | Defined, region: Region) -> Node:
    if not tree.free:
        return expanded(evaluate(tree))
    if isinstance(tree, Defined):
        return tree if tree.definition.is_recursive else _early_term(tree)
    law = sequences.law_of(tree)
    if tree.name == "bernoulli" and tree.args[1:] == (ZERO,):
        return call("bernoulli", tree.args[0])
    if tree.name in analytic_laws.CIRCULAR:
        return analytic_laws.by_period(tree, region)
    if tree.name in piecewise.RULES:
        return piecewise.RULES[tree.name](tree, region)
    if tree.name in truth_rules.RULES:
        return truth_rules.RULES[tree.name](tree, region)
    if isinstance(law, Expansion):
        return law.tree(*tree.args)
    if isinstance(law, Triangular):
        return piecewise.triangle(tree, law, region)
    if (polynomial := _written_out(tree)) != tree:
        return polynomial
    if isinstance(law, Counted):
        count = linear(tree.args[0], region)
        return law.tree(*tree.args) if count is not None and decide(count - 1, region) else tree
    if isinstance(law, Cofactor):
        return piecewise.cofactor(tree, law, region)
    return piecewise.sequence(tree, law, region) if isinstance(law, Recurrent) else tree


def _early_term(tree: Defined) -> Node:
    """One of the first terms of a user's sequence, from its initial values."""
    index, first = whole(tree.args[0]), sequences.first_computed(tree)
    if index is None or index >= first + _MAX_EARLY_TERMS:
        return tree
    if index >= first:
        return sequences.from_earlier(tree)
    initial = dict(tree.definition.initial)
    values = dict(zip(tree.definition.parameters, tree.args, strict=True))
    return substitute(initial[index], values) if index in initial else tree


def _written_out(tree: Call) -> Node:
    """A member of a family of polynomials, such as P(3, x), written out."""
    kinds = [CATALOGUE[tree.name].signature.kind(place) for place in range(len(tree.args))]
    indices = [whole(a) for a, kind in zip(tree.args, kinds, strict=True) if kind is not Kind.ANY]
    if not indices or any(i is None or abs(i) > _MAX_WRITTEN_OUT_INDEX for i in indices):
        return tree
    stand_ins = {f"x{place}": a for place, a in enumerate(tree.args) if kinds[place] is Kind.ANY}
    arguments = (Sym(f"x{i}") if f"x{i}" in stand_ins else a for i, a in enumerate(tree.args))
    return substitute(expanded(evaluate(call(tree.name, *arguments))), stand_ins)


def _binder(tree: Binder, region: Region) -> Node:
    limits = (settle(child, region) for child in tree.children[1:])
    tree = ranges.with_fresh_index(tree.with_children((tree.body, *limits)), region)
    if isinstance(tree, Fold):
        return _fold(tree, region)
    length = tree.high - tree.low + 1
    if (count := whole(length)) is not None and count <= ranges.MAX_UNROLLED:
        if count > 1 and count * _written_terms(tree.body) > _MOST_NESTED_TERMS:
            raise Unproved("the nested ranges have too many terms to write out")
        terms = (ranges.term_at(tree, tree.low + step) for step in range(count))
        return settle(ranges.joined(tree, terms), region)
    if not _may_have_terms(length, region):
        return ranges.joined(tree, [])
    try:
        body = settle(tree.body, ranges.inside(tree, region))
    except NeedsCases as needed:
        if tree.index not in needed.split.names:
            raise
        return settle(ranges.cut(tree, needed.split, region), region)
    return body if body == ranges.joined(tree, []) else replace(tree, body=body)


def _written_terms(tree: Node) -> int:
    """Those of its longest nest of short ranges."""
    inner = max(map(_written_terms, tree.children), default=1)
    count = whole(tree.high - tree.low + 1) if isinstance(tree, Binder) else None
    return inner * count if count is not None and 0 < count <= ranges.MAX_UNROLLED else inner


def _may_have_terms(length: Node, region: Region) -> bool:
    """False if a range is empty throughout; True if it is nowhere reversed."""
    if (form := linear(length, region)) is not None:
        return not region.implies(-form) and decide(form, region)
    if is_nonnegative(length, region):
        return True
    raise Unproved("a range may be reversed")


def _fold(tree: Fold, region: Region) -> Node:
    if tree.times == ZERO:
        return settle(ranges.term_at(tree, tree.high), region)
    times, length = linear(tree.times, region), tree.high - tree.low + 1
    if times is None:
        raise Unproved("the number of folds is not linear")
    if times.terms and whole(length) is None and _may_have_terms(length, region):
        return replace(tree, body=tidy(tree.body))
    is_summed = decide(times - 1, region)
    return settle(weighted_sum(tree) if is_summed else replace(tree, times=ZERO), region)
