"""What R is asked, and what it should find."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan
from typing import Any, NamedTuple

from fertreport.results.notes import Phrase
from fertreport.results.rows import Estimate, Key
from fertreport.results.verdicts import NOISE
from fertreport.settings.study import Study
from r_bridge import RCall, Record

# The root of a variance that is zero but for rounding.
ROOT_NOISE = 1e-7


@dataclass(frozen=True)
class Recomputation:
    """An R function that gives an analysis's rows for all groups, from R's own reading of the user's file.

    It is called as `function(data, settings, **arguments)`. `arguments` hold nothing derived from the data.
    `split` says that all its rows come from `each_group`, so that the groups can be dealt to several calls.
    """

    script: str
    function: str
    packages: tuple[str, ...] = ()
    arguments: Mapping[str, Any] = field(default_factory=dict)
    split: bool = False


class Tolerance(NamedTuple):
    """Two numbers agree within `relative` times R's value, or within `absolute` outright."""

    relative: float = 1e-8
    absolute: float = NOISE


EXACT = Tolerance()


def usual_tolerance(row: Estimate, statistic: str) -> Tolerance:
    """A variance can cancel to zero in a tiny group. Its root, and the limits, are then mostly noise."""
    if statistic == "estimate":
        is_zero_root = row.estimate < ROOT_NOISE and row.key.measure.endswith("_deft")
    else:
        is_zero_root = statistic != "n" and row.se < ROOT_NOISE
    return Tolerance(absolute=ROOT_NOISE) if is_zero_root else EXACT


def r_settings(study: Study) -> Record:
    """A study as R's `read_study` takes it. `given` lists the keys of `[survey]` that the user set."""
    return Record(study.model_dump(exclude={"report"}), given=sorted(study.survey.model_fields_set))


class Expectation(NamedTuple):
    """One number that R must match: within `tolerance` times R's value, or within `slack` outright."""

    key: Key
    statistic: str
    python: float
    tolerance: float
    slack: float = NOISE


def expect(
    rows: Iterable[Estimate],
    tolerance: float,
    statistics: Sequence[str] = ("estimate", "se"),
    slack: float = NOISE,
) -> list[Expectation]:
    """Expectations for those of the rows' statistics that have a value."""
    return [
        Expectation(row.key, statistic, getattr(row, statistic), tolerance, slack)
        for row in rows
        for statistic in statistics
        if not isnan(getattr(row, statistic))
    ]


@dataclass(frozen=True)
class Check:
    """For a simulation or replication: a call to R and what it should find. R is given the call alone.

    The R function returns `answer()` or `rows()`. A call of None cannot be made, for `reason`.
    """

    call: RCall | None
    expectations: Sequence[Expectation]
    reason: Phrase = ""
