"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.analyses.rates.estimate import RatesDetails
from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.rates import findings, tables
from fertreport.report.chapters.rates import sampling_errors as errors
from fertreport.report.view import View


class RatesChapter(Chapter[RatesDetails]):
    name = "rates"
    details_type = RatesDetails

    def blocks(self, view: View, details: RatesDetails) -> Iterable[Block]:
        view = _informed(view, details)
        return [*tables.blocks(view, details), *errors.bias_blocks(view, details)]

    def findings(self, view: View, details: RatesDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: RatesDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: RatesDetails) -> str:
        return view.text("methods.r", counts=not details.from_survey)

    def sampling_errors(self, view: View, details: RatesDetails) -> Iterable[Block]:
        return errors.sampling_errors(_informed(view, details), details)


def _informed(view: View, details: RatesDetails) -> View:
    view = view.with_values(
        months=details.months,
        last_year=details.last_year,
        end=details.end,
        first=details.ages.edges[0],
        last=details.ages.edges[-1] - 1,
        single_years=details.ages.widths.min() == 1,
        **{f"has_{name}": name in details.summaries for name in ("gfr", "grr", "nrr")},
    )
    return view.with_values(period=view.text("period", years=details.years), at_ages=view.text("at_ages"))


CHAPTER = RatesChapter()
