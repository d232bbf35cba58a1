"""The findings and key indicators of current fertility. None compares groups: that takes a test."""

from collections.abc import Iterator

from fertreport.report.cells import reportable
from fertreport.report.indicator import Indicator
from fertreport.report.marks import is_small
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.rates import ADOLESCENT, ASFR, CBR, COMPLETED, GFR, GRR, NRR, TFR, WANTED_TFR
from fertreport.results.rows import FEW_CLUSTERS, INCOMPLETE, TOO_FEW, Estimate


def findings(view: View, details: RatesDetails) -> Iterator[str]:
    def shown(measure: Measure, term: str = "", group: Group = view.subject) -> Estimate | None:
        row = view.results.get(group, measure, term)
        return row if reportable(row) else None

    view = view.with_values(name=view.name(view.focus) if view.focus else "")
    if tfr := shown(TFR):
        view = view.with_values(few_clusters=FEW_CLUSTERS in tfr.flags)
        yield view.text("findings.plain", tfr=tfr, small=is_small(tfr.flags))
        if details.has_errors:
            whole = shown(TFR, group=TOTAL) if view.focus else None
            yield view.text("findings.tfr", tfr=tfr, whole=whole, caution=is_small(tfr.flags))
    else:
        yield view.text(f"findings.{_why_no_total(view, details)}")
    if adolescent := shown(ASFR, ADOLESCENT):
        yield view.text("findings.adolescent", row=adolescent, small=is_small(adolescent.flags))
    if wanted := shown(WANTED_TFR):
        yield view.text("findings.wanted", row=wanted, small=is_small(wanted.flags))
    if grr := shown(GRR):
        yield view.text("findings.reproduction", grr=grr, nrr=shown(NRR))


def _why_no_total(view: View, details: RatesDetails) -> str:
    if not details.summaries:
        return "short_history"
    if view.subject not in view.results:
        return "several"
    totals = filter(None, (view.results.get(group, TFR) for group in (view.subject, TOTAL)))
    unseen = any(INCOMPLETE in row.flags and TOO_FEW not in row.flags for row in totals)
    return "incomplete" if details.source == "rates" or unseen else "withheld"


def indicators(view: View, details: RatesDetails) -> Iterator[Indicator]:
    offered = {
        "tfr": (TFR, ""),
        "adolescent": (ASFR, ADOLESCENT),
        "gfr": (GFR, details.gfr_term),
        "cbr": (CBR, ""),
        "wanted": (WANTED_TFR, ""),
        "completed": (COMPLETED.value, details.completed),
    }
    for key, (measure, term) in offered.items():
        if details.summaries and any(view.results.get(group, measure, term) for group in view.groups):
            yield Indicator(
                view.text(f"indicators.{key}.label"),
                view.text(f"indicators.{key}.unit"),
                measure,
                term,
                base="women" if key == "completed" else "woman-years",
                headline=key in ("tfr", "wanted"),
            )
