"""The measures of the TFR by calendar year, and of the change since an earlier survey."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from fertreport.results.measure import Interval, Measure
from fertreport.results.measures import childbearing, history, nuptiality, preferences, rates
from fertreport.results.rows import Estimate, Results

NOT_ESTIMABLE = "not-estimable"
# Marks an earlier survey's estimate that was taken from an output folder.
STORED = "stored"

YEARLY_TFR = Measure("tfr", "children per woman", ("poisson",), 1, 2, Interval.LOG)
PERIOD_TFR = replace(YEARLY_TFR, name="period_tfr")
CURRENT_TFR = replace(YEARLY_TFR, name="current_tfr", methods=("ratio",))


class Compared(NamedTuple):
    """What two surveys give for one measure, the later less the earlier, and the test of that."""

    earlier: Measure
    later: Measure
    change: Measure
    p: Measure

    @classmethod
    def of(cls, measure: Measure, name: str = "", difference: str = "change") -> "Compared":
        name, own = name or measure.name, replace(measure, methods=measure.methods[:1])
        return cls(
            replace(own, name=f"{name}_earlier"),
            replace(own, name=f"{name}_later"),
            replace(own, name=f"{name}_{difference}", interval=Interval.PLAIN),
            Measure(f"{name}_{difference}_p", "probability", ("design", "holm"), decimals=4),
        )


TFR = Compared.of(rates.TFR)
ASFR = Compared.of(rates.ASFR)
SAME_PERIOD = Compared.of(rates.TFR, "same_period_tfr", "gap")


class Headline(NamedTuple):
    """An indicator of another analysis. `spans_ages` marks one that depends on the ages that were asked."""

    analysis: str
    measure: Measure
    term: str = ""
    spans_ages: bool = True

    @property
    def compared(self) -> Compared:
        return Compared.of(self.measure)


HEADLINES = {
    each.measure.name: each
    for each in (
        Headline("rates", rates.GFR),
        Headline("rates", rates.CBR),
        Headline("rates", rates.WANTED_TFR),
        Headline("rates", rates.COMPLETED.value, "40-49"),
        Headline("history", history.FIRST_BIRTH.median, "25-49"),
        Headline("history", history.BIRTH_INTERVAL),
        Headline("nuptiality", nuptiality.MARRIED_BEFORE_18, spans_ages=False),
        Headline("nuptiality", nuptiality.MARRIED_BEFORE_15, spans_ages=False),
        Headline("nuptiality", nuptiality.FIRST_MARRIAGE.median, "25-49"),
        Headline("childbearing", childbearing.BEGUN_CHILDBEARING, spans_ages=False),
        Headline("childbearing", childbearing.TEENAGE_MOTHERS, spans_ages=False),
        Headline("preferences", preferences.WANTS_NO_MORE),
        Headline("preferences", preferences.MEAN_IDEAL),
    )
}


def period_name(first: int, last: int) -> str:
    return f"{first}-{last}"


def headline_rows(rows: Iterable[Estimate]) -> dict[str, Results]:
    """Those of the headline indicators, by analysis."""
    wanted = {
        (each.analysis, "", each.measure.name, each.term, each.measure.methods[0])
        for each in HEADLINES.values()
    }
    kept = [row for row in rows if (row.key.analysis, *row.key[3:]) in wanted]
    names = dict.fromkeys(row.key.analysis for row in kept)
    return {name: Results(row for row in kept if row.key.analysis == name) for name in names}
