"""Showing that a tree has a value at every point of a region."""

from __future__ import annotations

from collections.abc import Callable

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Expansion
from faulhaber_magics.algebra.catalogue.facts import Is, Need
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import Requirement, own_requirements
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import NeedsCases, Threshold, Unproved
from faulhaber_magics.domains.polynomials import (
    linear,
    plain,
    whole,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.proof.kernel import analytic_laws, derivatives, piecewise, sequences
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.positivity import (
    decide,
    is_nonnegative,
    require_at_least_zero,
    require_nonzero,
)
from faulhaber_magics.proof.kernel.settle import branch_taken, settle
from faulhaber_magics.proof.kernel.values import is_integer, is_met
from faulhaber_magics.syntax.arbitrary import is_term
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import binding_none_of, fresh_name, substitute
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
    node,
    walk,
)
from faulhaber_magics.syntax.truths import is_cases

_DEEPEST_SPLIT = 100
"""A function that is unfolded one row at a time may ask for cases for ever."""
_WITNESSES = (1, 0, 2)


@memo
def require_defined(tree: Node, region: Region) -> None:
    """Raises `Unproved` unless the tree surely has a value everywhere. It splits cases itself."""
    spend(10)
    if region.is_empty():
        return
    if is_cases(tree):
        require_defined(tree.args[1], region)
        in_every_case(_require_branch, tree, region)
        return
    if _is_rounded_root(tree, region):
        return
    tree = binding_none_of(region.variables, tree)
    for child in tree.children[1:] if isinstance(tree, Binder) else tree.children:
        require_defined(child, region)
    if isinstance(tree, Div | Pow | Binder | Call | Defined):
        in_every_case(_require_top, tree, region)


def in_every_case(
    test: Callable[[Node, Region], None], tree: Node, region: Region, depth: int = 0
) -> None:
    """Run a test, and again on each case for as long as it asks for cases."""
    try:
        test(tree, region)
    except NeedsCases as needed:
        if depth >= _DEEPEST_SPLIT:
            raise Unproved("the cases do not end") from None
        for case in Goal(tree, region).cases(needed.split):
            if not case.region.is_empty():
                try:
                    in_every_case(test, case.expression, case.region, depth + 1)
                except Unproved as failure:
                    split = needed.split
                    failure.trouble = split.form if isinstance(split, Threshold) else None
                    raise


def is_rational_in(tree: Node, name: str) -> bool:
    """Whether the tree is a rational function of one variable once the others have values."""
    if name not in tree.free or isinstance(tree, Sym):
        return True
    if isinstance(tree, Add | Mul | Neg | Div):
        rational = list(tree.children)
    elif isinstance(tree, Pow):
        is_whole = bool(tree.exponent.free) or whole(tree.exponent) is not None
        rational = [tree.base] if is_whole else []
    elif isinstance(tree, Binder):
        rational = [tree.body]
    elif isinstance(law := sequences.law_of(tree), Expansion):
        return is_rational_in(law.tree(*tree.children), name)
    elif isinstance(tree, Call) and CATALOGUE[tree.name].is_rational_function:
        kind = CATALOGUE[tree.name].signature.kind
        rational = [a for place, a in enumerate(tree.args) if kind(place) is Kind.ANY]
    else:
        return False
    others = list(tree.children)
    for child in rational:
        others.remove(child)
    if isinstance(tree, Binder) and tree.index == name:
        rational = []
    return all(name not in o.free for o in others) and all(
        is_rational_in(c, name) for c in rational
    )


def require_never_zero(tree: Node, region: Region) -> None:
    """For a tree that is defined. It asks for cases, so run it through `in_every_case`."""
    settled = settle(tree, region)
    if is_term(settled) and isinstance(settled.args[0], Sym):
        return  # Like an indeterminate it is not 0, and a proviso says so.
    if isinstance(settled, Call) and (rest := analytic_laws.never_zero_unless(settled, region)):
        require_never_zero(rest, region)
        return
    try:
        require_nonzero(settled, region)
    except NeedsCases:
        raise
    except Unproved:
        if isinstance(settled, Mul | Neg):
            for factor in settled.children:
                require_never_zero(factor, region)
        elif isinstance(settled, Div | Pow):
            require_never_zero(settled.children[0], region)
        elif not (_is_nonzero_when_simplified(settled, region) or _has_witness(settled, region)):
            raise


