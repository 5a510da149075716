"""Counting work, so that a search ends, and long work is refused, alike on every machine."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

from faulhaber_magics.errors import LimitError
from faulhaber_magics.limits import current_limits

_UNITS_A_SECOND = 1_000_000
_SETTING = "(max_seconds)"
_UNITS_BETWEEN_CLOCK_READINGS = 2_000
_BATCH = 4_096
"""Enough steps to hide the cost of a charge."""
_MUCH_LEFT = 1_000_000
"""A smaller budget is just used up, since its loop may end early at a pole."""


class OutOfBudget(Exception):  # noqa: N818 - control flow, never shown
    """Raised by `spend`, and absorbed by the `budget` block that ran out."""

    def __init__(self, spent_budget: Budget) -> None:
        super().__init__()
        self.budget = spent_budget


class TooDear(Exception):  # noqa: N818 - control flow, never shown
    """Leaves a `one_of` block that would cost more than its share."""


@dataclass(slots=True)
class Budget:
    """A unit is about a microsecond of work on a current machine."""

    units: float
    deadline: float | None
    on_tick: Callable[[], None] | None
    parent: Budget | None
    spares_short_steps: bool
    spent: int = 0
    """Outer blocks learn of the work at a reckoning, and when this one ends."""
    next_tick: int = 0
    exhausted: bool = False
    passed_on: int = 0
    """How much of `spent` the outer blocks know of."""
    next_reckoning: float = 0
    """Until so much is spent, no block can run out or have a tick due."""


_current: ContextVar[Budget | None] = ContextVar("budget", default=None)


class _Meter(threading.local):
    """All the work of a thread, and the reading that the sample in hand must not pass."""

    reading: int = 0
    ceiling: float = inf


_meter = _Meter()


@contextmanager
def budget(
    units: float = inf,
    seconds: float | None = None,
    on_tick: Callable[[], None] | None = None,
    spares_short_steps: bool = False,
) -> Iterator[Budget]:
    """Leave the block early, with `exhausted` set, once it has spent its units or seconds.

    Blocks nest, and work counts against all of them. `on_tick` is called every few milliseconds.
    """
    deadline = None if seconds is None else time.monotonic() + seconds
    account = Budget(units, deadline, on_tick, _current.get(), spares_short_steps)
    token = _current.set(account)
    try:
        yield account
    except OutOfBudget as stop:
        if stop.budget is not account:
            raise
        account.exhausted = True
    finally:
        _current.reset(token)
        if account.parent is not None:
            account.parent.spent += account.spent - account.passed_on


@contextmanager
def in_short_steps() -> Iterator[None]:
    """Work that an interrupt stops within a moment, and whose memory is known to be modest.

    It counts for nothing in a budget that `spares_short_steps`, whose only aim is to be stoppable.
    """
    spared = [(each, each.units, each.deadline) for each in _open() if each.spares_short_steps]
    for each, _, _ in spared:
        each.units, each.deadline = inf, None
    started = time.monotonic()
    try:
        with budget() as inside:
            yield
    finally:
        for each, units, deadline in spared:
            each.units = units + inside.spent
            each.deadline = deadline and deadline + time.monotonic() - started


def _open() -> Iterator[Budget]:
    account = _current.get()
    while account is not None:
        yield account
        account = account.parent


def spend(units: int, what: str = "one step of the work") -> None:
    """Charge work that is about to be done, or refuse it if it alone passes the limit on time."""
    if (account := _current.get()) is not None:
        account.spent += units
        if account.spent >= account.next_reckoning:
            _reckon(account, units)
    reading = _meter.reading + units
    if units > _UNITS_A_SECOND or reading > _meter.ceiling:
        foresee(units, what)
    _meter.reading = reading


def _reckon(innermost: Budget, units: int) -> None:
    """Bring each block up to date, from the inside out, and leave the first that has run out.

    The charge that ends a block is for work that is not done, so those outside it are spared.
    """
    innermost.next_reckoning, room = 0, inf
    account: Budget | None = innermost
    while account is not None:
        if account.spent > account.units or (account.spent >= account.next_tick and _tick(account)):
            account.passed_on += units
            raise OutOfBudget(account)
        room = min(room, account.units - account.spent, account.next_tick - account.spent)
        if account.parent is not None:
            account.parent.spent += account.spent - account.passed_on
            account.passed_on = account.spent
        account = account.parent
    innermost.next_reckoning = innermost.spent + room


def _tick(account: Budget) -> bool:
    """Whether its time is up."""
    account.next_tick = account.spent + _UNITS_BETWEEN_CLOCK_READINGS
    if account.on_tick is not None:
        account.on_tick()
    return account.deadline is not None and time.monotonic() > account.deadline


def batches(first: int, count: int, cost: int) -> Iterator[range]:
    """Consecutive integers, paid for a few thousand at a time."""
    for start in range(first, first + count, _BATCH):
        batch = range(start, min(start + _BATCH, first + count))
        spend(cost * len(batch))
        yield batch


def work_done() -> int:
    """Only the difference between two readings has a meaning."""
    return _meter.reading


def foresee(units: float, what: str) -> None:
    """Refuse work that would pass the limit on time. Nothing is charged."""
    if units > _allowance():
        raise refusal(what)


def is_past_budget(units: float) -> bool:
    """Whether a block with much work left could not pay for so much more."""
    return _MUCH_LEFT < _units_left() < units


def run_out() -> None:
    """End the block that has the least work left, as if that work had been done."""
    spend(int(_units_left()) + 1)


def _units_left() -> float:
    left, unknown_outside = inf, 0
    for account in _open():
        spent = account.spent + unknown_outside
        left, unknown_outside = min(left, account.units - spent), spent - account.passed_on
    return left


def refusal(what: str) -> Exception:
    """Inside a sample, the loop that took it decides what to say."""
    if _meter.ceiling < inf:
        return TooDear()
    limit = f"the limit is an estimated {current_limits().max_seconds:,} seconds {_SETTING}"
    return LimitError(f"{what} would take too long; {limit}")


def is_for_time(error: LimitError) -> bool:
    """Whether it is such a refusal, also after its place has been added to it."""
    return _SETTING in error.message


@contextmanager
def one_of(count: int) -> Iterator[None]:
    """A sample of `count` like steps, which raises `TooDear` if all would pass the limit."""
    outer = _meter.ceiling
    _meter.ceiling = _meter.reading + _allowance() / count
    try:
        yield
    finally:
        _meter.ceiling = outer


@contextmanager
def done_once() -> Iterator[None]:
    """Work whose result is kept for the later steps of a loop, and so says nothing of them."""
    before = _meter.reading, _meter.ceiling
    _meter.ceiling = inf
    try:
        yield
    finally:
        _meter.reading, _meter.ceiling = before


def _allowance() -> float:
    if _meter.ceiling < inf:
        return _meter.ceiling - _meter.reading
    return current_limits().max_seconds * _UNITS_A_SECOND
