"""The pieces that a tree is compiled into: functions from the variables' values to a value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from math import isqrt

from flint import fmpq

from faulhaber_magics.algebra.arithmetic import LARGE_BITS, admitted, plus
from faulhaber_magics.algebra.radicals import multiplied, power, reduced
from faulhaber_magics.algebra.ratio import Ratio, Value, bytes_of
from faulhaber_magics.algebra.signs import as_integer, inverse, revealed
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.core.numbers import whole_binomial
from faulhaber_magics.core.pacing import Pace, sampled
from faulhaber_magics.core.sizes import product_units
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.limits import check_degree, check_terms
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Binder, Defined, Fold, Node, Product, walk
from faulhaber_magics.syntax.writer import to_text

Values = Mapping[str, Value]
Closure = Callable[[Values], Value]

_BATCH = 32
_FEW_PARTS = 8
_LONGEST_QUOTE = 70
_LONGEST_QUOTED_BITS = 64
_WHOLE_LIMITS = "its limits must be integers"


@dataclass(frozen=True, slots=True)
class Open:
    """An integer whose value is not known."""

    value: Value


def weight(tree: Node) -> int:
    """The units of work in one pass over a tree with small numbers."""
    units, pending = 1, [tree]
    while pending:
        if children := pending.pop().children:
            units += 1
            pending += children
    return units


@lru_cache(maxsize=64)
def quoted(tree: Node) -> str:
    text = to_text(tree)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def undefined(tree: Node, values: Values, cause: str | Exception) -> UndefinedError:
    if not isinstance(cause, str):
        cause = cause.message if isinstance(cause, UndefinedError) else "division by zero"
    point = ", ".join(
        f"{name} = {value}"
        for name in sorted(tree.free)
        if isinstance(value := values.get(name), fmpq)
        and value.height_bits() < _LONGEST_QUOTED_BITS
    )
    place = f" at {point}" if point else ""
    return UndefinedError(f"{quoted(tree)} is undefined{place}: {cause}", tree.span)


def with_values(tree: Node, values: Values) -> Node:
    return substitute(tree, {name: expanded(values[name]) for name in tree.free if name in values})


def adder(items: Sequence[Closure]) -> Closure:
    if len(items) > _BATCH**2:  # Each step copies the total so far, so long totals are put off.
        size = isqrt(len(items))
        return adder([adder(items[at : at + size]) for at in range(0, len(items), size)])
    first, *rest = items

    def run(values: Values) -> Value:
        total = first(values)
        for item in rest:
            term = item(values)
            if isinstance(total, fmpq) and isinstance(term, fmpq):
                total, before = total + term, total
                if total.height_bits() > LARGE_BITS:
                    admitted(total, before, term, is_sum=True)
            else:
                total = plus(total, term)
        return total if isinstance(total, fmpq) else revealed(reduced(total))

    return run


def multiplier(items: Sequence[Closure]) -> Closure:
    first, *rest = items

    def run(values: Values) -> Value:
        result = first(values)
        for item in rest:
            factor = item(values)
            if isinstance(result, fmpq) and isinstance(factor, fmpq):
                result, before = result * factor, result
                if result.height_bits() > LARGE_BITS:
                    admitted(result, before, factor)
            else:
                result = revealed(multiplied(result, factor))
        return result

    return run


def quotient(top: Value, bottom: Value) -> Value:
    if isinstance(top, fmpq) and isinstance(bottom, fmpq):
        return admitted(top / bottom, top, bottom)
    return revealed(multiplied(top, inverse(bottom)))


def exponentiated(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, fmpq) and exponent.q == 1:
        if isinstance(base, fmpq):
            if base.height_bits() * abs(exponent.p) < LARGE_BITS:
                return base**exponent.p
        elif exponent < 0:
            return power(inverse(base), -exponent)
    return power(base, exponent)


def binary(
    tree: Node, operation: Callable[[Value, Value], Value], left: Closure, right: Closure
) -> Closure:
    def run(values: Values) -> Value:
        first, second = left(values), right(values)
        try:
            return operation(first, second)
        except ZeroDivisionError as error:
            raise undefined(tree, values, error) from None
        except LimitError as error:
            raise LimitError(error.message, tree.span) from None

    return run


def integer_reader(
    closure: Closure, owner: Node, demand: str, lowest: int | None = None
) -> Callable[[Values], int | Open]:
    def read(values: Values) -> int | Open:
        value = closure(values)
        try:
            whole = as_integer(value)
        except UndefinedError:
            raise undefined(owner, values, demand) from None
        if whole is None:
            return Open(value)
        if lowest is not None and whole < lowest:
            raise undefined(owner, values, demand)
        return whole

    return read


def over_range(
    tree: Binder, body: Closure, low: Closure, high: Closure, *times: Closure
) -> Closure:
    """A sum, a product or an r-fold sum. It stays an atom unless its length is known."""
    ends = [integer_reader(end, tree, _WHOLE_LIMITS) for end in (low, high)]
    demand = "the number of folds must be an integer, at least 0"
    read_folds = integer_reader(times[0], tree, demand, 0) if isinstance(tree, Fold) else None
    cost, index, is_product = weight(tree.body), tree.index, isinstance(tree, Product)

    def terms(values: Values, place: Value, count: int) -> Iterator[Value]:
        inner, one = dict(values), fmpq(1)
        for done in range(0, count, _BATCH):
            batch = min(_BATCH, count - done)
            spend(cost * batch)
            for _ in range(batch):
                inner[index] = place
                yield body(inner)
                place = place + one

    what = "the product" if is_product else "the sum"
    # A few terms are cheap, unless each is itself a loop.
    has_loop = any(isinstance(part, (Binder, Defined)) for part in walk(tree.body))
    few = 2 if has_loop else _BATCH
    can_sample = not (has_loop and is_stepwise(tree.body))

    def all_terms(values: Values, first: Value, count: int) -> Iterator[Value]:
        """The same terms in the same order, but a sample of them is worked out first."""

        def term(place: int) -> Value:
            return next(terms(values, first + place, 1))

        check_terms(count, what)
        foresee(count * cost, what)
        known = sampled(term, count, what) if can_sample else {}
        if known and count > _BATCH:
            with suppress(UndefinedError):
                known[count - 1] = term(count - 1)  # Often the largest, and past a limit.
                if is_product:
                    _admit_product(known[count - 1], count)
        start = 0
        for place, value in known.items():
            yield from terms(values, first + start, place - start)
            yield value
            start = place + 1
        yield from terms(values, first + start, count - start)

    def run(values: Values) -> Value:
        first, last = (_as_value(end(values)) for end in ends)
        folds = 1 if read_folds is None else read_folds(values)
        if folds == 0:
            return next(terms(values, last, 1))
        length = reduced(last - first + 1)
        if isinstance(length, Ratio) or isinstance(folds, Open):
            return Ratio.atom(with_values(tree, values))
        if length.q != 1:
            raise undefined(tree, values, _WHOLE_LIMITS)
        count = max(int(length.p), 0)
        each = (all_terms if count > few else terms)(values, first, count)
        if is_product:
            return _in_pairs(each, multiplied, fmpq(1), count, what)
        if folds > 1:
            each = map(multiplied, each, _fold_weights(folds, count))
        return revealed(reduced(_total(each, count, what)))

    return run


def is_stepwise(tree: Node) -> bool:
    """Whether it is only a formula in a recurrence's terms, which are quickest taken in order."""
    parts = list(walk(tree))
    has_recurrence = any(isinstance(part, Defined) and part.definition.initial for part in parts)
    return has_recurrence and not any(isinstance(part, Binder) for part in parts)