def _is_nonzero_when_simplified(tree: Node, region: Region) -> bool:
    """Whether its normal form shows that a sum is not 0, as for rf(x, n + 1)/rf(x, n) - 1."""
    if not isinstance(tree, Add):
        return False
    simplified = normal_form(tree, region)
    for root in simplified.used():
        if isinstance(root, Call) and root.name == "sqrt" and not root.free:
            # It is not 0 where a multiple of it is not, and its conjugate clears the root.
            conjugate = simplified.numerator.substitute({root: -Ratio.atom(root)})
            simplified = normal_form(expanded(simplified.numerator * conjugate), region)
    if any(not isinstance(atom, Sym) for atom in simplified.used()):
        return False
    try:
        require_nonzero(expanded(simplified), region)
    except Unproved:
        return False
    return True


def _has_witness(tree: Node, region: Region) -> bool:
    """A rational function is not zero if it is not zero at some value of an indeterminate."""
    name = min(tree.free - region.variables, default=None)
    if name is None or not is_rational_in(tree, name):
        return False
    for value in _WITNESSES:
        special = substitute(tree, {name: node(value)})
        try:
            require_defined(special, region)
            in_every_case(require_never_zero, special, region)
        except (Unproved, FaulhaberError):
            continue
        return True
    return False


def _is_rounded_root(tree: Node, region: Region) -> bool:
    """As floor(n^(1/3)) is for n >= 0. The floor keeps the root from the laws of powers."""
    if not (isinstance(tree, Call) and tree.name in ("floor", "ceil")):
        return False
    root = tree.args[0]
    if not (isinstance(root, Pow) and root.base.free and not root.exponent.free):
        return False
    exponent = plain(root.exponent)
    if exponent is None or not (exponent.constant() or 0) > 0:
        return False
    require_defined(root.base, region)
    return is_nonnegative(root.base, region)


def _require_branch(tree: Node, region: Region) -> None:
    """The branch that is taken, or all of them if the condition stays open."""
    assert is_cases(tree)
    if (branch := branch_taken(tree, region)) is not None:
        require_defined(branch, region)
        return
    for part in tree.args:
        require_defined(part, region)
    _require_top(tree, region)


def _require_top(tree: Node, region: Region) -> None:
    """The operation at the top of the tree, whose operands are known to be defined."""
    if not tree.free:
        if isinstance(tree, Call) and _has_known_value(tree, region):
            return
        if isinstance(tree, Defined) or (isinstance(tree, Pow) and whole(tree.exponent) is None):
            evaluate(tree)
            return
    if isinstance(tree, Pow):
        _require_integer(tree.exponent, region)  # The laws of powers fail for roots.
    if not (isinstance(tree, Call) and tree.name == "hyper"):
        for requirement in own_requirements(tree):
            _require_met(requirement, region)
    if isinstance(tree, Binder):
        _require_terms(tree, region)
    elif isinstance(tree, Call):
        _require_call(tree, region)
    elif isinstance(tree, Defined):
        _require_recurrence(tree, region)


def _require_integer(tree: Node, region: Region) -> None:
    if not is_integer(settle(tree, region), region):
        raise Unproved("a quantity may not be an integer")


def _require_met(requirement: Requirement, region: Region) -> None:
    cases = [settle(case, region) for case in requirement.when_negative]
    if any(is_nonnegative(case, region) for case in cases):
        return
    try:
        _require_quality(requirement.tree, requirement.quality, region)
    except Unproved:
        forms = (linear(case, region) for case in cases)
        if not any(form is not None and decide(form, region) for form in forms):
            raise


