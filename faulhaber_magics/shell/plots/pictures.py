"""What a plot shows, as plain numbers and words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Series:
    label: str
    style: Literal["curve", "dots", "bars"]
    xs: Sequence[float]
    ys: Sequence[float]
    """NaN where there is no value."""


@dataclass(frozen=True)
class Graph:
    title: str
    x_label: str
    series: Sequence[Series]


@dataclass(frozen=True)
class Axis:
    label: str
    first: int


@dataclass(frozen=True)
class HeatMap:
    title: str
    rows: Axis
    columns: Axis
    cells: Sequence[Sequence[float]]
    """NaN where there is no value."""
    logarithmic: bool
    """Whether a cell holds sign(v) log10(1 + |v|) in place of its value v."""


Picture = Graph | HeatMap
