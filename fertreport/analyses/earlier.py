"""An earlier survey, reduced to the estimates that a comparison needs. It holds no record of a woman."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from pathlib import Path
from typing import NamedTuple

from fertreport.estimators.arrays import Mask, Matrix, Vector
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.intervals import Support
from fertreport.results.groups import Group
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Results
from fertreport.settings.rates import RatesSettings
from fertreport.settings.survey import SurveySettings
from r_bridge import Record


@dataclass(frozen=True, eq=False)
class Schedule:
    """One group's age-specific rates. `years` are unweighted, and `support` is that of all the ages.

    `variance` has NaN where an error cannot be measured. `total_se` is a folder's own, for all the ages.
    """

    rates: Vector
    variance: Vector
    covariance: Matrix
    years: Vector
    supports: list[Support]
    support: Support
    total_se: float = nan


class Fieldwork(NamedTuple):
    """The first and the last month of interviews, as Gregorian century-month codes."""

    first: int
    last: int

    @property
    def middle(self) -> int:
        return (self.first + self.last) // 2


class CarriedCodes(NamedTuple):
    """A setting of the later survey that names codes of a column, with what the earlier file calls them."""

    setting: str
    column: str
    labels: Mapping[float | str, str]
    codes: frozenset[float] | None


@dataclass(frozen=True, eq=False, kw_only=True)
class EarlierSurvey:
    """`covered` marks the `ages` that it can speak for. `rates` are the settings of its window.

    `headlines` has rows of other analyses, by analysis. `digests` are those of a folder's inputs.
    `for_r` says how R is to read it. `verdict` is the one stored in a folder, and None for a file.
    """

    name: str
    path: Path
    files: tuple[Path, ...]
    fieldwork: Fieldwork | None
    rates: RatesSettings
    ages: AgeGroups
    covered: Mask
    schedules: Mapping[Group, Schedule]
    headlines: Mapping[str, Results]
    where: str
    countries: tuple[str, ...]
    ever_married: bool
    for_r: Record
    survey: SurveySettings | None = None
    digests: frozenset[str] = frozenset()
    verdict: Note | None = None
    notes: tuple[Note, ...] = ()
    cautions: tuple[Phrase, ...] = ()
    carried_codes: tuple[CarriedCodes, ...] = ()
