"""The choices made in reading a small table. The report prints them, and R is told these and no more."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Layout = Literal["long", "orders in columns", "groups in columns", "ages in columns"]


@dataclass(frozen=True)
class Reading:
    """`roles` gives the file's column for each role, such as "women".

    `across` maps the columns of a wide table to the order, group or age that each stands for.
    `units` are what a role's numbers were multiplied by, and `decimals` the decimal mark of each column.
    `by` and `populations` name the columns that make the groups and that tell schedules apart.
    Each of `left_out` gives the cells of rows that were set aside, as a group that is a total.
    """

    kind: Literal["counts", "waits", "rates", "schedules"]
    roles: Mapping[str, str]
    layout: Layout = "long"
    across: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, float] = field(default_factory=dict)
    decimals: Mapping[str, str] = field(default_factory=dict)
    filled_down: tuple[str, ...] = ()
    left_out: tuple[Mapping[str, str], ...] = ()
    by: tuple[str, ...] = ()
    populations: tuple[str, ...] = ()
