"""Bounded caches that start empty for each statement, so that work counts do not vary."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_clearers: list[Callable[[], None]] = []
_is_open = ContextVar("memo", default=False)
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def memo(function: _Function) -> _Function:
    cached = lru_cache(maxsize=20_000)(function)
    _clearers.append(cached.cache_clear)
    return cast("_Function", cached)


def forget() -> None:
    for clear in _clearers:
        clear()


@contextmanager
def afresh() -> Iterator[None]:
    """Empty the caches, unless inside another such block, whose results are then shared."""
    if _is_open.get():
        yield
        return
    forget()
    token, usual = _is_open.set(True), gc.get_threshold()
    # What the caches keep is no garbage, and looking through it often costs a proof a twentieth.
    if 0 < usual[0] < _OBJECTS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *usual[1:])
    try:
        yield
    finally:
        _is_open.reset(token)
        if usual[0] != _OBJECTS_BETWEEN_COLLECTIONS:  # Else another thread will put it back.
            gc.set_threshold(*usual)
