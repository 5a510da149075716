"""`%exact`: the exact value of an expression; with ranges, a list or a table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.commands.common import (
    COMMON_OPTIONS,
    CSV,
    MOD,
    PLOT,
    Listener,
    Request,
    noted,
    run_each,
    silently,
    to_digits,
)
from faulhaber_magics.core.bases import FAMILY_BASES
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.exchange.python_values import Foreign, refuse_foreign
from faulhaber_magics.expressions import change_of_basis, two_powers
from faulhaber_magics.expressions.bessel_series import in_bessel_series
from faulhaber_magics.expressions.closing import has_sum, solve_expression
from faulhaber_magics.expressions.modulo import solve_modulo, solve_with_remainders
from faulhaber_magics.expressions.prime_factors import with_factored_number
from faulhaber_magics.expressions.tables import tabulate
from faulhaber_magics.reading.options import Option
from faulhaber_magics.reading.parser import Query, parse_query
from faulhaber_magics.results.base import Result
from faulhaber_magics.results.formula import Formula
from faulhaber_magics.results.table import Table
from faulhaber_magics.sums.door import released, vouched_factors
from faulhaber_magics.sums.restating import restated
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.special_values import solved_generically
from faulhaber_magics.syntax.lowering import Restricted
from faulhaber_magics.syntax.notes import take_sentences
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Call, Node, map_children, walk

OPTIONS = {
    "form": Option("the shape of the answer", choices=("expanded", "factored", "fibonacci")),
    "basis": Option(
        "write it in this basis",
        choices=change_of_basis.BASES,
        synonyms=change_of_basis.OTHER_NAMES,
    ),
    "terms": Option("how many terms of the power series, or of one in a basis", takes_value=True),
    "digits": Option(
        "significant digits of a number, or of coefficients in a basis", takes_value=True
    ),
    "mod": MOD,
    "explain": Option("show fermat_quotient(a, p) as an explicit sum"),
    "csv": CSV,
    "force": Option("with --csv, overwrite a file that is not a table, or is read-only"),
    "plot": PLOT,
    **COMMON_OPTIONS,
}

_TERMS = 6
_DIGITS = 15


def run(text: str, scope: Scope, report: Listener = silently) -> Result:
    report("computing")
    return run_each(text, OPTIONS, scope, _answer)


def _answer(request: Request, scope: Scope) -> Result:
    if request.is_empty:
        raise FaulhaberError("there is nothing to compute; try %exact B(12)")
    request.refuse_together(
        "basis", "mod", "explain", *["form"] * (request.value("form") != "expanded")
    )
    if not request.value("basis"):
        for other in (
            "mod",
            "explain",
            "digits",
            *["form"] * (request.value("form") != "expanded"),
        ):
            request.refuse_together("terms", other)
    if not request.value("basis"):
        refuse_foreign(scope)
    query = parse_query(request.text, VOCABULARY, scope)
    request = request.with_modulus(query.modulus)
    request.refuse_together("digits", "mod")
    if query.ranges:
        return _table(query, request, scope)
    question = query.expression
    if not (isinstance(question, Foreign) and request.value("basis")):
        refuse_foreign(Scope({p.name: p for p in walk(question) if isinstance(p, Foreign)}))
        question = _with_polynomial_gcd(question, _indeterminates(question))
    solve: Callable[[], Solution]
    solve = partial(solved_generically, question, lambda: _solved(question, request, scope))
    digits = None if request.value("basis") else request.integer("digits", scope)
    solve = to_digits(question, solve, digits)
    return Formula(noted(released(question, solve, request.integer("mod", scope))))


def _solved(question: Node, request: Request, scope: Scope) -> Solution:
    if basis := request.value("basis"):
        return _in_basis(question, basis, request, scope)
    if (count := request.integer("terms", scope)) is not None:
        from faulhaber_magics.expressions.power_series import power_series

        return power_series(question, count)
    modulus, form = request.integer("mod", scope), request.value("form")
    solve = solve_with_remainders if modulus is None else partial(solve_modulo, modulus=modulus)
    solution = restated(solve, question)
    solution = replace(solution, notes=(*solution.notes, *two_powers.fermat_remarks(question)))
    if request.options.get("explain"):
        return two_powers.explained_quotient(solution)
    if form == "fibonacci":
        return two_powers.as_fibonacci_polynomial(solution)
    if form == "factored":
        value = solution.answer.at({})
        solution = replace(solution, answer=Written(factored(value), solution.answer))
        return with_factored_number(solution, value)
    return solution


def _in_basis(question: Node, basis: str, request: Request, scope: Scope) -> Solution:
    count, digits = request.integer("terms", scope), request.integer("digits", scope)
    added_up = None
    if not isinstance(question, Foreign):
        solution = solve_expression(question)
        x = change_of_basis.main_variable(question.free)
        if change_of_basis.is_polynomial_in(solution.answer.at({}), x):
            return change_of_basis.polynomial_in_basis(solution, x, basis, count)
        may_be_exact = basis in FAMILY_BASES and digits is None
        if may_be_exact and (exact := in_bessel_series(solution, x, basis, count or _TERMS)):
            return exact
        if has_sum(inline(question)):  # SymPy would add the terms afresh at each point.
            added_up = solution.answer.tree()
    if basis not in FAMILY_BASES:
        raise FaulhaberError(f"--basis {basis} needs a polynomial; a series takes P, Q, Pc or Qc")
    from faulhaber_magics.expressions.approximations import approximated

    return approximated(question, basis, count or _TERMS, digits or _DIGITS, added_up)


def _table(query: Query, request: Request, scope: Scope) -> Table:
    form = request.value("form")
    is_series = request.value("basis") or request.value("terms")
    if is_series or request.options.get("explain") or form == "fibonacci":
        raise FaulhaberError("a list or a table takes only --form factored, --digits and --mod")
    tree, ranged = query.expression, {name for each in query.ranges for name in each.indices}
    tree = _with_polynomial_gcd(tree, _indeterminates(tree) - ranged)
    table = tabulate(tree, query.ranges, request.integer("mod", scope))
    if (digits := request.integer("digits", scope)) is not None:
        from faulhaber_magics.expressions.digits import cell_to_digits

        return Table(table, partial(cell_to_digits, digits), take_sentences())
    return Table(table, vouched_factors if form == "factored" else expanded, take_sentences())


def _indeterminates(tree: Node) -> frozenset[str]:
    return tree.free - integers_in(inline(_with_polynomial_gcd(tree, tree.free)))


def _with_polynomial_gcd(tree: Node, indeterminates: frozenset[str]) -> Node:
    """gcd takes integers, unless every argument holds an indeterminate."""
    inner = indeterminates - {tree.index} if isinstance(tree, Binder) else indeterminates
    if isinstance(tree, Restricted):
        inner -= set(tree.range.indices)
    if isinstance(tree, Call) and tree.bound:
        inner |= {tree.bound}
    tree = map_children(tree, lambda child: _with_polynomial_gcd(child, inner))
    if not isinstance(tree, Call) or tree.name != "gcd":
        return tree
    is_of_polynomials = all(argument.free & indeterminates for argument in tree.args)
    return replace(tree, name="polynomial_gcd") if is_of_polynomials else tree
