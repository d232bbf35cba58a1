"""The chapter on the TFR by calendar year, and on the change since earlier surveys."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fertreport.document.figure import Figure
from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.trends import change, findings, yearly
from fertreport.report.view import View
from fertreport.results.details.trends import SurveyComparison, TrendsDetails
from fertreport.results.measures import rates
from fertreport.results.measures.trends import ASFR, HEADLINES, TFR, Headline
from fertreport.results.rows import Estimate, Results


class TrendsChapter(Chapter[TrendsDetails]):
    name = "trends"
    details_type = TrendsDetails

    def blocks(self, view: View, details: TrendsDetails) -> Iterator[Block]:
        for comparison in reversed(details.comparisons):
            yield from change.blocks(change.informed(view, comparison), comparison)
        yield from yearly.blocks(view, details)

    def findings(self, view: View, details: TrendsDetails) -> Iterator[str]:
        """No finding rests on single years."""
        for comparison in reversed(details.comparisons):
            yield from findings.findings(change.informed(view, comparison), comparison)

    def charts(self, view: View, details: TrendsDetails) -> Iterable[Figure]:
        return yearly.figures(view, details)

    def earlier_surveys(self, view: View, details: TrendsDetails) -> Iterator[tuple[str, dict[str, Results]]]:
        for comparison in details.comparisons:
            yield comparison.name, _as_indicators(view, comparison)

    def methods(self, view: View, details: TrendsDetails) -> Iterator[str]:
        yield view.text("methods.yearly")
        if details.comparisons:
            yield view.text("methods.change")

    def r_method(self, view: View, details: TrendsDetails) -> str:
        stored = [each.verdict is not None for each in details.comparisons]
        return view.text("methods.r", files=not all(stored), folders=any(stored))


def _as_indicators(view: View, comparison: SurveyComparison) -> dict[str, Results]:
    """The earlier estimates under the keys of today's. A TFR at other ages would not be today's indicator."""
    offered = [(HEADLINES[name], HEADLINES[name].compared) for name in comparison.headlines]
    offered.append((Headline("rates", rates.ASFR, rates.ADOLESCENT), ASFR))
    if comparison.same_ages:
        offered.append((Headline("rates", rates.TFR), TFR))
    rows: dict[str, list[Estimate]] = defaultdict(list)
    for (analysis, measure, term, _), compared in offered:
        for group in view.groups:
            if row := view.results.get(group, compared.earlier, term, scenario=comparison.scenario):
                key = row.key._replace(analysis=analysis, scenario="", measure=measure.name)
                rows[analysis].append(row._replace(key=key, measure=measure))
    return {analysis: Results(own) for analysis, own in rows.items()}


CHAPTER = TrendsChapter()
