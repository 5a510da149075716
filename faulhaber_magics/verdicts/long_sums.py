"""Sums in a statement that have too many terms to add, worked out through a proof.

The upper limit becomes a variable, in the summand too, and so does a high exponent or number of
folds. The formula engines propose a closed form for that general sum, the kernel must accept it,
and the evaluator puts the numbers back in. A sum for which this fails is left as it is, to be
added term by term.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from faulhaber_magics.algebra.closures import weight
from faulhaber_magics.algebra.evaluate import compiled, evaluate
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import DisagreementError
from faulhaber_magics.domains.polynomials import whole
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.expressions.closing import FEW_TERMS, has_sum
from faulhaber_magics.limits import current_limits
from faulhaber_magics.proof.lines import ProofLine
from faulhaber_magics.proof.prover import DEFAULT_UNITS, Proof, prove
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.solve import solve_sum
from faulhaber_magics.sums.summands import pieces_of
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name, inline
from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Pow,
    Shorthand,
    Sum,
    Sym,
    map_children,
    node,
    walk,
)
from faulhaber_magics.verdicts.effort import Effort
from faulhaber_magics.verdicts.judgement import Judgement

_HIGH = 100
"""Past this exponent or number of folds, a proof for all of them costs less than one for it."""
_UNITS_A_POWER_SUM = 60_000_000
"""Enough to multiply out a closed form of degree 2,000."""
_UNITS_TO_ADD, _UNITS_BEFORE_ADDING = 3_000_000, 400_000
"""A sum that costs more than the first to add is worth the second for each try at a proof."""

Numbers = dict[str, fmpq]


@dataclass(frozen=True)
class _Lemma:
    total: Node
    formula: Node
    numbers: Numbers
    proof: Proof

    def lines(self) -> Iterator[ProofLine]:
        values = (Chain((Sym(name), node(value)), ("=",)) for name, value in self.numbers.items())
        places = [part for value in values for part in (", ", value)][1:]
        equation = Chain((self.total, self.formula), ("=",))
        yield ProofLine(0, ("Use the closed form ", equation, " at ", *places, "."))
        yield from (replace(line, depth=line.depth + 1) for line in self.proof.lines())


@dataclass(frozen=True, kw_only=True)
class _ProofWithLemmas(Proof):
    lemmas: tuple[_Lemma, ...]
    rest: Proof | None
    """None if the sides were then compared at every point."""

    def lines(self) -> list[ProofLine]:
        compared = [ProofLine(0, ("The rest is worked out exactly, and the sides are compared.",))]
        rest = compared if self.rest is None else self.rest.lines()
        return [*(line for lemma in self.lemmas for line in lemma.lines()), *rest]


class LongSums:
    """Works out the long sums of one statement, and keeps the proofs."""

    def __init__(self, effort: Effort) -> None:
        self._lemmas: list[_Lemma] = []
        self._disagreements: list[DisagreementError] = []
        self._effort = effort
        self._values: dict[Node, Node] = {}

    def worked_out(self, tree: Node) -> Node:
        """The tree with a value for each long sum between two numbers."""
        if isinstance(tree, Shorthand):
            plain = inline(tree)
            worked = self.worked_out(plain)
            return tree if worked is plain else worked
        tree = map_children(tree, self.worked_out)
        if not isinstance(tree, Sum | Fold) or not _is_polynomial_in_its_variables(tree):
            return tree
        if tree not in self._values:
            self._values[tree] = tree
            with suppress(FaulhaberError):
                self._values[tree] = self._value(tree)
        return self._values[tree]

    def credited(self, judgement: Judgement) -> Judgement:
        """The judgement of the worked-out statement, with the proofs that it rests on."""
        reports = ((found.sentence,) for found in self._disagreements)
        judgement = replace(judgement, remarks=(*judgement.remarks, *reports))
        if judgement.verdict != "proved" or not self._lemmas:
            return judgement
        proofs = (*(lemma.proof for lemma in self._lemmas), judgement.proof)
        steps = tuple(step for proof in proofs if proof is not None for step in proof.steps)
        rest = judgement.proof or Proof(())
        joined = _ProofWithLemmas(
            steps, rest.arguments, rest.reals, lemmas=tuple(self._lemmas), rest=judgement.proof
        )
        return replace(judgement, proof=joined)

    def _value(self, tree: Sum | Fold) -> Node:
        problem = Problem.of(tree)
        if problem.count is None or problem.count <= FEW_TERMS or not problem.folds:
            return tree
        is_power_sum = pieces_of(problem) is not None
        can_add = not is_power_sum and problem.count <= current_limits().max_terms
        if can_add and _is_quick_to_add(problem, problem.count):
            return tree
        most = _UNITS_BEFORE_ADDING if can_add else DEFAULT_UNITS
        for general, numbers in _generalisations(inline(tree), is_power_sum):
            units = _UNITS_A_POWER_SUM if is_power_sum and len(numbers) == 1 else most
            lemma = None
            with self._effort.stage(units, 0.3):
                lemma = self._lemma(general, numbers)
            if lemma is not None:
                value = evaluate(lemma.formula, numbers)
                self._lemmas.append(lemma)
                return expanded(value)
        return tree

    def _lemma(self, general: Sum | Fold, numbers: Numbers) -> _Lemma | None:
        """The conditions hold at the numbers, since the range is long and the others are high."""
        conditions = tuple(
            Chain((name, general.low if name == general.high else ONE), (">=",))
            for name in map(Sym, numbers)
        )
        try:
            formula = solve_sum(general).answer.tree()
            claim = Chain((general, formula), ("=",))
            proof = None if has_sum(formula) else prove(claim, conditions, numbers)
        except DisagreementError as found:
            self._disagreements.append(found)
            return None
        except FaulhaberError:
            return None
        return None if proof is None else _Lemma(general, formula, numbers, proof)


def _is_quick_to_add(problem: Problem, count: int) -> bool:
    """By the work on its middle term."""
    term = compiled(problem.body)
    with budget(_UNITS_TO_ADD / count + weight(problem.body)) as account, suppress(FaulhaberError):
        term({problem.index.name: problem.low + count // 2})
    return not account.exhausted


def _is_polynomial_in_its_variables(tree: Sum | Fold) -> bool:
    """Then its value is right at every number too, whatever poles the closed form seems to have."""
    if not tree.free:
        return True
    if any(limit.free for limit in tree.children[1:]):
        return False

    def is_polynomial(part: Node) -> bool:
        if part.free.isdisjoint(tree.free):
            return True
        if isinstance(part, Pow):
            return 0 < (whole(part.exponent) or 0) <= _HIGH and is_polynomial(part.base)
        if isinstance(part, Div):
            return part.bottom.free.isdisjoint(tree.free) and is_polynomial(part.top)
        return isinstance(part, Sym | Add | Mul | Neg) and all(map(is_polynomial, part.children))

    return is_polynomial(inline(tree.body))


def _generalisations(tree: Node, is_power_sum: bool) -> Iterator[tuple[Sum | Fold, Numbers]]:
    """Sums with variables, each with the numbers that give this one; the most general first."""
    assert isinstance(tree, Sum | Fold)
    taken = {name for part in walk(tree) for name in (*part.free, getattr(part, "index", ""))}
    numbers: Numbers = {}

    def named(number: fmpq, letter: str) -> Node:
        name = fresh_name(letter, taken | numbers.keys())
        numbers[name] = number
        return Sym(name)

    def named_if_high(part: Node, letter: str) -> Node:
        number = None if part.free else evaluate(part)
        is_high = isinstance(number, fmpq) and number.q == 1 and number > _HIGH
        return named(number, letter) if isinstance(number, fmpq) and is_high else part

    def with_exponents_named(part: Node) -> Node:
        if isinstance(part, Pow) and part.base.free:
            return replace(part, exponent=named_if_high(part.exponent, "m"))
        return map_children(part, with_exponents_named)

    def with_limit_named(part: Node) -> Node:
        """As in C(10^5, k), which has a closed form only with the limit in its place."""
        return plain.high if part == tree.high else map_children(part, with_limit_named)

    low, high = evaluate(tree.low), evaluate(tree.high)
    assert isinstance(high, fmpq)
    plain = replace(tree, low=expanded(low), high=named(high, "n"))
    limit_only = dict(numbers)
    general = replace(plain, body=with_exponents_named(plain.body))
    if isinstance(general, Fold):
        general = replace(general, times=named_if_high(general.times, "r"))
    if not is_power_sum and (moving := with_limit_named(plain.body)) != plain.body:
        yield replace(plain, body=moving), limit_only
    if general != plain:
        yield general, numbers
    yield plain, limit_only
