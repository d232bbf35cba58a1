"""What the chapter on birth histories needs besides its rows."""

from dataclasses import dataclass

from fertreport.results.details.ages import AgeRows
from fertreport.results.details.window import CurrentPeriod
from fertreport.results.notes import Phrase
from fertreport.results.storable import Keyed


@dataclass(frozen=True)
class PastPeriod:
    """`scenario` counts years back from the interview or from `rates.end`. `label` is for readers."""

    scenario: str
    label: Phrase


@dataclass(frozen=True)
class HistoryDetails:
    """`common` is the one span of ages that every period covers in full. `cohorts` are terms.

    `scenarios` are those of `ever_born`. `references` has each `by` column whose groups are compared,
    with the group that its rate ratios refer to, if it has any. What short histories cannot support is empty
    or false here.
    """

    ages: AgeRows
    all_ages: str
    periods: tuple[PastPeriod, ...]
    common: AgeRows | None
    cohorts: tuple[str, ...]
    scenarios: tuple[str, ...]
    current: CurrentPeriod
    has_current: bool
    has_first_births: bool
    interval_kinds: tuple[str, ...]
    each_child: bool
    ever_married: bool
    references: Keyed[str, str | None]

    @property
    def age_terms(self) -> tuple[str, ...]:
        """The age groups, and then all of them together if there are several."""
        return tuple(dict.fromkeys((*self.ages.terms, self.all_ages)))

    @property
    def common_term(self) -> str:
        return self.common.terms[0] if self.common else ""
