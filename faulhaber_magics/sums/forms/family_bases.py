"""Coffey and Lettington's Theorem 1: a sum of a polynomial, in sums of P, Q, Pc or Qc."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from faulhaber_magics.algebra.columns import coordinates_of
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.core.bases import coordinates
from faulhaber_magics.sums.forms.named_forms import Form, polynomial_summand
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.sums.shapes import Term, in_order
from faulhaber_magics.sums.summands import polynomial_of
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, Binder, Node, Num, Pow, Sym, call


def family_member(basis: str, j: int, argument: Node) -> Node:
    """Q(0,x) is 2 and Qc(0,x) is 0, so those bases start with the constant 1."""
    return call(basis, j, argument) if j or basis in ("P", "Pc") else ONE


def in_family(problem: Problem, written: Binder, basis: str) -> Form:
    """A summand q(k)^m is expanded in q(k), and any other in k."""
    summand = polynomial_summand(problem, "--basis", symbolic_folds=True)
    argument, body = problem.index, problem.body
    inner: Node = argument
    if isinstance(body, Pow) and argument.name in body.base.free:
        m = _natural(body.exponent)
        if m is not None and polynomial_of(replace(problem, body=body.base)) is not None:
            inner, summand = body.base, Ratio.of(problem.k**m)
    inner = substitute(inner, {argument.name: Sym(written.index)})
    found = coordinates_of(summand, argument, partial(coordinates, basis=basis))
    members = (replace(written, body=family_member(basis, j, inner)) for j in range(len(found)))
    return Form(in_order([Term(c, (each,)) for c, each in zip(found, members, strict=True)][::-1]))


def _natural(tree: Node) -> int | None:
    value = tree.value if isinstance(tree, Num) else evaluate(tree)
    return int(value.p) if not isinstance(value, Ratio) and value.q == 1 and value >= 0 else None
