"""Refusing a loop that would pass the limit on time or memory, soon after it starts.

Both ways read counted work, never a clock. Steps that stand alone are `sampled`; steps that each
need the last keep a `Pace`. Both aim low, since a refusal in error costs more than a long wait.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf, log2
from typing import TypeVar

from faulhaber_magics.budget import (
    TooDear,
    foresee,
    is_past_budget,
    one_of,
    refusal,
    run_out,
    work_done,
)
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.limits import check_memory

T = TypeVar("T")

_LEAST_UNITS = 20_000
"""A loop that has cost less shows too little to be judged."""
_TRUSTED_UNITS = 400_000
"""Until a loop has cost this much, a projection must pass its limit by a wide margin."""
_SURE_OVERRUN = 3
_READINGS = 4
_MOST_QUICKENING = 1.3
_LEAST_REHEARSED = 256
_LARGEST_LOG = 900


def sampled(step: Callable[[int], T], count: int, what: str) -> dict[int, T]:
    """Take a step from the middle of `count` first, and return its result by its number.

    It may cost only its share of the limit. Loops inside it divide that share again, so nested
    loops are refused before any of them runs. If costs rise or fall along the loop, half the steps
    are as dear as the middle one. A second sample, of the other parity, rules out a lone spike.
    A budget that the loop would overrun several times ends at once.
    """
    middle, overruns = count // 2, 0
    for place in (middle, min(middle + (count // 16 | 1), count - 1)):
        before = work_done()
        try:
            with one_of(count):
                known = {place: step(place)}
        except TooDear:
            continue
        except UndefinedError:
            return {}  # The loop will report the first step that has no value.
        overruns += is_past_budget((work_done() - before) * count / _SURE_OVERRUN)
        if overruns == 2:
            run_out()
        if not overruns or place != middle:
            return known
    if overruns:
        return {}
    raise refusal(what)


class Pace:
    """Projects the work and memory of a loop from its first steps.

    Both are read whenever the number of steps has doubled. Each further doubling is supposed to
    add more than the one before by the last such factor, if the factor before it was near. This is
    exact for a power of the number of steps, and is not misled by the cost of starting or a jump.
    A budget that the loop would overrun several times ends at once.
    """

    __slots__ = ("_bytes", "_left_out", "_next", "_start", "_steps", "_units", "_what")

    def __init__(self, steps: int, what: str) -> None:
        self._steps = steps
        self._what = what
        self._start = work_done()
        self._left_out = 0
        self._next = 1
        self._units: list[float] = []
        self._bytes: list[float] = []

    def apart(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with the work of making them left out: the first may be the dearest."""
        before = work_done()
        for item in items:
            self._left_out += work_done() - before
            yield item
            before = work_done()

    def after(self, done: int, held: Callable[[], float] = float) -> None:
        """Call this after every step. `held` gives the bytes that the loop now keeps."""
        if done < self._next or done >= self._steps:
            return
        self._next = 2 * done
        spent = work_done() - self._start
        if spent * 4**_READINGS < _LEAST_UNITS:
            return
        self._units.append(spent - self._left_out)
        self._bytes.append(held())
        if spent >= _LEAST_UNITS and len(self._units) >= _READINGS:
            doublings = log2(self._steps) - log2(done)
            margin = max(1.0, _TRUSTED_UNITS / spent) ** 2
            check_memory(_still_to_come(self._bytes, doublings) / margin, self._what)
            units = _still_to_come(self._units, doublings) / margin
            foresee(units, self._what)
            if is_past_budget(units / _SURE_OVERRUN):
                run_out()


def paced(steps: Sequence[T], what: str) -> Iterator[T]:
    """For a loop that keeps one value, whose size the limits already watch."""
    pace = Pace(len(steps), what)
    for done, step in enumerate(steps, 1):
        yield step
        pace.after(done)


def rehearse(run: Callable[[int], object], size: int, what: str) -> None:
    """Project work of several stages by running it at small sizes, up to a sixteenth of `size`."""
    pace, start, trial = Pace(size, what), work_done(), 1
    while size >= max(16 * trial, _LEAST_REHEARSED) and work_done() - start < _TRUSTED_UNITS:
        run(trial)
        pace.after(trial)
        trial *= 2


def _still_to_come(readings: list[float], doublings: float) -> float:
    gains = [after - before for before, after in pairwise(readings[-_READINGS:])]
    if min(gains) <= 0:
        return 0
    earlier, latest = (after / before for before, after in pairwise(gains))
    factor = min(latest, _MOST_QUICKENING * earlier)
    if factor <= 1:
        return gains[-1] * doublings
    if doublings * log2(factor) > _LARGEST_LOG:
        return inf
    return float(gains[-1] * (factor**doublings - 1) * factor / (factor - 1))
