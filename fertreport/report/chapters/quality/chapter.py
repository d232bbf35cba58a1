"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.quality import tables
from fertreport.report.view import View, reportable
from fertreport.results.details.quality import QualityDetails
from fertreport.results.measures.quality import WHIPPLE


class QualityChapter(Chapter[QualityDetails]):
    name = "quality"
    details_type = QualityDetails

    def blocks(self, view: View, details: QualityDetails) -> Iterable[Block]:
        return tables.blocks(_informed(view, details), details)

    def findings(self, view: View, details: QualityDetails) -> Iterable[str]:
        whipple = view.results.get(view.subject, WHIPPLE)
        if reportable(whipple):
            name = view.name(view.focus) if view.focus else ""
            yield _informed(view, details).text("findings.whipple", name=name, index=whipple)

    def methods(self, view: View, details: QualityDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: QualityDetails) -> str:
        return _informed(view, details).text("methods.r")


def _informed(view: View, details: QualityDetails) -> View:
    def span(ages: tuple[int, ...]) -> str:
        return f"{ages[0]}-{ages[-1]}" if ages else ""

    return view.with_values(
        whipple=span(details.whipple),
        myers=span(details.myers),
        when=f", {details.years}" if details.years else "",
        has_gaps=bool(details.gaps),
        gauna=details.has_gauna,
        midpoint=details.rebuilding.rebuild == "midpoint",
        first=details.rebuilding.ages[0],
        last=details.rebuilding.ages[1],
    )


CHAPTER = QualityChapter()
