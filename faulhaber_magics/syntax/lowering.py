"""A restricted sum or product as plain ones. Every engine, and so every proof, trusts this.

`Restricted` is no `Binder`, so nothing can take its limits for those of a plain range. `inline`
and the evaluator replace it by its `meaning`, which is built in three steps:

1. The range becomes runs: a new index between two limits, and the old index in terms of it.
2. Conditions that repeat with a known period cut a run into residue classes, and a bound at a
   known distance from a limit moves that limit. A power sum therefore stays a power sum.
3. Any other condition guards the term, which is worked out only where the condition holds.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple, Self

from faulhaber_magics.syntax import range_arithmetic as arithmetic
from faulhaber_magics.syntax.claims import Chain, Predicate
from faulhaber_magics.syntax.periods import all_of, classes_of, congruence_of, pattern_of
from faulhaber_magics.syntax.range_arithmetic import collected, integer, rounded_down, rounded_up
from faulhaber_magics.syntax.restricted import Condition, Either, Range, Shape, map_parts
from faulhaber_magics.syntax.spelling import is_real_letter
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute, under
from faulhaber_magics.syntax.tree import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Pow,
    Product,
    Series,
    Shorthand,
    Sum,
    Sym,
    call,
    map_children,
    multiply,
    node,
    node_class,
)
from faulhaber_magics.syntax.truths import CASES, truth

MINUS_INFINITY = Neg(INFINITY)

_MOST_COPIED = 5_000
"""Parts of a term, over all its classes. Nested sums would otherwise multiply their classes."""


@node_class
class Restricted(Shorthand):
    """Its children are the term, the expressions of the conditions, the values, and any folds."""

    kind: type[Sum | Product]
    body: Node
    range: Range
    times: Node | None = None
    """Partial sums are taken this often, over the terms that the range keeps."""

    @property
    def children(self) -> tuple[Node, ...]:
        folds = () if self.times is None else (self.times,)
        return (self.body, *self.range.tested, *self.range.values, *folds)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        rest = iter(children[1:])
        limits = self.range.changed(lambda _: next(rest), lambda _: next(rest))
        return replace(self, body=children[0], range=limits, times=next(rest, None))

    def _label(self) -> str:
        return f"{self.kind.__name__}{self.range.changed(lambda _: ZERO, lambda _: ZERO)}"

    @cached_property
    def free(self) -> frozenset[str]:
        outside = self.range.free | (self.times or ZERO).free
        return self.body.free.difference(self.range.indices) | outside

    def substituted(self, values: Mapping[str, Node]) -> Node:
        names = self.body.free.union(*(tree.free for tree in self.range.tested))
        inner, indices = under(names, self.range.indices, values)
        inside, outside = partial(substitute, values=inner), partial(substitute, values=values)
        limits = replace(self.range.changed(inside, outside), indices=indices)
        times = None if self.times is None else outside(self.times)
        return replace(self, body=inside(self.body), range=limits, times=times)

    @cached_property
    def meaning(self) -> Node:
        return _lowered(self)


def is_endless(limits: Range) -> bool:
    return INFINITY in limits.values or MINUS_INFINITY in limits.values


def over(kind: type[Sum | Product], body: Node, limits: Range) -> Node:
    if is_endless(limits):
        is_upward = limits.is_plain and limits.values[0] != MINUS_INFINITY
        if is_upward:
            return Series(kind, body, limits.indices[0], limits.values[0])
    elif limits.is_plain:
        return kind(body, limits.indices[0], *limits.values)
    return Restricted(kind, body, limits)


def plainly(tree: Node) -> Node:
    """With every shorthand written out, and the definitions outside them kept."""
    return inline(tree) if isinstance(tree, Shorthand) else map_children(tree, plainly)


def can_fold(tree: Restricted) -> bool:
    """Whether its terms come one after another, as the terms of one plain sum."""
    is_ordered = tree.range.shape in (Shape.INTERVAL, Shape.STEPPED, Shape.DOTTED)
    if not is_ordered or tree.kind is not Sum or is_endless(tree.range):
        return False
    runs = runs_of(tree)
    return len(runs) == 1 and not runs[0].conditions


def truth_of(condition: Condition) -> Node:
    """1 where it holds, and 0 elsewhere."""
    if not isinstance(condition, Either):
        return truth(condition)
    return call("max", *(multiply(map(truth_of, option)) for option in condition.options))


@dataclass(frozen=True)
class Run:
    """`index` takes the integers from `low` to `high` that meet the conditions."""

    index: str
    low: Node
    high: Node
    place: Node
    """The index of the range, in terms of this one."""
    conditions: tuple[Condition, ...] = ()

    def moved(self, place: Node, low: Node, high: Node) -> Run:
        """With its index replaced by `place`, in terms of a new index of the same name."""
        change = partial(substitute, values={self.index: place})
        conditions = tuple(map_parts(each, change) for each in self.conditions)
        return Run(self.index, low, high, collected(change(self.place)), conditions)


def run_of(limits: Range, taken: frozenset[str]) -> Run:
    """For any range with one index but a list. Its index is none of those `taken`."""
    (old,) = limits.indices
    index = Sym(fresh_name(old, taken | limits.free))
    rename = partial(substitute, values={old: index})
    conditions = tuple(map_parts(each, rename) for each in limits.conditions)
    run = Run(index.name, ONE, ONE, index, conditions)
    if limits.shape is Shape.DIVISORS:
        return _over_divisors(run, limits.values[0])
    first, last = limits.values[:2]
    if limits.shape is Shape.INTERVAL:
        return replace(run, low=first, high=last)
    step = step_of(limits)
    steps = arithmetic.exact_quotient(last - first, step) or (last - first) / step
    if isinstance(step, Div) and step.top == ONE:
        steps = (last - first) * step.bottom
    if integer(step) and integer(first):  # Then the upper limit counts the terms.
        return run.moved(first + step * (index - 1), ONE, rounded_down(steps + 1))
    return run.moved(first + step * index, ZERO, rounded_down(steps))


def step_of(limits: Range) -> Node:
    first, _, third = limits.values
    return third if limits.shape is Shape.STEPPED else collected(third - first)


def _lowered(tree: Restricted) -> Node:
    limits, unit = tree.range, ONE if tree.kind is Product else ZERO
    if limits.shape is Shape.COMPOSITIONS:
        return _over_compositions(tree)
    if is_endless(limits):
        return _joined(tree, [_series(tree, run) for run in _endless_runs(tree)])
    index = limits.indices[0]
    if limits.shape is Shape.LISTED:
        term = _guarded(tree.body, limits.conditions, unit)
        return _joined(tree, [substitute(term, {index: member}) for member in limits.values])
    body = tree.body
    if limits.shape in (Shape.STEPPED, Shape.DOTTED) and (step := step_of(limits)).free:
        body = Mul((body, Div(step, step)))  # A step of 0 has no sum.
    if (power_sum := _of_divisor_powers(tree)) is not None:
        return power_sum
    runs = runs_of(tree)
    if runs[1:] and _is_larger(body, _MOST_COPIED // len(runs)):
        runs = [_rounded(run_of(limits, tree.free))]
    if tree.times is not None and (len(runs) != 1 or runs[0].conditions):
        return Div(ZERO, ZERO)  # The reader refuses this, but a repair may lead to it.
    parts: list[Node] = []
    for run in runs:
        term = _guarded(substitute(body, {index: run.place}), run.conditions, unit)
        ends = run.index, run.low, run.high
        parts.append(
            tree.kind(term, *ends, span=tree.span)
            if tree.times is None
            else Fold(term, *ends, tree.times, span=tree.span)
        )
    return _joined(tree, parts)


def _endless_runs(tree: Restricted) -> list[Run]:
    """Each starts at `low` and has no end. A range with two open ends is two that must converge."""
    limits = tree.range
    (first, last), k = limits.values[:2], Sym(fresh_name(limits.indices[0], tree.free))
    rename = partial(substitute, values={limits.indices[0]: k})
    run = Run(k.name, first, last, k, tuple(map_parts(each, rename) for each in limits.conditions))
    if limits.shape is not Shape.INTERVAL:
        return [run.moved(first + step_of(limits) * k, ZERO, INFINITY)]
    if first != MINUS_INFINITY:
        return [run]
    if last == INFINITY:
        return [replace(run, low=ZERO), run.moved(-k, ONE, INFINITY)]
    return [run.moved(-k, collected(-last), INFINITY)]


def _series(tree: Restricted, run: Run) -> Series:
    """The terms keep their order, so a run is narrowed only if it stays in one piece."""
    far = Sym(fresh_name("n", {run.index, *tree.free}))
    narrowed = list(_narrowed(replace(run, high=far)))
    if len(narrowed) == 1 and far.name in narrowed[0].high.free:
        run = narrowed[0]
    unit = ONE if tree.kind is Product else ZERO
    body = substitute(tree.body, {tree.range.indices[0]: run.place})
    term = _guarded(body, run.conditions, unit)
    return Series(tree.kind, term, run.index, run.low, span=tree.span)


def runs_of(tree: Restricted) -> list[Run]:
    """An error or a proof names the new index, so it has another name unless it is the old one."""
    runs = list(_narrowed(run_of(tree.range, tree.free)))
    if all(run.place == Sym(run.index) for run in runs):
        return runs
    return list(_narrowed(run_of(tree.range, tree.free.union(tree.range.indices))))


def _is_larger(tree: Node, size: int) -> bool:
    pending = [tree]
    for _ in range(size):
        if not pending:
            return False
        part = pending.pop()
        pending += [part.meaning] if isinstance(part, Shorthand) else part.children
    return True


def _of_divisor_powers(tree: Restricted) -> Node | None:
    """The sum of d^r over d | n defines divisor_sigma(n, r)."""
    limits, d = tree.range, Sym(tree.range.indices[0])
    if limits.shape is not Shape.DIVISORS or limits.conditions or tree.kind is not Sum:
        return None
    (n,), body = limits.values, tree.body
    if body == d:
        return Call("divisor_sigma", (n,), span=tree.span)
    r = body.exponent if isinstance(body, Pow) and body.base == d else ZERO if body == ONE else None
    if r is None or d.name in r.free or any(map(is_real_letter, r.free)):
        return None
    is_whole = arithmetic.has_whole_coefficients(r)
    return Call("divisor_sigma", (n, r), span=tree.span) if is_whole else None


def _joined(tree: Restricted, parts: list[Node]) -> Node:
    if len(parts) <= 1:
        return parts[0] if parts else ONE if tree.kind is Product else ZERO
    return (Mul if tree.kind is Product else Add)(tuple(parts))


def _guarded(term: Node, conditions: tuple[Condition, ...], otherwise: Node) -> Node:
    for condition in reversed(conditions):
        term = call(CASES, term, truth_of(condition), otherwise)
    return term


def _over_divisors(run: Run, n: Node) -> Run:
    return run.moved(call("divisor", n, Sym(run.index)), ONE, call("divisor_sigma", n, 0))


def _over_compositions(tree: Restricted) -> Node:
    """Each part runs up to what the others leave. One of weight 1 is that remainder itself."""
    names = list(tree.range.indices)
    (total,), taken = tree.range.values, {*tree.free, *tree.body.free, *names}
    if clashes := total.free.intersection(names):
        name = min(clashes)
        fresh = fresh_name(name, taken)
        rename = partial(substitute, values={name: Sym(fresh)})
        indices = tuple(fresh if each == name else each for each in names)
        limits = replace(tree.range.changed(rename, lambda value: value), indices=indices)
        return _over_compositions(replace(tree, body=rename(tree.body), range=limits))
    weights = dict(zip(names, tree.range.weights, strict=True))
    least, conditions = dict.fromkeys(names, 0), list[Condition]()
    for condition in tree.range.conditions:
        bounds = [(name, _bound(condition, name)) for name in names]
        lows = [(x, integer(b.limit)) for x, b in bounds if b is not None and b.is_lower]
        if lows and lows[0][1] is not None:
            least[lows[0][0]] = max(least[lows[0][0]], lows[0][1])
        else:
            conditions.append(condition)
    last = min(reversed(names), key=weights.__getitem__)
    names.remove(last)
    spare = total - sum(weights[name] * least[name] for name in least)
    rest, ranges = total, []
    for name in names:
        spare += weights[name] * least[name]
        high = spare if weights[name] == 1 else rounded_down(spare / weights[name])
        ranges.append(Range.between(name, node(least[name]), collected(high)))
        spare, rest = (each - weights[name] * Sym(name) for each in (spare, rest))
    solved = partial(substitute, values={last: collected(rest / weights[last])})
    whole: list[Condition] = []
    if weights[last] > 1:
        whole.append(Chain((node(weights[last]), collected(rest)), ("|",)))
    is_rounded = bool(conditions) or any(weights[name] > 1 for name in names)
    if is_rounded and not arithmetic.has_whole_coefficients(total):
        whole.append(Predicate("integer", total))  # No limit then shows that it is one.
    kept = (*whole, *(map_parts(each, solved) for each in conditions))
    ranges[-1] = replace(ranges[-1], conditions=kept)
    result = solved(tree.body)
    for limits in reversed(ranges):
        result = over(tree.kind, result, limits)
        result = result.meaning if isinstance(result, Restricted) else result
    return result


def _narrowed(run: Run) -> Iterator[Run]:
    """Runs that together hold the same places, with as few conditions as can be."""
    for condition in run.conditions:
        others = replace(run, conditions=tuple(c for c in run.conditions if c != condition))
        if (found := _within_bound(others, condition)) is not None:
            yield from _narrowed(found)
            return
    patterns = {each: pattern_of(each, run.index) for each in run.conditions}
    repeating = [pattern for pattern in patterns.values() if pattern is not None]
    if repeating and (classes := classes_of(all_of(repeating))) is not None:
        period, residues = classes
        others = replace(run, conditions=tuple(c for c in run.conditions if patterns[c] is None))
        yield from (_in_class(others, node(residue), period) for residue in residues)
        return
    for condition in run.conditions:
        others = replace(run, conditions=tuple(c for c in run.conditions if c != condition))
        if (found := _in_one_class(others, condition) or _dividing(others, condition)) is not None:
            yield from _narrowed(found)
            return
    yield _rounded(run) if run.conditions else run


def _rounded(run: Run) -> Run:
    """With conditions, as with remainder classes, the limits need not be integers."""
    low = rounded_up(run.low) if arithmetic.is_polynomial(run.low) else run.low
    high = rounded_down(run.high) if arithmetic.is_polynomial(run.high) else run.high
    return replace(run, low=low, high=high)


class _Bound(NamedTuple):
    limit: Node
    is_lower: bool


def _bound(condition: Condition, index: str) -> _Bound | None:
    """`k > 2` is the lower bound 3."""
    if not isinstance(condition, Chain) or condition.operators[0][0] not in "<>":
        return None
    if len(condition.sides) != 2 or Sym(index) not in condition.sides:
        return None
    (operator,), is_left = condition.operators, condition.sides[0] == Sym(index)
    other = condition.sides[is_left]
    if index in other.free or not arithmetic.is_polynomial(other):
        return None
    if is_lower := (operator[0] == ">") == is_left:
        return _Bound(rounded_up(other) if operator[1:] else rounded_down(other + 1), is_lower)
    return _Bound(rounded_down(other) if operator[1:] else rounded_up(other - 1), is_lower)


def _within_bound(run: Run, condition: Condition) -> Run | None:
    if (bound := _bound(condition, run.index)) is None:
        return None
    gap = integer(bound.limit - run.low if bound.is_lower else run.high - bound.limit)
    if gap is None or gap <= 0:
        return None if gap is None else run
    return replace(run, low=bound.limit) if bound.is_lower else replace(run, high=bound.limit)


def _dividing(run: Run, condition: Condition) -> Run | None:
    """The k in a numeric range that divide a number are found by factoring it."""
    k = Sym(run.index)
    if not isinstance(condition, Chain) or condition.operators != ("|",) or condition.sides[0] != k:
        return None
    n, low = integer(condition.sides[1]), integer(run.low)
    if n is None or low is None or min(n, low) < 1 or integer(run.high) is None:
        return None
    inside = Chain((run.low, k, run.high), ("<=", "<="))
    return _over_divisors(replace(run, conditions=(inside, *run.conditions)), node(n))


def _in_one_class(run: Run, condition: Condition) -> Run | None:
    """`k = n mod 2`, or a modulus too large to go through."""
    if (found := congruence_of(condition)) is None or found.is_denied:
        return None
    for residue in (Sym(run.index) - found.multiple, Sym(run.index) + found.multiple):
        if run.index not in (residue := collected(residue)).free:
            return _in_class(run, residue, found.modulus)
    return None


def _in_class(run: Run, residue: Node, modulus: int) -> Run:
    """k = 2j - 1 and not 2j + 1, so that from k = 1 the upper limit counts the terms."""
    if (known := integer(residue)) is not None:
        residue = node(-(-known % modulus))
    low, high = ((end - residue) / modulus for end in (run.low, run.high))
    j, low, high = Sym(run.index), rounded_up(low), rounded_down(high)
    if not residue.free:
        return run.moved(modulus * j + residue, low, high)
    # A congruence with a fraction has no value. Moved by the residue, the limits then have none.
    low, high = collected(low + residue), collected(high + residue)
    return run.moved(modulus * (j - residue) + residue, low, high)
