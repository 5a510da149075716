"""Counting work, so that a search ends at the same point on every machine."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_UNITS_BETWEEN_CLOCK_READINGS = 2_000


class OutOfBudget(Exception):  # noqa: N818 - control flow, never shown
    """Raised by `spend`, and absorbed by the `budget` block that ran out."""

    def __init__(self, spent_budget: Budget) -> None:
        super().__init__()
        self.budget = spent_budget


@dataclass(slots=True)
class Budget:
    """A unit is about a microsecond of work on a current machine."""

    units: float
    deadline: float | None
    on_tick: Callable[[], None] | None
    parent: Budget | None
    spent: int = 0
    next_tick: int = 0
    exhausted: bool = False


_current: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def budget(
    units: float = float("inf"),
    seconds: float | None = None,
    on_tick: Callable[[], None] | None = None,
) -> Iterator[Budget]:
    """Leave the block early, with `exhausted` set, once it has spent its units or seconds.

    Blocks nest, and work counts against all of them. `on_tick` is called every few milliseconds.
    """
    deadline = None if seconds is None else time.monotonic() + seconds
    account = Budget(units, deadline, on_tick, _current.get())
    token = _current.set(account)
    try:
        yield account
    except OutOfBudget as stop:
        if stop.budget is not account:
            raise
        account.exhausted = True
    finally:
        _current.reset(token)


def spend(units: int) -> None:
    """Charge work that is about to be done."""
    account = _current.get()
    while account is not None:
        account.spent += units
        if account.spent > account.units:
            raise OutOfBudget(account)
        if account.spent >= account.next_tick:
            account.next_tick = account.spent + _UNITS_BETWEEN_CLOCK_READINGS
            if account.on_tick is not None:
                account.on_tick()
            if account.deadline is not None and time.monotonic() > account.deadline:
                raise OutOfBudget(account)
        account = account.parent
