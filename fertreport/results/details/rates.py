"""What the chapter on current fertility needs besides its rows."""

from dataclasses import dataclass

from fertreport.results.details.ages import AgeRows
from fertreport.results.details.window import CurrentPeriod


@dataclass(frozen=True)
class RatesDetails:
    """`summaries` are those of tfr, gfr, grr and nrr that the data allow."""

    ages: AgeRows
    period: CurrentPeriod
    summaries: tuple[str, ...]
    last_year: bool
    from_survey: bool
