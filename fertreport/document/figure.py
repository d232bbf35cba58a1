"""Figures as data: what to draw, and nothing of how."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.floating[Any]]
Matrix = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]

Values = list[float] | tuple[float, ...] | Vector | Integers


@dataclass(frozen=True)
class Line:
    """`lower` and `upper` add a band. Marks with the same `series` number look alike."""

    x: Values
    y: Values
    label: str = ""
    series: int = 0
    markers: bool = False
    lower: Values | None = None
    upper: Values | None = None


@dataclass(frozen=True)
class Points:
    x: Values
    y: Values
    label: str = ""
    series: int = 0


@dataclass(frozen=True)
class Bars:
    x: Values
    y: Values
    label: str = ""
    series: int = 0
    width: float = 0.8


@dataclass(frozen=True)
class Intervals:
    """A dot at each x with a horizontal whisker, on row y. `series` 1 is hollow."""

    x: Values
    lower: Values
    upper: Values
    y: Values
    label: str = ""
    series: int = 0


@dataclass(frozen=True)
class Rule:
    """A vertical reference line."""

    x: float
    label: str = ""


@dataclass(frozen=True)
class Areas:
    """Regions of a map, each a list of rings. `shade` runs from 0 (light) to 1; None is hatched.

    `names` are (x, y, text) to print on the map.
    """

    outlines: tuple[list[Matrix], ...]
    shade: float | None
    label: str = ""
    names: tuple[tuple[float, float, str], ...] = ()


Mark = Line | Points | Bars | Intervals | Rule | Areas


@dataclass(frozen=True)
class Axis:
    """`ticks` are (position, label). `downward` puts the lowest position at the top."""

    label: str = ""
    ticks: tuple[tuple[float, str], ...] | None = None
    from_zero: bool = False
    log: bool = False
    downward: bool = False


@dataclass(frozen=True)
class Panel:
    marks: tuple[Mark, ...]
    title: str = ""


@dataclass(frozen=True, eq=False)
class Figure:
    """Panels share their axes and one legend. `height` is in inches, for each row of panels.

    `row_titles` stand to the right of the rows. Two figures of `half` the page's width stand side by side.
    `number`, `label` and `anchor` are given as for a table.
    """

    title: str
    alt: str
    panels: tuple[Panel, ...]
    x: Axis
    y: Axis
    columns: int = 1
    height: float = 2.8
    notes: tuple[str, ...] = ()
    source: str = ""
    number: str = ""
    row_titles: tuple[str, ...] = ()
    half: bool = False
    label: str = ""
    anchor: str = ""
