"""Where an answer holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from faulhaber_magics.algebra.answers import Expanded, Written
from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import Requirement, requirements
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.valueless_terms import empty_ranges
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate, Statement
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Binder, Node, Num, Pow, Sym, map_children, walk


def with_provisos(
    solution: Solution,
    *,
    integers_too: bool,
    divisors: tuple[Node, ...] = (),
    parts: Sequence[Solution] = (),
) -> Solution:
    """Add those of the question and of the answer. A proof has already covered the integers.

    `parts` are sums in the question, whose own conditions the solution has already.
    """
    question, answer = solution.question, solution.answer
    trees = [question, *([answer.tree()] if isinstance(answer, Written) else [])]
    trees += (1 / divisor for divisor in divisors)
    if isinstance(answer, Expanded) and any(isinstance(p, Binder) for p in walk(inline(question))):
        trees += poles_from_expanding(answer)
    found = (each for tree in trees for each in requirements(inline(tree)))
    emptied = list(empty_ranges(inline(question), answer.tree)) if integers_too else []
    if not emptied and all(_is_plainly_met(each, solution.conditions) for each in found):
        return solution
    from faulhaber_magics.domains.domain import domain_of
    from faulhaber_magics.domains.provisos import lost_provisos, provisos_of

    domain = domain_of(Statement(Chain((solution.question, ZERO), ("=",)), solution.conditions))
    about = solution.question.free if integers_too else domain.indeterminates
    stated = [*solution.provisos, *emptied, *provisos_of(trees, about, domain.region)]
    if integers_too:
        rest = _with_answers(inline(question), {part.question: part for part in parts})
        stated += lost_provisos(rest, answer.tree, domain.region)
    provisos = dict.fromkeys(proviso for proviso in stated if not _is_condition(proviso))
    added = (proviso.claim for proviso in stated if _is_condition(proviso))
    added = (claim for claim in added if not _is_whole_already(claim, solution.conditions))
    conditions = [_tightened(each, provisos) for each in strongest((*solution.conditions, *added))]
    return replace(solution, conditions=tuple(conditions), provisos=tuple(provisos))


def strongest(conditions: tuple[Claim, ...]) -> tuple[Claim, ...]:
    """Without `n >= 0` where there is `n >= 1`."""
    limits = [limit for limit in map(lower_limit, conditions) if limit is not None]

    def is_implied(condition: Claim) -> bool:
        own = lower_limit(condition)
        return own is not None and any(x == own[0] and c.value > own[1].value for x, c in limits)

    return tuple(c for c in dict.fromkeys(conditions) if not is_implied(c))


def poles_from_expanding(answer: Expanded) -> list[Node]:
    """Expanding writes b^(5-n) as b^5/b^n, which has no value at b = 0 although a sum has one."""
    if not isinstance(answer.value, Ratio) or answer.value.is_polynomial():
        return []
    below = answer.value.denominator
    powers = {atom: atom.base for atom in answer.value.used() if isinstance(atom, Pow)}
    bases = []
    for base in dict.fromkeys(each for each in powers.values() if each.free):
        rest = below.substitute({atom: 0 for atom, own in powers.items() if own == base})
        if rest.is_zero() or rest.gcd(Ratio.of(evaluate(base)).numerator).free:
            bases.append(base)
    # Over a single term, the powers are written together again.
    return [answer.tree()] if bases and len(below.num) == 1 else [1 / base for base in bases]


def _with_answers(tree: Node, parts: dict[Node, Solution]) -> Node:
    if isinstance(tree, Binder):
        return parts[tree].answer.tree() if tree in parts else tree
    return map_children(tree, lambda child: _with_answers(child, parts))


def _is_plainly_met(each: Requirement, conditions: tuple[Claim, ...]) -> bool:
    """A quick test, which spares most sums the loading of the prover's regions."""
    if each.quality is Is.WHOLE:
        return isinstance(each.tree, Sym)
    is_stated = Chain((each.tree, ZERO), (">=",)) in conditions
    return not each.free or (each.quality is Is.NONNEGATIVE and is_stated)


def _is_whole_already(claim: Claim, conditions: tuple[Claim, ...]) -> bool:
    """Whether a condition says that the same value is an integer, however it is written."""

    def whole_value(each: Claim) -> object:
        if isinstance(each, Predicate) and each.name == "integer":
            return Ratio.of(evaluate(each.argument))
        return None

    value = whole_value(claim)
    return value is not None and value in [v for v in map(whole_value, conditions) if v is not None]


def _is_condition(proviso: Statement) -> bool:
    claim = proviso.claim
    return not proviso.conditions and not (isinstance(claim, Chain) and claim.operators == ("!=",))


def lower_limit(condition: Claim) -> tuple[Node, Num] | None:
    if isinstance(condition, Chain) and condition.operators == (">=",):
        left, right = condition.sides
        return (left, right) if isinstance(right, Num) else None
    return None


def _tightened(condition: Claim, provisos: dict[Statement, None]) -> Claim:
    """`n >= 0` and `n != 0` become `n >= 1`."""
    while (limit := lower_limit(condition)) and (
        edge := Statement(Chain(limit, ("!=",)))
    ) in provisos:
        del provisos[edge]
        condition = Chain((limit[0], Num(limit[1].value + 1)), (">=",))
    return condition
