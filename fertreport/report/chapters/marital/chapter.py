"""The parts of the chapter, in order."""

from collections.abc import Iterable
from pathlib import Path

from fertreport.analyses.marital.estimate import MaritalDetails
from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.marital import findings, tables
from fertreport.report.view import View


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
    settings = details.settings
    view = view.with_values(
        first=details.ages.edges[0],
        last=details.ages.edges[-1] - 1,
        counts=not details.years,
        weighted=details.weighted,
        draws=settings.draws,
        appendix=settings.prior == "appendix",
        midpoint=settings.rebuild == "midpoint",
        gauna=details.has_gauna,
        empirical=details.scenarios.crossed is not None,
        several_rho=len(details.scenarios.rho) > 1,
        equal_widths=len(set(details.ages.widths)) == 1,
        file=settings.matrix.name if isinstance(settings.matrix, Path) else "",
    )
    return view.with_values(period=view.text("period", years=details.years))


CHAPTER = MaritalChapter()
