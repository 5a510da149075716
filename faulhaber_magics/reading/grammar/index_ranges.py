"""From the clauses of one sum to its ranges, each with the conditions on its index."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.grammar.clauses import (
    Clause,
    Start,
    dotted,
    listed_without_braces,
    stepped,
)
from faulhaber_magics.reading.index_algebra import constant, is_decreasing, tidy, whole_number
from faulhaber_magics.reading.input_limits import MAX_NESTING
from faulhaber_magics.reading.natural_limits import limits_of
from faulhaber_magics.syntax.claims import Chain, Operator, Predicate
from faulhaber_magics.syntax.lowering import MINUS_INFINITY
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.range_arithmetic import rounded_down, rounded_up
from faulhaber_magics.syntax.restricted import Condition, Either, Range, Shape, parts_of
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Call,
    Defined,
    Mul,
    Node,
    Num,
    Sym,
    call,
    map_children,
    node,
)

Nest = list[Range]
"""The ranges of one clause, the outermost first."""

_TURNED: dict[str, Operator] = {">": "<", ">=": "<="}
_PARTS_FROM_ZERO = "the parts of a composition start at 0; give ranges"
_PLACES_TRIED = range(20, 24)
"""Far enough out that a power such as 2^(n-2) is whole."""


class NoLimitsError(FaulhaberError):
    """The clauses leave an index without an end."""


def bound(body: Node, index: str) -> Node:
    """An index hides a defined constant of its name, though it is read after the body."""
    if isinstance(body, Defined) and body.definition.name == index and not body.args:
        return Sym(index, span=body.span)
    return map_children(body, lambda child: bound(child, index))


def ranges_of(
    clauses: Sequence[Clause],
    body: Node,
    above: Node | None = None,
    *,
    inner_first: bool = False,
    has_support: bool = False,
) -> list[Range]:
    """The outermost first. `above` is the limit that stands over the sign.

    With `has_support`, a missing limit may be taken from where the terms are 0.
    """
    nests: dict[int, Nest] = {}
    for place, clause in enumerate(clauses):
        if isinstance(clause.content, Range):
            nests[place] = [clause.content]
        elif isinstance(clause.content, Start):
            nests[place] = [_ended(clause.content, above, clause.span)]
    from_zero: Nest = []
    has_start = any(isinstance(clause.content, Start) for clause in clauses)
    for read in (_between, _distinct_pair, _compositions, _simplex, _factorisations, _divisors):
        for place, clause in enumerate(clauses):
            known = {name for nest in nests.values() for each in nest for name in each.indices}
            if place in nests or not isinstance(chain := clause.content, Chain):
                continue
            if chain.modulus is None and (nest := read(chain, known, body, clause.span)):
                nests[place] = nest
                from_zero += nest if read is _simplex else []
    rest = [clause for place, clause in enumerate(clauses) if place not in nests]
    if nests and above is not None and not has_start:
        raise FaulhaberError(
            "this range has its ends already, and takes no limit above", above.span
        )
    ranges = [each for place in sorted(nests, reverse=inner_first) for each in nests[place]]
    if not ranges:
        index = _open_index(rest, body)
        only, rest = _open_range(index, rest, body if has_support else ONE, above)
        ranges = [only]
    for clause in rest:
        _refuse_negative_parts(clause, from_zero)
        _attach(clause, ranges)
    return ranges


def _ended(start: Start, above: Node | None, span: Span) -> Range:
    if above is None and start.goes_on and len(start.terms) > 1:
        above = MINUS_INFINITY if is_decreasing(start.terms[1] - start.terms[0]) else INFINITY
    if above is None and len(start.terms) > 1:
        return listed_without_braces(start, span)
    if above is None:
        raise NoLimitsError(f"{start.index} needs an upper limit, as in {start.index}=1..n", span)
    if len(start.terms) > 1:
        return dotted(start.index, start.terms, above, span)
    return stepped(start.index, start.terms[0], above, start.step)


def _name(tree: Node) -> str | None:
    if isinstance(tree, Defined) and not tree.args:
        return tree.definition.name
    return tree.name if isinstance(tree, Sym) else None


def _weighted(tree: Node) -> tuple[str, int] | None:
    """`k` or `2k`."""
    weight, rest = 1, tree
    if isinstance(tree, Mul) and len(tree.items) == 2 and isinstance(tree.items[0], Num):
        weight, rest = whole_number(tree.items[0]) or 0, tree.items[1]
    return (name, weight) if (name := _name(rest)) and weight > 0 else None


def _ascending(chain: Chain) -> Chain:
    if set(chain.operators) <= _TURNED.keys():
        return Chain(chain.sides[::-1], tuple(_TURNED[each] for each in chain.operators[::-1]))
    return chain


def _between(chain: Chain, known: set[str], body: Node, span: Span) -> Nest:
    """`0 <= k < n`, `0 <= 2k <= n`, `1 <= i < j <= n`."""
    chain = _ascending(chain)
    first, *middle, last = chain.sides
    parts = [part for side in middle if (part := _weighted(side)) and part[0] not in known]
    if not set(chain.operators) <= {"<", "<="} or len(parts) < len(middle):
        return []
    high = _greatest_below(last, chain.operators[-1])
    nest = []
    for (index, weight), operator in zip(parts, chain.operators, strict=False):
        low = _least_above(first, operator)
        ends = (low, high) if weight == 1 else _divided(low, high, weight)
        nest.append(Range.between(index, *ends))
        first = weight * Sym(index)
    return nest


def _least_above(end: Node, operator: Operator) -> Node:
    if _may_be_fraction(end):
        return rounded_down(end + 1) if operator == "<" else rounded_up(end)
    return tidy(end + 1) if operator == "<" else end


def _greatest_below(end: Node, operator: Operator) -> Node:
    if _may_be_fraction(end):
        return rounded_up(end - 1) if operator == "<" else rounded_down(end)
    return tidy(end - 1) if operator == "<" else end


def _may_be_fraction(end: Node) -> bool:
    """As n/2 and sqrt(n) may, but not n(n+1)/2. A bound that this misses is left undefined."""
    if isinstance(end, Call):
        return end.name == "sqrt"
    names = sorted(end.free)
    for start, gap in product(_PLACES_TRIED, (0, 1)):
        point = {name: node(start + gap * place) for place, name in enumerate(names)}
        if (value := constant(substitute(end, point))) is not None and value.q != 1:
            return True
    return False


def _distinct_pair(chain: Chain, known: set[str], body: Node, span: Span) -> Nest:
    """`1 <= i != j <= n`."""
    if len(chain.operators) != 3 or chain.operators[1] != "!=":
        return []
    low, first, second, high = chain.sides
    outer, inner = (
        _between(Chain((low, index, high), chain.operators[::2]), known, body, span)
        for index in (first, second)
    )
    if not outer or not inner or first == second:
        return []
    return [*outer, replace(inner[0], conditions=(Chain((second, first), ("!=",)),))]


def _divided(low: Node, high: Node, weight: int) -> tuple[Node, Node]:
    start = constant(low / weight)
    first = call("ceil", low / weight) if start is None else node(start.ceil())
    return first, call("floor", high / weight)


def _compositions(chain: Chain, known: set[str], body: Node, span: Span) -> Nest:
    if chain.operators != ("=",) or not (parts := _parts(chain.sides[0], known, span)):
        return []
    total = (chain.sides[1],)
    return [Range(Shape.COMPOSITIONS, tuple(parts), total, weights=tuple(parts.values()))]


def _simplex(chain: Chain, known: set[str], body: Node, span: Span) -> Nest:
    """`i + j <= n`: each part runs up to what those before it leave."""
    chain = _ascending(chain)
    if chain.operators not in (("<",), ("<=",)) or chain.sides[0].free & chain.sides[1].free:
        return []
    nest, spare = [], _greatest_below(chain.sides[1], chain.operators[0])
    for name, weight in _parts(chain.sides[0], known, span).items():
        nest.append(Range.between(name, ZERO, _greatest_below(spare / weight, "<=")))
        spare = spare - weight * Sym(name)
    return nest


def _parts(left: Node, known: set[str], span: Span) -> dict[str, int]:
    """The new indices of `i + 2j`, with their weights."""
    if not isinstance(left, Add):
        return {}
    parts = dict(filter(None, map(_weighted, left.items)))
    if len(parts) < len(left.items) or not known.isdisjoint(parts):
        return {}
    if len(parts) > MAX_NESTING:
        raise FaulhaberError(f"a composition has at most {MAX_NESTING} parts", span)
    note(span, "each part of ", left, " runs over the integers from 0", minor=True)
    return parts


def _refuse_negative_parts(clause: Clause, from_zero: Nest) -> None:
    names = {name for each in from_zero for name in each.indices}
    claim = clause.content
    is_about_part = isinstance(claim, Chain) and not names.isdisjoint(map(_name, claim.sides))
    if is_about_part and _reaches_below_zero(claim):
        raise FaulhaberError(_PARTS_FROM_ZERO, clause.span)


def _reaches_below_zero(claim: object) -> bool:
    if not isinstance(claim, Chain):
        return False
    chain = _ascending(claim)
    least = constant(chain.sides[0]) if chain.operators[0][0] == "<" else None
    return least is not None and least < -(chain.operators[0] == "<")


def _factorisations(chain: Chain, known: set[str], body: Node, span: Span) -> Nest:
    """`a b = n`: each factor divides what is left, and the last is the rest."""
    if chain.operators != ("=",) or not isinstance(left := chain.sides[0], Mul):
        return []
    factors, rest = list(dict.fromkeys(filter(None, map(_name, left.items)))), chain.sides[1]
    if len(factors) < len(left.items) or not (known | rest.free).isdisjoint(factors):
        return []
    nest = []
    for name in factors[:-1]:
        nest.append(Range(Shape.DIVISORS, (name,), (rest,)))
        rest = rest / Sym(name)
    return [*nest, Range(Shape.LISTED, (factors[-1],), (rest,))]


def _divisors(chain: Chain, known: set[str], body: Node, span: Span) -> Nest:
    name = _name(chain.sides[0])
    if chain.operators != ("|",) or name is None or name in known:
        return []
    if known & chain.sides[1].free:
        if name in body.free:
            advice = " is read as a condition; for divisors, give them a sum of their own"
            note(span, Sym(name), " is no index, so that it divides ", chain.sides[1], advice)
        return []
    return [Range(Shape.DIVISORS, (name,), chain.sides[1:])]


def _open_range(
    index: str, clauses: list[Clause], body: Node, above: Node | None
) -> tuple[Range, list[Clause]]:
    """`\\sum_k`, `\\sum_{k even}`, `\\sum_{p <= n, p prime}`; and the clauses that are left."""
    low, high, rest = None, above, []
    for clause in clauses:
        content = clause.content
        if content in (index, Predicate("integer", Sym(index))):
            continue
        chain = _ascending(content) if isinstance(content, Chain) else None
        is_bound = chain is not None and chain.operators in (("<",), ("<=",))
        if chain and is_bound and low is None and _name(chain.sides[1]) == index:
            low = _least_above(chain.sides[0], chain.operators[0])
        elif chain and is_bound and high is None and _name(chain.sides[0]) == index:
            high = _greatest_below(chain.sides[1], chain.operators[0])
        else:
            rest.append(clause)
    kinds = {c.content.name for c in rest if isinstance(c.content, Predicate) and _is_of(c, index)}
    if low is None and "prime" in kinds:
        low = node(2)
    if (low is None or high is None) and (ends := limits_of(bound(body, index), index, low)):
        low, high = ends[0], high or ends[1]
    if low is None and high is not None and "odd" in kinds:
        low = ONE
        note(clauses[0].span, Sym(index), " has no lower limit, and is taken to start at 1")
    if low is None and high is None and above is None and _is_over_integers(clauses, index):
        low = MINUS_INFINITY
    if low is None and high is None and "natural" in kinds:
        low = ZERO
        note(clauses[0].span, "the natural numbers are taken to start at 0")
        rest = [each for each in rest if each.content != Predicate("natural", Sym(index))]
    if low is not None and high is None:
        high = INFINITY
    if low is None or high is None or (above is not None and not rest):
        message = f"{index} needs two limits, as in {index}=1..n"
        raise NoLimitsError(message, clauses[0].span)
    return Range.between(index, low, high), rest


def _is_over_integers(clauses: list[Clause], index: str) -> bool:
    return any(clause.content == Predicate("integer", Sym(index)) for clause in clauses)


def _is_of(clause: Clause, index: str) -> bool:
    return isinstance(clause.content, Predicate) and _name(clause.content.argument) == index


def _open_index(clauses: list[Clause], body: Node) -> str:
    """The first name that stands alone, is described, or starts a relation."""
    found = [clause.content for clause in clauses if isinstance(clause.content, str)]
    for clause in sorted(clauses, key=lambda each: not isinstance(each.content, Predicate)):
        if isinstance(clause.content, Predicate | Chain) and not found:
            found += _index_among([*parts_of(clause.content)], body, clause.span)
    if not found:
        raise NoLimitsError("there is no index; give a range, as in k=1..n", clauses[0].span)
    return found[0]


def _index_among(sides: Sequence[Node], body: Node, span: Span) -> list[str]:
    """In `k^2 <= n` and `n + 1 <= k` the name that stands alone may or may not be the index."""
    sides = [side for side in sides if side.free or _name(side)]
    alone = list(filter(None, map(_name, sides)))
    if not alone or _name(sides[0]):
        return alone
    used = body.free & sides[0].free.union(alone)
    if len(used) == 1:
        return list(used)
    if first := _weighted(sides[0]):
        return [first[0]]
    raise NoLimitsError("the index is not clear; give a range, as in k=1..n", span)


def _attach(clause: Clause, ranges: list[Range]) -> None:
    """A condition goes to the innermost range whose index it holds."""
    condition = clause.content
    if isinstance(condition, str):
        if any(condition in each.indices for each in ranges):
            return
        raise NoLimitsError(f"{condition} needs limits, as in {condition}=1..n", clause.span)
    assert not isinstance(condition, Range | Start)
    for place in reversed(range(len(ranges))):
        limits = replace(ranges[place], conditions=(condition,))
        for index in limits.indices:
            limits = limits.changed(partial(bound, index=index), lambda value: value)
        if any(not tree.free.isdisjoint(limits.indices) for tree in limits.tested):
            _check(limits, clause.span)
            if not _is_idle(limits):
                conditions = (*ranges[place].conditions, *limits.conditions)
                ranges[place] = replace(limits, conditions=conditions)
            return
    example = f"; a range is written as {ranges[0].indices[0]}=1..n"
    raise FaulhaberError(f"this is no range, and no condition on an index{example}", clause.span)


def _is_idle(limits: Range) -> bool:
    """`k in Z`, of an index that takes integers anyway."""
    (condition,) = limits.conditions
    is_whole = isinstance(condition, Predicate) and condition.name == "integer"
    is_index = limits.tested[0] in [Sym(index) for index in limits.indices]
    return is_whole and is_index and limits.shape in (Shape.INTERVAL, Shape.COMPOSITIONS)


def _check(limits: Range, span: Span) -> None:
    for claim in _claims(limits.conditions):
        if not isinstance(claim, Chain | Predicate):
            raise FaulhaberError("iff cannot stand in a range", span)
        if isinstance(claim, Predicate) and claim.name == "real":
            raise FaulhaberError("an index cannot run over the real numbers", span)
        if limits.shape is Shape.COMPOSITIONS and _reaches_below_zero(claim):
            raise FaulhaberError(_PARTS_FROM_ZERO, span)


def _claims(conditions: Sequence[Condition]) -> Iterator[Condition]:
    for each in conditions:
        if isinstance(each, Either):
            yield from (claim for option in each.options for claim in _claims(option))
        else:
            yield each
