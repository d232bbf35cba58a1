"""The parts of the chapter, in order."""

from collections.abc import Iterable, Iterator

from fertreport.document.model import Block, Paragraph
from fertreport.report.cells import reportable
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.quality import births, tables
from fertreport.report.view import View
from fertreport.results.details.quality import QualityDetails
from fertreport.results.measures.quality import WHIPPLE, WINDOW
from fertreport.results.rows import FEW_CLUSTERS

NO_HEAPING = 100


class QualityChapter(Chapter[QualityDetails]):
    name = "quality"
    details_type = QualityDetails

    def blocks(self, view: View, details: QualityDetails) -> Iterator[Block]:
        view = _informed(view, details)
        yield Paragraph(view.text("intro", set_aside=bool(details.reasons)))
        yield from tables.single_years(view, details)
        if details.whipple:
            yield tables.indices(view, details)
        yield from births.blocks(view, details)
        if details.reasons:
            yield tables.set_aside(view, details)

    def technical_tables(self, view: View, details: QualityDetails) -> Iterable[Block]:
        return [tables.gaps(_informed(view, details), details)] if details.gaps else []

    def findings(self, view: View, details: QualityDetails) -> Iterator[str]:
        whipple = view.results.get(view.subject, WHIPPLE)
        if whipple and reportable(whipple) and whipple.se > 0 and FEW_CLUSTERS not in whipple.flags:
            key = "heaping" if whipple.lower > NO_HEAPING else "no_heaping"
            yield view.text(f"findings.{key}", index=whipple)
        if years := [term for term in details.displaced if term != WINDOW]:
            yield view.text("findings.displaced", years=years, whole=view.focus is not None)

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
        when=f", {details.fieldwork}" if details.fieldwork else "",
        birth_years=details.birth_years,
        has_gaps=bool(details.gaps),
        gauna=details.has_gauna,
        midpoint=details.rebuilding.rebuild == "midpoint",
        first=details.rebuilding.ages[0],
        last=details.rebuilding.ages[1],
    )


CHAPTER = QualityChapter()
