"""The value of an expression modulo a number."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.answers import Expanded
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, simplest
from faulhaber_magics.algebra.residues import NoResidueError, residue, residue_of_number
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import LimitError
from faulhaber_magics.expressions.closing import FEW_TERMS, quick_value, solve_expression, value_of
from faulhaber_magics.limits import current_limits
from faulhaber_magics.sums.door.witnesses import witnessed_formula, witnessed_sum
from faulhaber_magics.sums.formulas.modular_sums import power_sum_residue
from faulhaber_magics.sums.formulas.periodic_residues import (
    is_natural,
    periodic_residue,
    with_short_exponents,
)
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.solve import closed_form
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Mul,
    Neg,
    Node,
    Pow,
    Product,
    Sum,
    Sym,
    map_children,
    node,
)
from faulhaber_magics.syntax.truths import is_cases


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


def solve_with_remainders(question: Node) -> Solution:
    """As `solve_expression`, but 2^(10^18) mod 7 has a value too."""
    if (simpler := _with_vast_remainders(question)) == question:
        return solve_expression(question)
    return replace(solve_expression(simpler), question=question)


def _with_vast_remainders(tree: Node) -> Node:
    """Each `a mod b` of integers worked out modulo b, where a itself would take long."""
    if not (isinstance(tree, Call) and tree.name == "mod") or tree.free:
        is_lazy = isinstance(tree, Binder) or is_cases(tree)
        return tree if is_lazy else map_children(tree, _with_vast_remainders)
    dividend, divisor = map(_with_vast_remainders, tree.args)
    if quick_value(dividend) is None and _is_integer(inline(dividend)):
        modulus = evaluate(divisor)
        if isinstance(modulus, fmpq) and modulus.q == 1 and modulus > 0:
            return node(_residue(dividend, int(modulus)))
    return tree.with_children((dividend, divisor))


def _is_integer(tree: Node) -> bool:
    """The residue of a fraction is not its remainder: 1/2 mod 7 is 1/2."""
    if isinstance(tree, Pow) and not tree.exponent.free:  # The prover would work out a tower.
        return _is_integer(tree.base) and is_natural(tree.exponent)
    if isinstance(tree, Add | Mul | Neg):
        return all(map(_is_integer, tree.children))
    if isinstance(tree, Sum) and _is_integer(tree.body):
        return True
    from faulhaber_magics.proof.kernel.values import is_integer  # Loaded only for this.

    with suppress(Unproved):
        return is_integer(tree, Region(tree.free))
    return False


def _residue(tree: Node, modulus: int) -> int:
    tree = with_short_exponents(inline(tree), modulus)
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
    if isinstance(tree, Product):
        return _residue_of_product(tree, problem.count, modulus)
    problem.refuse_poles()
    if (found := periodic_residue(problem, modulus)) is not None:
        return found
    if (found := witnessed_sum(tree, modulus, _by_first_terms)) is not None:
        return found
    if problem.count > FEW_TERMS:
        with suppress(LimitError):
            if (closed := closed_form(tree)) is not None:
                return witnessed_formula(closed.answer.tree(), modulus, residue)
    return None


def _residue_of_product(tree: Product, count: int, modulus: int) -> int | None:
    """By its formula, if it is too long to multiply out."""
    if count > current_limits().max_terms and (closed := closed_form(tree)) is not None:
        with suppress(LimitError):
            return witnessed_formula(closed.answer.tree(), modulus, residue)
    return None


def _by_first_terms(tree: Binder, modulus: int) -> int | None:
    return power_sum_residue(Problem.of(tree), modulus)
