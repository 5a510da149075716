"""Closed forms for sums that stand inside other sums, or in products and powers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from faulhaber_magics.language.tree import Node, Sum, substitute
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.obstacles import Unproved
from faulhaber_magics.proof.kernel.region import Region
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.kernel.sum_rules import Replace, places
from faulhaber_magics.proof.methods.attempt import Attempt


def propose(goal: Goal) -> Iterator[Attempt]:
    yield from ()
