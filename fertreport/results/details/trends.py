"""What the chapter on trends needs besides its rows."""

from dataclasses import dataclass

from fertreport.results.details.ages import AgeRows
from fertreport.results.notes import Note, Phrase


@dataclass(frozen=True)
class RatePeriod:
    """The window of a survey's rates. `middle` is its midpoint in years, or None if it has no dates."""

    name: Phrase
    middle: float | None


@dataclass(frozen=True)
class SurveyComparison:
    """One earlier survey. `scenario` is that of its rows, and `name` and `later_name` head their columns.

    `ages` are those compared, and `same_ages` says that they are all that either survey covers.
    `same_period` is the term of the two estimates of the earlier window, if the later survey has one.
    `remarks` tell of the groups with no match. `verdict` is the one stored in a folder, and None for a file.
    """

    scenario: str
    name: str
    later_name: str
    period: RatePeriod
    later_period: Phrase
    ages: AgeRows
    same_ages: bool
    same_period: str
    headlines: tuple[str, ...]
    remarks: tuple[Note, ...]
    verdict: Note | None


@dataclass(frozen=True)
class TrendsDetails:
    """`periods` are the first and last years of the five-year means. `comparisons` run from the earliest.

    `part_year` is the first year that fieldwork cuts short. `countries` serve a run that compares with this.
    `current_middle` is that of the period of the survey's own TFR, if it has one.
    """

    years: tuple[int, ...]
    periods: tuple[tuple[int, int], ...]
    ages: AgeRows
    part_year: int | None
    current_middle: float | None
    countries: tuple[str, ...]
    comparisons: tuple[SurveyComparison, ...] = ()
