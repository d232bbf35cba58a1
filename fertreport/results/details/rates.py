"""What the chapter on current fertility needs besides its rows."""

from dataclasses import dataclass
from typing import Literal

from fertreport.results.details.ages import AgeRows
from fertreport.results.details.window import CurrentPeriod
from fertreport.results.notes import Note


@dataclass(frozen=True)
class RatesDetails:
    """`summaries` are those of tfr, gfr, grr and nrr that the data allow: none if histories are too short.

    `gfr_term` is that of the GFR to print. `residence` is the `by` of urban and rural, if that is in use.
    `completed` is the term of the older women's children ever born, if they are given.
    `lacking` says what the figures that are left out would need.
    """

    ages: AgeRows
    period: CurrentPeriod
    summaries: tuple[str, ...]
    source: Literal["survey", "counts", "rates"]
    last_year: bool = False
    gfr_term: str = ""
    residence: str | None = None
    completed: str = ""
    lacking: tuple[Note, ...] = ()

    @property
    def has_errors(self) -> bool:
        return self.source != "rates" and bool(self.summaries)
