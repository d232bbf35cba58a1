"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.document.figure import Figure
from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.rates import bias, figures, findings, tables
from fertreport.report.chapters.rates.sampling_errors import sampling_errors
from fertreport.report.indicator import Indicator
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails
from fertreport.results.measures.rates import CBR


class RatesChapter(Chapter[RatesDetails]):
    name = "rates"
    details_type = RatesDetails

    def blocks(self, view: View, details: RatesDetails) -> Iterable[Block]:
        view = _informed(view, details)
        corrections = bias.corrections(view, details) if details.has_errors else ()
        return [*tables.blocks(view, details), *corrections] if details.summaries else []

    def findings(self, view: View, details: RatesDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def indicators(self, view: View, details: RatesDetails) -> Iterable[Indicator]:
        return findings.indicators(_informed(view, details), details)

    def charts(self, view: View, details: RatesDetails) -> Iterable[Figure]:
        return figures.schedule(_informed(view, details), details)

    def methods(self, view: View, details: RatesDetails) -> Iterable[str]:
        return _informed(view, details).texts(
            "methods.given" if details.source == "rates" else "methods.text"
        )

    def r_method(self, view: View, details: RatesDetails) -> str:
        return view.text("methods.r", source=details.source)

    def sampling_errors(self, view: View, details: RatesDetails) -> Iterable[Block]:
        return sampling_errors(_informed(view, details), details) if details.has_errors else ()

    def technical_tables(self, view: View, details: RatesDetails) -> Iterable[Block]:
        return bias.technical_tables(_informed(view, details), details) if details.has_errors else ()


def _informed(view: View, details: RatesDetails) -> View:
    view = view.with_values(
        months=details.period.months,
        last_year=details.last_year,
        end=details.period.end_name,
        first=details.ages.first,
        last=details.ages.last,
        single_years=details.ages.has_single_years and details.has_errors,
        gfr_ages=details.gfr_term or "15-44",
        completed=details.completed,
        by_design=view.settings.intervals == "design",
        has_errors=details.has_errors,
        has_cbr=view.results.get(view.subject, CBR) is not None,
        has_wanted=tables.has_wanted(view),
        **{f"has_{name}": name in details.summaries for name in ("gfr", "grr", "nrr")},
    )
    period = view.text("as_given") if details.source == "rates" else details.period.name
    return view.with_values(period=period, at_ages=view.text("at_ages"))


CHAPTER = RatesChapter()
