"""The proof methods, in the order in which they are tried.

A method is a module with `propose(goal) -> Iterator[Attempt]`. It may raise `NeedsCases` to have
the goal split, or `Unproved` to pass. It is never trusted.
"""

from collections.abc import Callable, Iterator

from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.methods import (
    cases,
    generating_functions,
    indeterminates,
    inner_sums,
    normal_form,
    recurrences,
    sign_cases,
    simplification,
    telescoping,
)
from faulhaber_magics.proof.methods.attempt import Attempt

METHODS: tuple[Callable[[Goal], Iterator[Attempt]], ...] = (
    normal_form.propose,
    indeterminates.propose,
    cases.propose,
    simplification.propose,
    telescoping.propose,
    inner_sums.propose,
    generating_functions.propose,
    sign_cases.propose_narrow,
    recurrences.propose,
    sign_cases.propose,
)
