"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.rates import findings, tables
from fertreport.report.chapters.rates import sampling_errors as errors
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails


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
        months=details.period.months,
        last_year=details.last_year,
        end=details.period.end_name,
        first=details.ages.first,
        last=details.ages.last,
        single_years=details.ages.has_single_years,
        **{f"has_{name}": name in details.summaries for name in ("gfr", "grr", "nrr")},
    )
    return view.with_values(period=details.period.name, at_ages=view.text("at_ages"))


CHAPTER = RatesChapter()
