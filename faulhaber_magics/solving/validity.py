"""Where an answer holds."""

from __future__ import annotations

from dataclasses import replace

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.language.claims import Chain, Claim, Statement
from faulhaber_magics.language.tree import ZERO, Binder, Call, Defined, Div, Node, Num, Pow, walk
from faulhaber_magics.solving.solution import Solution


def with_provisos(
    solution: Solution, *, integers_too: bool, divisors: tuple[Node, ...] = ()
) -> Solution:
    """Add those of the question and of the answer. A proof has already covered the integers."""
    answer = solution.answer
    trees = [solution.question, *([answer.tree()] if isinstance(answer, Written) else [])]
    trees += (1 / divisor for divisor in divisors)
    if not any(_may_divide(part, solution.question.free) for t in trees for part in walk(t)):
        return solution
    from faulhaber_magics.checking.domain import domain_of
    from faulhaber_magics.checking.provisos import provisos_of

    domain = domain_of(Statement(Chain((solution.question, ZERO), ("=",)), solution.conditions))
    about = solution.question.free if integers_too else domain.indeterminates
    found = provisos_of(trees, about, domain.region)
    if integers_too and isinstance(total := solution.question, Binder):
        # The sum of k/n is 0 at n = 0, where it has no term, but its formula is not.
        unranged = provisos_of([replace(total, high=total.low)], domain.integers, domain.region)
        found += (proviso for proviso in unranged if not proviso.conditions)
    provisos = dict.fromkeys([*solution.provisos, *found])
    conditions = [_tightened(condition, provisos) for condition in solution.conditions]
    return replace(solution, conditions=tuple(conditions), provisos=tuple(provisos))


def strongest(conditions: tuple[Claim, ...]) -> tuple[Claim, ...]:
    """Without `n >= 0` where there is `n >= 1`."""
    limits = [limit for limit in map(_lower_limit, conditions) if limit is not None]

    def is_implied(condition: Claim) -> bool:
        own = _lower_limit(condition)
        return own is not None and any(x == own[0] and c.value > own[1].value for x, c in limits)

    return tuple(c for c in dict.fromkeys(conditions) if not is_implied(c))


def _may_divide(part: Node, names: frozenset[str]) -> bool:
    """A quick test, which spares most sums the loading of the prover's regions."""
    if isinstance(part, Div):
        return not part.bottom.free.isdisjoint(names)
    if isinstance(part, Pow):
        is_natural = isinstance(part.exponent, Num) and part.exponent.value >= 0
        return not is_natural and not part.base.free.isdisjoint(names)
    return isinstance(part, Defined) or (isinstance(part, Call) and not CATALOGUE[part.name].total)


def _lower_limit(condition: Claim) -> tuple[Node, Num] | None:
    if isinstance(condition, Chain) and condition.operators == (">=",):
        left, right = condition.sides
        return (left, right) if isinstance(right, Num) else None
    return None


def _tightened(condition: Claim, provisos: dict[Statement, None]) -> Claim:
    """`n >= 0` and `n != 0` become `n >= 1`."""
    while (limit := _lower_limit(condition)) and (
        edge := Statement(Chain(limit, ("!=",)))
    ) in provisos:
        del provisos[edge]
        condition = Chain((limit[0], Num(limit[1].value + 1)), (">=",))
    return condition
