"""The choices made in reading a small table. The report prints them, and R is told these and no more."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Layout = Literal["long", "orders in columns", "groups in columns", "ages in columns"]
Holds = Literal["rates", "cumulative", "births"]
AgeForm = Literal["as written", "lower bounds", "middles", "exact bounds"]


@dataclass(frozen=True)
class LeftOut:
    """The cells that mark some rows as set aside, such as {"region": "Total"}."""

    reason: str
    cells: Mapping[str, str]


@dataclass(frozen=True)
class Reading:
    kind: Literal["counts", "census", "waits", "rates", "schedules"]
    # The file's column for each role, such as "women".
    roles: Mapping[str, str]
    layout: Layout = "long"
    # The columns of a wide table, and the order, group or age that each stands for.
    across: Mapping[str, str] = field(default_factory=dict)
    holds: Holds = "rates"
    age_form: AgeForm = "as written"
    # What each role's numbers were multiplied by, and the decimal mark of each column of text.
    units: Mapping[str, float] = field(default_factory=dict)
    decimals: Mapping[str, str] = field(default_factory=dict)
    filled_down: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    # The columns that tell schedules apart, and the name under which the table gives its own total.
    populations: tuple[str, ...] = ()
    whole: str = ""
    # A file of exposures, and the columns besides age on which it is matched.
    exposures: str = ""
    exposure_keys: tuple[str, ...] = ()
