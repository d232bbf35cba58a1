"""The parts of the chapter, in order."""

from collections.abc import Iterator, Sequence

from fertreport.document.figure import Axis, Bars, Figure, Panel
from fertreport.document.model import Block
from fertreport.report.cells import reportable
from fertreport.report.chapters.childbearing import tables
from fertreport.report.indicator import Indicator
from fertreport.report.marks import is_small
from fertreport.report.standard import ErrorLine, StandardChapter, finding, has, informed, shared_head
from fertreport.report.view import View
from fertreport.results.details.standard import StandardDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measure import Measure
from fertreport.results.measures import childbearing as measures


class ChildbearingChapter(StandardChapter):
    name = "childbearing"

    def blocks(self, view: View, details: StandardDetails) -> Iterator[Block]:
        view = informed(view, details)
        if has(view, measures.TEENAGERS):
            yield tables.teenagers(view)
            yield from _by_age(view)
        if has(view, measures.RECENT_BIRTHS):
            yield from tables.after_a_birth(view)
        if has(view, measures.OLDER_WOMEN):
            yield tables.menopause(view)

    def findings(self, view: View, details: StandardDetails) -> Iterator[str]:
        view, get, teenage = informed(view, details), view.results.get, _teenage_measure(view)
        yield from finding(view, teenage.name, get(view.subject, teenage))
        yield from finding(view, "amenorrhoea", get(view.subject, measures.DURATIONS[measures.AMENORRHOEIC]))

    def indicators(self, view: View, details: StandardDetails) -> Iterator[Indicator]:
        view, teenage = informed(view, details), _teenage_measure(view)
        if view.results.get(TOTAL, teenage):
            label, unit = view.text(f"indicators.{teenage.name}"), view.text("indicators.teenagers")
            yield Indicator(label, unit, teenage, headline=True)

    def error_lines(self, view: View, details: StandardDetails) -> Sequence[ErrorLine]:
        lines = [
            (measures.TEENAGE_MOTHERS, measures.TEENAGERS),
            (measures.BEGUN_CHILDBEARING, measures.TEENAGERS),
            (measures.EVER_PREGNANT, measures.TEENAGERS),
            *((median, measures.RECENT_BIRTHS) for median in measures.DURATIONS.values()),
            (measures.MENOPAUSAL, measures.OLDER_WOMEN),
        ]
        return [ErrorLine(view.text(f"indicators.{each.name}"), each, base) for each, base in lines]


def _teenage_measure(view: View) -> Measure:
    """Without a question on pregnancy, only motherhood is known."""
    begun = measures.BEGUN_CHILDBEARING
    return begun if view.results.get(TOTAL, begun) else measures.TEENAGE_MOTHERS


def _by_age(view: View) -> Iterator[Figure]:
    measure = _teenage_measure(view)
    found = {int(age): view.results.get(view.subject, measure, age) for age in measures.TEENAGES}
    shown = {age: row for age, row in found.items() if row and reportable(row) and not is_small(row.flags)}
    if len(shown) == len(found) and any(row.estimate for row in shown.values()):
        bars = Bars(list(shown), [row.estimate * measure.scale for row in shown.values()], width=0.6)
        x = Axis(shared_head(view, "age"), tuple((float(age), str(age)) for age in shown))
        y = Axis(view.text("by_age.axis"), from_zero=True)
        begun, place = measure is measures.BEGUN_CHILDBEARING, view.place_of(view.subject)
        yield view.figure("by_age", [Panel((bars,))], x, y, height=2.2, begun=begun, place=place)


CHAPTER = ChildbearingChapter()
