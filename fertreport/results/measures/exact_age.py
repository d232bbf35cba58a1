"""The measures of the age at an event that comes once, such as a first birth or a first marriage."""

from typing import NamedTuple

from fertreport.results.measure import Interval, Measure

EXACT_AGES = (15, 18, 20, 22, 25)
NEVER = "never"
NOT_REACHED = "not-reached"


class EventMeasures(NamedTuple):
    """A cohort's median age with its DEFT, its shares by exact ages, and its weighted number of women."""

    median: Measure
    deft: Measure
    share: Measure
    women: Measure

    @classmethod
    def named(cls, event: str, women: Measure | None = None) -> "EventMeasures":
        return cls(
            Measure(f"age_at_{event}", "years", ("median",), 1, 1, Interval.OWN),
            Measure(f"age_at_{event}_deft", "ratio of standard errors", ("median",)),
            Measure(f"{event}_share", "share of women", ("proportion",), 100, 1, Interval.LOGIT),
            women or Measure(f"{event}_women", "weighted women", ("total",), decimals=0),
        )


def ages_reached(youngest: int) -> list[int]:
    """The exact ages that every woman of a cohort has passed."""
    return [age for age in EXACT_AGES if age <= youngest]


def share_term(cohort: str, by: int | str) -> str:
    """`by` is an exact age, or `NEVER`."""
    return f"{cohort}: {by}"
