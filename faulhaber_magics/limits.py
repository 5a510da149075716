"""The stated limits on size, checked against estimates before the work starts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import log10

from faulhaber_magics.errors import LimitError


@dataclass(frozen=True, slots=True)
class Limits:
    max_degree: int = 30_000
    """The degree of a polynomial in any one variable."""
    max_terms: int = 1_000_000
    """The terms of an expanded polynomial, or of a sum that is added one term at a time."""
    max_digits: int = 20_000_000
    """The digits of one number."""
    max_total_digits: int = 2_000_000_000
    """The digits of all the coefficients of one result."""
    max_seconds: int = 600
    """The time of one computation, estimated from counted work and never read from a clock."""
    max_megabytes: int = 4_000
    """The estimated memory of one computation."""


_current: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 - frozen


def current_limits() -> Limits:
    return _current.get()


@contextmanager
def using_limits(limits: Limits) -> Iterator[None]:
    token = _current.set(limits)
    try:
        yield
    finally:
        _current.reset(token)


def check_degree(degree: int, what: str) -> None:
    check_limit(degree, current_limits().max_degree, f"{what} has degree {{}}", "max_degree")


def check_terms(terms: int, what: str) -> None:
    check_limit(terms, current_limits().max_terms, f"{what} has up to {{}} terms", "max_terms")


def check_digits(digits: float, what: str) -> None:
    limit = current_limits().max_digits
    check_limit(digits, limit, f"{what} has about {{}} digits", "max_digits")


def check_total_digits(digits: float, what: str) -> None:
    limit = current_limits().max_total_digits
    check_limit(digits, limit, f"{what} has about {{}} digits in all", "max_total_digits")


def check_memory(size: float, what: str) -> None:
    """The size is in bytes."""
    limit = current_limits().max_megabytes
    check_limit(size / 10**6, limit, f"{what} would take about {{}} megabytes", "max_megabytes")


def check_limit(size: float, limit: int, template: str, name: str = "") -> None:
    """Refuse a size past its limit. The last `{}` of the template stands for the size."""
    if size > limit:
        head, _, tail = template.rpartition("{}")
        if size == float("inf"):
            head = head.removesuffix("about ").removesuffix("up to ")
        setting = f" ({name})" if name else ""
        raise LimitError(f"{head}{_rounded(size)}{tail}; the limit is {limit:,}{setting}")


def _rounded(size: float) -> str:
    if size < 10**15:
        return f"{int(size):,}"
    return "more than 10^300" if size == float("inf") else f"10^{int(log10(size))}"
