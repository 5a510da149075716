"""The value of any expression, exactly or modulo a number, with its sums in closed form."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.answers import Expanded
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.residues import NoResidueError, residue, residue_of_number
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.language.tree import Binder, Fold, Node, Sum, Sym, inline, map_children, walk
from faulhaber_magics.solving.solution import Solution
from faulhaber_magics.solving.sums import closed_form, solve_sum
from faulhaber_magics.solving.validity import strongest, with_provisos
from faulhaber_magics.summation.modular import power_sum_residue
from faulhaber_magics.summation.problem import Problem
from faulhaber_magics.summation.summands import pieces_of

_UNITS_TO_EVALUATE = 30_000
_FEW_TERMS = 3_000


def solve_expression(question: Node) -> Solution:
    """The answer is expanded."""
    tree = inline(question)
    value = quick_value(tree) if has_sum(tree) else evaluate(question)
    parts: list[Solution] = []
    if value is not None and any(map(has_sum, Ratio.of(value).used())):
        tree, value = expanded(value), None
    if value is None and isinstance(tree, Sum | Fold):
        parts = [solve_sum(tree, "expanded")]
        if parts[0].answer.terms() is not None:
            return replace(parts[0], question=question)
        value = parts[0].answer.at({})
    elif value is None:
        value = evaluate(_with_closed_sums(tree, parts))
    solution = Solution(
        question,
        Expanded(value),
        strongest(tuple(condition for part in parts for condition in part.conditions)),
        tuple(dict.fromkeys(proviso for part in parts for proviso in part.provisos)),
        special_cases=parts[0].special_cases if isinstance(tree, Sum | Fold) and parts else (),
        notes=tuple(note for part in parts[:1] if len(parts) == 1 for note in part.notes),
    )
    return with_provisos(solution, integers_too=True)


def value_of(tree: Node) -> Value:
    return solve_expression(tree).answer.at({})


def quick_value(tree: Node) -> Value | None:
    """By adding up every sum, if that takes no time."""
    with budget(_UNITS_TO_EVALUATE), suppress(LimitError):
        return evaluate(tree)
    return None


def with_long_sums_worked_out(tree: Node) -> Node:
    """Put its value for each power sum that has no variable and too many terms to add."""
    if not isinstance(tree, Sum | Fold) or tree.free:
        return map_children(tree, with_long_sums_worked_out)
    with suppress(UndefinedError):
        problem = Problem.of(tree)
        if (problem.count or 0) > _FEW_TERMS and problem.folds and pieces_of(problem) is not None:
            return expanded(value_of(tree))
    return tree


def has_sum(tree: Node) -> bool:
    return any(isinstance(part, Sum | Fold) for part in walk(tree))


def solve_modulo(question: Node, modulus: int) -> Solution:
    """A formula has its coefficients reduced, if each of them has a residue."""
    if not question.free:
        return Solution(question, Expanded(fmpq(_residue(question, modulus))), modulus=modulus)
    return reduced_modulo(solve_expression(question), modulus)


def reduced_modulo(solution: Solution, modulus: int) -> Solution:
    value, answer = Ratio.of(solution.answer.at({})), solution.answer
    if not value.free:
        answer = Expanded(fmpq(residue(expanded(value), modulus)))
    elif value.is_polynomial() and all(isinstance(atom, Sym) for atom in value.used()):
        with suppress(NoResidueError):
            terms = {powers: fmpq(residue_of_number(c, modulus)) for powers, c in value.terms()}
            answer = Expanded(simplest(Ratio.from_terms(value.atoms, terms)))
    return replace(solution, answer=answer, modulus=modulus)


def _residue(tree: Node, modulus: int) -> int:
    value = quick_value(tree)
    if value is not None:
        return residue(expanded(value), modulus)
    try:
        return residue(tree, modulus, _residue_of_sum)
    except NoResidueError as refusal:  # A part may have none although the whole has one.
        try:
            return residue(expanded(value_of(tree)), modulus)
        except LimitError:
            raise refusal from None


def _residue_of_sum(tree: Binder, modulus: int) -> int | None:
    problem = Problem.of(tree)
    if not problem.count or not problem.folds:
        return None
    problem.refuse_poles()
    if (found := power_sum_residue(problem, modulus)) is not None:
        return found
    if problem.count > _FEW_TERMS:
        with suppress(LimitError):
            if (closed := closed_form(tree)) is not None:
                return residue(closed.answer.tree(), modulus)
    return None


def _with_closed_sums(tree: Node, parts: list[Solution]) -> Node:
    if isinstance(tree, Sum | Fold):
        parts.append(solve_sum(tree, "expanded"))
        return parts[-1].answer.tree()
    if isinstance(tree, Binder):
        return tree
    return map_children(tree, lambda child: _with_closed_sums(child, parts))
