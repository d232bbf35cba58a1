"""The parts of the chapter, in order."""

from collections.abc import Iterator, Sequence

from fertreport.document.model import Block
from fertreport.report.chapters.preferences import tables
from fertreport.report.indicator import Indicator
from fertreport.report.standard import ErrorLine, StandardChapter, finding, has, informed
from fertreport.report.view import View
from fertreport.results.details.standard import StandardDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures import preferences as measures

HEADLINES = {measures.WANTS_NO_MORE: measures.MARRIED_WOMEN, measures.MEAN_IDEAL: measures.NUMERIC_IDEAL}


class PreferencesChapter(StandardChapter):
    name = "preferences"

    def blocks(self, view: View, details: StandardDetails) -> Iterator[Block]:
        view = informed(view, details)
        if has(view, measures.MARRIED_WOMEN):
            yield from tables.wishes(view)
        if has(view, measures.ASKED_IDEAL):
            yield tables.ideals(view)
        if has(view, measures.NUMERIC_IDEAL):
            yield tables.mean_ideal(view)
        if has(view, measures.PLANNED_BIRTHS):
            yield tables.planning(view)

    def findings(self, view: View, details: StandardDetails) -> Iterator[str]:
        view, get = informed(view, details), view.results.get
        for measure in HEADLINES:
            yield from finding(view, measure.name, get(view.subject, measure))
        yield from finding(view, "wanted_then", get(view.subject, measures.PLANNING, "then"))

    def indicators(self, view: View, details: StandardDetails) -> Iterator[Indicator]:
        view = informed(view, details)
        for measure in HEADLINES:
            if view.results.get(TOTAL, measure):
                yield Indicator(
                    view.text(f"indicators.{measure.name}"), view.text(f"units.{measure.name}"), measure
                )

    def error_lines(self, view: View, details: StandardDetails) -> Sequence[ErrorLine]:
        return [
            ErrorLine(view.text(f"indicators.{each.name}"), each, base) for each, base in HEADLINES.items()
        ]


CHAPTER = PreferencesChapter()
