"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.marital import findings, tables
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails


class MaritalChapter(Chapter[MaritalDetails]):
    name = "marital"
    details_type = MaritalDetails

    def blocks(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        return tables.blocks(_informed(view, details), details)

    def findings(self, view: View, details: MaritalDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: MaritalDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: MaritalDetails) -> str:
        return _informed(view, details).text("methods.r")

    def sampling_errors(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        return [tables.sampling_errors(_informed(view, details), details)] if details.weighted else []


def _informed(view: View, details: MaritalDetails) -> View:
    view = view.with_values(
        first=details.edges[0],
        last=details.edges[-1] - 1,
        counts=not details.years,
        weighted=details.weighted,
        draws=details.draws,
        appendix=details.appendix_prior,
        midpoint=details.midpoint,
        gauna=details.has_gauna,
        empirical=details.has_empirical,
        several_rho=len(details.rho) > 1,
        equal_widths=len({last - first for first, last in details.spans}) == 1,
        file=details.matrix_file,
    )
    return view.with_values(period=view.text("period", years=details.years))


CHAPTER = MaritalChapter()
