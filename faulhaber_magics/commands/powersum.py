"""`%powersum`: the closed form of a sum, or its value."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from flint import fmpq

from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.closures import quoted
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.commands.common import (
    COMMON_OPTIONS,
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
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.exchange.python_values import refuse_foreign
from faulhaber_magics.expressions.closing import has_sum, solve_expression
from faulhaber_magics.reading.grammar.binders import folded, nested
from faulhaber_magics.reading.options import Option
from faulhaber_magics.reading.parser import Query, parse_expression, parse_query
from faulhaber_magics.results.base import Result
from faulhaber_magics.results.formula import Formula
from faulhaber_magics.sums.door import released
from faulhaber_magics.sums.restating import restated
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.solve import solve_sum
from faulhaber_magics.sums.special_values import solved_generically
from faulhaber_magics.syntax.lowering import Restricted
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    Binder,
    Call,
    Fold,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    has_series,
    walk,
)

FORMS = (
    *("expanded", "factored", "faulhaber", "triangular"),
    *("bernoulli", "binomial", "stirling", "fibonacci", "all"),
)
OPTIONS = {
    "fold": Option("take partial sums this many times; 0 gives the summand", takes_value=True),
    "form": Option("the shape of the answer", choices=FORMS),
    "basis": Option("write it as sums of this family of polynomials", choices=FAMILY_BASES),
    "digits": Option("also give a number to this many significant digits", takes_value=True),
    "mod": MOD,
    "plot": PLOT,
    **COMMON_OPTIONS,
}


def run(text: str, scope: Scope, report: Listener = silently) -> Result:
    refuse_foreign(scope)
    report("summing")
    return run_each(text, OPTIONS, scope, _answer)


def _answer(request: Request, scope: Scope) -> Result:
    if request.is_empty:
        raise FaulhaberError("there is nothing to sum; try %powersum k^2, k = 1..n")
    query = parse_query(request.text, VOCABULARY, scope)
    question = _question(query, request.expression("fold", scope), scope)
    request = request.with_modulus(query.modulus)
    request.refuse_together("form", "basis", "mod")
    request.refuse_together("digits", "mod")
    modulus, digits = request.integer("mod", scope), request.integer("digits", scope)
    plain = partial(_solved, request=request, modulus=modulus)
    solve = partial(solved_generically, question, lambda: restated(plain, question))
    return Formula(noted(released(question, to_digits(question, solve, digits), modulus)))


def _solved(question: Node, request: Request, modulus: int | None) -> Solution:
    """Forms and residues are loaded on demand, since a first plain sum should be quick."""
    form, basis = request.value("form"), request.value("basis")
    if has_series(question):
        if form or basis or modulus is not None:
            raise FaulhaberError("--form, --basis and --mod need a finite sum")
        return solve_expression(question)
    if isinstance(question, Sum | Fold):
        if not request.value("digits"):
            _refuse_roots(question)
    elif basis or form not in (None, "expanded"):
        raise FaulhaberError("--form and --basis need one sum, with nothing around it")
    if modulus is not None:
        from faulhaber_magics.expressions.modulo import reduced_modulo, solve_modulo

        if isinstance(question, Sum | Fold) and question.free:
            return reduced_modulo(solve_sum(question), modulus)
        return solve_modulo(question, modulus)
    if not isinstance(question, Sum | Fold):
        return solve_expression(question)
    if not (form or basis or _has_symbolic_power(question)):
        return solve_sum(question)
    from faulhaber_magics.sums.forms.requested_form import solve_in_basis, solve_in_form

    return solve_in_basis(question, basis) if basis else solve_in_form(question, form)


def _has_symbolic_power(total: Binder) -> bool:
    """The sum of k^m is shown in two forms."""
    return isinstance(total.body, Pow) and bool(total.body.exponent.free)


def _question(query: Query, folds: Node | None, scope: Scope) -> Node:
    ranges = query.ranges
    tree = nested(Sum, query.expression, ranges, None)
    if not ranges and _is_written_out(tree, folds):
        if "k" in tree.free:
            note(None, "this is taken as it stands; to sum it over ", Sym("k"), ", give a range")
    elif not ranges:
        if any(isinstance(part, Binder | Restricted) for part in walk(tree)):
            note(None, "the whole input is read as a summand; exact gives its own value")
        tree = _from_one_to_n(tree, parse_expression("n", VOCABULARY, scope))
    if folds is None or folds == ONE:
        return tree
    if not isinstance(tree, Sum | Restricted | Series) or getattr(tree, "times", None) is not None:
        raise FaulhaberError("the number of folds is given twice; leave out --fold")
    return folded(tree, folds)


def _is_written_out(tree: Node, folds: Node | None) -> bool:
    """Whether an input with no range is the question itself, and not a summand."""
    if isinstance(tree, Sum | Fold | Restricted | Series):
        return True
    if has_series(tree):
        return "k" not in tree.free
    if folds is not None:
        return False
    if any(isinstance(part, Restricted) for part in walk(tree)):
        return "k" not in tree.free
    has_product = any(isinstance(part, Product) for part in walk(tree))
    is_product = isinstance(tree, Product) or (has_product and not tree.free)
    return is_product or (has_sum(tree) and "k" not in tree.free)


def _from_one_to_n(summand: Node, n: Node) -> Sum:
    number = summand.operand if isinstance(summand, Neg) else summand
    if isinstance(number, Num) and number.value.q == 1:
        return Sum(Pow(Sym("k"), summand), "k", ONE, n)
    names = [name for name in "knij" if name in summand.free][:1] or sorted(summand.free)
    if len(names) != 1:
        evaluate(summand)  # A size past a limit is the greater fault.
        example = f"{quoted(summand)}, {names[0] if names else 'k'} = 1..n"
        raise FaulhaberError(f"the index is not clear; give a range, as in {example}")
    if names == ["n"]:
        return Sum(substitute(summand, {"n": Sym("k")}), "k", ONE, n)
    return Sum(summand, names[0], ONE, n)


def _refuse_roots(total: Binder) -> None:
    for part in walk(inline(total.body)):
        if isinstance(part, Call) and part.name in ("floor", "ceil", "round"):
            return
        if not part.children or total.index not in part.children[0].free:
            continue
        exponent = None
        with suppress(LimitError):  # A tower of powers may still have a residue.
            exponent = evaluate(part.exponent) if isinstance(part, Pow) else None
        is_root = isinstance(exponent, fmpq) and exponent.q != 1
        if is_root or (isinstance(part, Call) and part.name == "sqrt"):
            raise FaulhaberError(
                f"{quoted(part)} is a fractional power of the index, which has no closed form; "
                "%exact sum(...) adds up a numeric range, and --digits gives its digits",
                part.span,
            )