def _require_quality(tree: Node, quality: Is, region: Region) -> None:
    if quality is Is.NONZERO:
        require_never_zero(tree, region)
    elif quality is Is.WHOLE:
        _require_integer(tree, region)
    elif not is_met(Need(tree, quality), region):
        settled = settle(tree, region)
        if not is_met(Need(settled, quality), region):
            form = linear(settled, region) if quality is Is.NONNEGATIVE else None
            raise Unproved(f"a quantity may not be {quality.value}", form)


def _require_terms(tree: Binder, region: Region) -> None:
    low, high = (settle(limit, region) for limit in (tree.low, tree.high))
    if isinstance(tree, Fold):
        times = linear(settle(tree.times, region), region)
        at_zero = region if times is None else region.where(-times)
        require_defined(ranges.term_at(tree, high), at_zero)
        region = region if times is None else region.where(times - 1)
    settled = ranges.with_fresh_index(
        tree.with_children((tree.body, low, high, *tree.children[3:])), region
    )
    require_defined(settled.body, ranges.inside(settled, region))


def _require_call(tree: Call, region: Region) -> None:
    entry = CATALOGUE[tree.name]
    if isinstance(entry.law, Expansion):
        require_defined(entry.law.tree(*tree.args), region)
    elif tree.name == "diff" and (tree.args[3:] or not tree.free.isdisjoint(region.variables)):
        require_defined(derivatives.written_out(tree, region), region)
    elif tree.name == "hyper":
        arguments = map_children(tree, lambda child: settle(child, region))
        assert isinstance(arguments, Call)
        require_defined(piecewise.RULES["hyper"](arguments, region), region)
    elif tree.name == "sqrt":
        if not tree.free.isdisjoint(region.variables) and not is_nonnegative(tree.args[0], region):
            raise Unproved("a square root may not be real")
    elif entry.domain is None and not _has_known_value(tree, region):
        raise Unproved(f"the domain of {tree.name} is not known")


def _has_known_value(tree: Call, region: Region) -> bool:
    """The evaluator works it out. A call that it leaves as it stands may have no value."""
    if not tree.free.isdisjoint(region.variables):
        return False
    try:
        parts = walk(expanded(evaluate(tree)))
    except LimitError:
        return False
    return not any(isinstance(part, Call) and part.name == tree.name for part in parts)


def _require_recurrence(tree: Defined, region: Region) -> None:
    definition = tree.definition
    if definition.is_recursive:
        raise Unproved("a recurrence has no fixed order")
    settled, first = settle(tree.args[0], region), min(start for start, _ in definition.initial)
    if (index := linear(settled, region)) is not None:
        require_at_least_zero(index - first, region)
    elif not (is_integer(settled, region) and is_nonnegative(settled - first, region)):
        raise Unproved("an index may lie before the first term")
    if len(definition.initial) < sequences.order(tree):
        raise Unproved("a recurrence lacks initial values")
    step = fresh_name("j", region.variables | tree.free)
    general = sequences.at_index(tree, Sym(step))
    assert isinstance(general, Defined)
    arguments = dict(zip(definition.parameters[1:], tree.args[1:], strict=True))
    for _, value in definition.initial:
        require_defined(substitute(value, arguments), region)
    place = Linear.variable(step)
    steps = region.with_variable(step).where(place - sequences.first_computed(tree))
    steps = steps if index is None else steps.where(index - place)
    require_defined(_without_earlier(sequences.recurrence_body(general)), steps)


def _without_earlier(tree: Node) -> Node:
    """Earlier terms are known to have values, but not which: only ring operations may use them."""
    if isinstance(tree, Earlier):
        return node(1)
    if isinstance(tree, Add | Mul | Neg):
        return map_children(tree, _without_earlier)
    if isinstance(tree, Div) or (isinstance(tree, Pow) and (whole(tree.exponent) or 0) > 0):
        return tree.with_children(
            (_without_earlier(tree.children[0]), _no_earlier(tree.children[1]))
        )
    return _no_earlier(tree)


def _no_earlier(tree: Node) -> Node:
    if isinstance(tree, Earlier):
        raise Unproved("an earlier term stands where not every value is allowed")
    return map_children(tree, _no_earlier)
