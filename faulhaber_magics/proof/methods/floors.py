"""Goals with floors that no short list of residue classes removes."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from faulhaber_magics.algebra.trees import content
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Residue
from faulhaber_magics.domains.polynomials import in_integers, linear, plain
from faulhaber_magics.domains.staircases import staircase_of
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.basic import Cases
from faulhaber_magics.proof.kernel.rules.induction import Induction
from faulhaber_magics.proof.kernel.rules.single_sums import Replace
from faulhaber_magics.proof.kernel.rules.steps import Steps
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.methods.attempt import Attempt
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, Binder, Call, Sym, walk

_MOST_CLASSES = 200


def propose(goal: Goal) -> Iterator[Attempt]:
    """Induction on a limit removes the sums. Then go by steps, or else by residue classes."""
    region, tree = goal.region, settle(goal.expression, goal.region)
    floors = [p for p in walk(tree) if isinstance(p, Call) and p.name in ("floor", "ceil")]
    sums = [part for part in walk(tree) if isinstance(part, Binder)]
    for name in sorted(region.variables) if floors else ():
        if sums:
            if _is_one_limit(name, sums, floors, goal):
                one_apart = (((name, 1),), ONE), ((), -ONE)
                yield Attempt(Induction(one_apart, Linear.variable(name)))
        elif tree != goal.expression:
            yield Attempt(Replace((), tree))
            return
        else:
            if any(staircase_of(part, Sym(name)) for part in floors):
                yield Attempt(Steps(name, fresh_name("j", region.variables | tree.free)))
            values = (plain(part.args[0]) for part in floors if name in part.free)
            moduli = [int(content(v).q) for v in values if v is not None and in_integers(v, region)]
            if 1 < lcm(*moduli) <= _MOST_CLASSES:
                yield Attempt(Cases(Residue(name, lcm(*moduli))))


def _is_one_limit(name: str, sums: list[Binder], floors: list[Call], goal: Goal) -> bool:
    """Whether each sum holds the variable just in its upper limit, and some floor its index."""
    limits = (linear(total.high, goal.region) for total in sums)
    moves = all(form is not None and form.coefficient(name) for form in limits)
    is_apart = all(name not in total.body.free | total.low.free for total in sums)
    return moves and is_apart and any(s.index in f.free for s in sums for f in floors)
