"""The period that the current rates describe."""

from dataclasses import dataclass

from fertreport.results.notes import Note, Phrase


@dataclass(frozen=True)
class CurrentPeriod:
    """`years` is its span of calendar years, if the data are dated. `end` is the month of `rates.end`."""

    months: int
    years: str = ""
    end: int | None = None

    @property
    def end_name(self) -> Phrase:
        return "" if self.end is None else Note("rates.month", month=self.end)

    @property
    def name(self) -> Note:
        return Note("rates.period", months=self.months, years=self.years, end=self.end_name)
