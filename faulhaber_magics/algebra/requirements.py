"""What a tree requires in order to have a value.

Evaluating a tree with variables cancels things: k/k is 1, and 0 (n-3)! is 0. So the requirements
are read off the tree as it is written. Each is a quality that some expression must have, with the
ranges and the cases in which that part of the tree is reached. Nothing is decided here: the prover
shows that they are met, the sums look among them for poles, and provisos state what is left.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.taylor import dependent_atoms
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.algebra.user_recurrences import Recurrence
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import binding_none_of, fresh_name, substitute
from faulhaber_magics.syntax.tree import ZERO, Binder, Call, Node, Sym
from faulhaber_magics.syntax.truths import alternatives, is_cases
from faulhaber_magics.syntax.writer import equations

_LOWEST = {Kind.NATURAL: 0, Kind.POSITIVE: 1}


@dataclass(frozen=True)
class Range:
    index: str
    low: Node
    high: Node


@dataclass(frozen=True)
class Requirement:
    """`part` has a value only if `tree` has the quality."""

    part: Node
    tree: Node
    quality: Is
    when_negative: tuple[Node, ...] = ()
    """It applies only where all these are negative, as the exponent of a power must be."""
    ranges: tuple[Range, ...] = ()
    """Those of the sums and products around it, the outermost first. No index hides a name."""

    @property
    def free(self) -> frozenset[str]:
        """The variables on which it depends. If there is none, evaluating settles it."""
        ends = (end for each in self.ranges for end in (each.low, each.high))
        names = self.tree.free.union(*(tree.free for tree in (*self.when_negative, *ends)))
        return names.difference(each.index for each in self.ranges)


def requirements(tree: Node, taken: frozenset[str] = frozenset()) -> Iterator[Requirement]:
    """What a tree with its `let`s inlined requires, the inner first. No index is named as `taken`.

    Parts with no variable are left to the evaluator.
    """
    return _within(tree, taken | tree.free, ())


def own_requirements(part: Node) -> Iterator[Requirement]:
    """Those of the operation at the top of a tree, once its operands have values."""
    if isinstance(part, syntax.Div):
        yield Requirement(part, part.bottom, Is.NONZERO)
    elif isinstance(part, syntax.Pow):
        yield Requirement(part, part.base, Is.NONZERO, (part.exponent,))
    elif isinstance(part, Binder):
        yield from (Requirement(part, end, Is.WHOLE) for end in part.children[1:])
        yield from (Requirement(part, times, Is.NONNEGATIVE) for times in part.children[3:])
    elif isinstance(part, syntax.Defined):
        yield Requirement(part, part.args[0], Is.WHOLE)
    elif isinstance(part, Call):
        yield from _of_call(part)


def divisors(tree: Node) -> Iterator[tuple[Node, Node]]:
    """Each part outside inner sums that always divides, with what it divides by."""
    for each in requirements(tree):
        if each.quality is Is.NONZERO and not each.ranges and not each.when_negative:
            yield each.part, each.tree


def poles(tree: Node, index: Sym) -> Iterator[tuple[int, Node]]:
    """Each integer at which a divisor is 0 whatever the other variables are, and its part."""
    for part, divisor in divisors(tree):
        if index.name in divisor.free:
            value = Ratio.of(evaluate(_without_symbolic_exponents(divisor))).numerator
            for column in value.collect([a for a in value.used() if a != index]).values():
                value = value.gcd(column)
            if (polynomial := univariate(value, index)) is not None:
                yield from ((int(x), part) for x, _ in polynomial.roots() if x.q == 1)


def _within(
    tree: Node, taken: frozenset[str], recurrences: tuple[syntax.Definition, ...]
) -> Iterator[Requirement]:
    """`recurrences` are those whose rule the tree lies in."""
    if not tree.free:
        return
    if isinstance(tree, syntax.Series):  # Convergence is no quality of a tree.
        raise LimitError("an infinite series cannot stand here", tree.span)
    if isinstance(tree, Binder):
        yield from _of_terms(tree, taken, recurrences)
    if is_cases(tree):
        yield from _of_cases(tree, taken, recurrences)
        return
    is_binding = isinstance(tree, Call) and tree.bound is not None
    if is_binding:
        yield from _of_bound_argument(tree, taken, recurrences)
    for child in tree.children[is_binding or isinstance(tree, Binder) :]:
        yield from _within(child, taken, recurrences)
    yield from filter(None, map(_unless_idle, own_requirements(tree)))
    if isinstance(tree, syntax.Defined) and tree.definition not in recurrences:
        for step in _steps(tree):
            yield from _within(step, taken, (*recurrences, tree.definition))


def _of_terms(
    tree: Binder, taken: frozenset[str], recurrences: tuple[syntax.Definition, ...]
) -> Iterator[Requirement]:
    index = fresh_name(tree.index, taken)
    body = tree.body if index == tree.index else substitute(tree.body, {tree.index: Sym(index)})
    around = Range(index, tree.low, tree.high)
    times = tree.times if isinstance(tree, syntax.Fold) else syntax.ONE
    if times != ZERO:
        for each in _within(body, taken | {index}, recurrences):
            yield replace(each, ranges=(around, *each.ranges))
    if times.free or times == ZERO:  # With no fold it is the last term, even of an empty range.
        for each in _within(substitute(body, {index: tree.high}), taken, recurrences):
            case = (times - 1,) if times.free else ()
            yield replace(each, when_negative=(*each.when_negative, *case))


def _of_cases(
    tree: Call, taken: frozenset[str], recurrences: tuple[syntax.Definition, ...]
) -> Iterator[Requirement]:
    """A branch requires nothing where it is not taken."""
    value, condition, *otherwise = tree.args
    yield from _within(condition, taken, recurrences)
    yield from filter(None, map(_unless_idle, own_requirements(tree)))
    holds = condition if alternatives(condition) else syntax.call("is_unequal", condition, 0)
    for branch, is_taken in zip((value, *otherwise), (holds, 1 - holds), strict=False):
        if not is_taken.free and _number(is_taken) == 0:
            continue
        if not _may_have_value(branch):
            yield Requirement(branch, 1 - is_taken, Is.NONZERO)
            continue
        for each in _within(branch, taken, recurrences):
            case = (-is_taken,) if is_taken.free else ()
            yield replace(each, when_negative=(*each.when_negative, *case))


def _may_have_value(branch: Node) -> bool:
    """The evaluator has not looked into a branch, so it may hold 1/0."""
    try:
        evaluate(branch)
    except UndefinedError:
        return False
    return True


def _of_bound_argument(
    tree: Node, taken: frozenset[str], recurrences: tuple[syntax.Definition, ...]
) -> Iterator[Requirement]:
    """In coeff and degree the variable takes no value, so a divisor need only not be 0 for all."""
    tree = binding_none_of(taken, tree)
    assert isinstance(tree, Call)
    assert tree.bound is not None
    if tree.point is not None:
        yield from _within(substitute(tree.args[0], {tree.bound: tree.point}), taken, recurrences)
        return
    variable = Sym(tree.bound)
    for each in _within(tree.args[0], taken | {tree.bound}, recurrences):
        if tree.bound not in each.free:
            yield each
        elif each.quality is Is.NONZERO:
            divisor = Ratio.of(evaluate(each.tree)).numerator
            parts = divisor.coefficients(variable)
            may_vanish = bool(parts) and all(part.free for part in parts.values())
            if may_vanish and not dependent_atoms(divisor, variable):
                lowest = replace(each, tree=expanded(parts[min(parts)]))
                if tree.bound not in lowest.free:
                    yield lowest


def _of_call(part: Call) -> Iterator[Requirement]:
    entry = CATALOGUE[part.name]
    for place, argument in enumerate(part.args):
        kind = entry.signature.kind(place)
        if kind.is_integer:
            yield Requirement(part, argument, Is.WHOLE)
        if kind in _LOWEST:
            yield Requirement(part, argument - _LOWEST[kind], Is.NONNEGATIVE)
    for need in () if entry.domain is None else entry.domain(*part.args):
        case = () if need.when_negative is None else (need.when_negative,)
        both = (Is.NONNEGATIVE, Is.NONZERO) if need.quality is Is.POSITIVE else (need.quality,)
        yield from (Requirement(part, need.tree, quality, case) for quality in both)


def _unless_idle(requirement: Requirement) -> Requirement | None:
    """With the cases that are numbers worked out. None if numbers show that it cannot fail."""
    tree, cases = requirement.tree, requirement.when_negative
    if cases and cases[0].free:
        return requirement if tree.free or _number(tree) == 0 else None
    if not tree.free:
        return None
    if cases and (case := _number(cases[0])) is not None:
        return replace(requirement, when_negative=()) if case < 0 else None
    return requirement


def _number(tree: Node) -> fmpq | None:
    value = tree.value if isinstance(tree, syntax.Num) else evaluate(tree)
    return value if isinstance(value, fmpq) else None


def _steps(tree: syntax.Defined) -> Iterator[Node]:
    """What a term of a recurrence is worked out from, with a sum standing for a run of steps."""
    definition = tree.definition
    index, *parameters = definition.parameters
    given = dict(zip(parameters, tree.args[1:], strict=True))
    starts = [n for n, _ in definition.initial]
    yield from (substitute(value, given) for _, value in definition.initial)
    forwards = syntax.Sum(equations(definition)[0].sides[1], index, ZERO, ZERO)
    rule = substitute(forwards, given)
    yield rule.with_children((rule.children[0], syntax.node(max(starts) + 1), tree.args[0]))
    if order := Recurrence(definition).order:
        # Running backwards divides by the coefficient of the earliest term.
        with_it, without = (_with_earliest(definition.body, order, value) for value in (1, 0))
        rule = substitute(replace(forwards, body=1 / (with_it - without)), given)
        ends = tree.args[0] + order, syntax.node(min(starts) + order - 1)
        yield rule.with_children((rule.children[0], *ends))


def _with_earliest(body: Node, order: int, value: int) -> Node:
    if isinstance(body, syntax.Earlier):
        return syntax.node(value if body.lag == order else 0)
    return syntax.map_children(body, lambda child: _with_earliest(child, order, value))


def _without_symbolic_exponents(divisor: Node) -> Node:
    """k^m (k+1) is 0 where k (k+1) is, for every m but one."""
    if isinstance(divisor, syntax.Mul):
        return syntax.map_children(divisor, _without_symbolic_exponents)
    is_symbolic = isinstance(divisor, syntax.Pow) and divisor.exponent.free - divisor.base.free
    return divisor.children[0] if is_symbolic else divisor