def _admit_product(factor: Value, count: int) -> None:
    """Suppose that every factor of a long product of polynomials is like the last."""
    if isinstance(factor, Ratio) and factor.is_polynomial():
        check_degree(count * min(int(factor.num.total_degree()), 1), "the product")


def _as_value(number: int | Open) -> Value:
    return number.value if isinstance(number, Open) else fmpq(number)


def _fold_weights(folds: int, count: int) -> Iterator[fmpq]:
    """The term j places before the end is counted binomial(j + r - 1, j) times."""
    factor = whole_binomial(count + folds - 2, count - 1)
    # A product and a division by a word for each weight, which are half as long on average.
    spend(int(count * product_units(factor.bit_length(), 64)), "the sum")
    for j in reversed(range(count)):
        yield fmpq(factor)
        factor = factor * j // (j + folds - 1)


def _total(terms: Iterator[Value], count: int, what: str) -> Value:
    """Rational functions are not batched: their totals grow too fast for a pace that waits."""
    if count > _BATCH:
        terms = chain([first := next(terms)], terms)
        if isinstance(first, Ratio) and not first.is_polynomial():
            return _in_pairs(terms, plus, fmpq(0), count, what)
    return _in_pairs(_batch_totals(terms), plus, fmpq(0), -(-count // (_BATCH + 1)), what)


def _batch_totals(terms: Iterator[Value]) -> Iterator[Value]:
    for total in terms:
        for term in islice(terms, _BATCH):
            if isinstance(term, fmpq) and term.height_bits() < LARGE_BITS:
                total = total + term
            else:
                total = plus(total, term)
        yield total


def _in_pairs(
    items: Iterable[Value], join: Callable[[Value, Value], Value], unit: Value, size: int, what: str
) -> Value:
    """Join parts of equal size, as a binary counter carries, so that large steps are few."""
    pending: list[Value] = []
    pace = Pace(size, what)
    for done, item in enumerate(pace.apart(items) if size > _FEW_PARTS else items, 1):
        count = done
        while count % 2 == 0:
            item, count = join(pending.pop(), item), count // 2
        pending.append(item)
        if size > _FEW_PARTS:
            pace.after(done, lambda: bytes_of(pending[0]))
    result = pending.pop() if pending else unit
    while pending:
        result = join(pending.pop(), result)
    return result
