"""The key findings on current fertility."""

from collections.abc import Iterator

from fertreport.document.wording import in_sentence
from fertreport.report.view import View, reportable
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.rates import ASFR, GRR, NRR, TFR
from fertreport.results.rows import FEW, INCOMPLETE, TOO_FEW, Estimate


def findings(view: View, details: RatesDetails) -> Iterator[str]:
    def rate(group: Group, measure: Measure, term: str = "") -> Estimate | None:
        row = view.results.get(group, measure, term)
        return row if reportable(row) else None

    subject, name = view.subject, view.name(view.focus) if view.focus else ""
    if tfr := rate(subject, TFR):
        whole = rate(TOTAL, TFR) if view.focus else None
        yield view.text("findings.tfr", name=name, tfr=tfr, whole=whole, caution=FEW in tfr.flags)
        schedule = filter(None, (rate(subject, ASFR, term) for term in details.ages.terms))
        if peak := max(schedule, key=lambda row: row.estimate, default=None):
            yield view.text("findings.peak", row=peak)
    else:
        total = view.results.get(TOTAL, TFR)
        unseen = total is not None and INCOMPLETE in total.flags and TOO_FEW not in total.flags
        yield view.text("findings.incomplete" if unseen else "findings.withheld", name=name)
    if grr := rate(subject, GRR):
        yield view.text("findings.reproduction", grr=grr, nrr=rate(subject, NRR))
    for grouping in view.groupings if view.compares else ():
        rows = sorted(
            filter(None, (rate(group, TFR) for group in grouping.groups)), key=lambda row: row.estimate
        )
        if len(rows) > 1:
            label, partial = in_sentence(view.label(grouping)), len(rows) < len(grouping.names)
            yield view.text(
                "findings.range", label=label, low=rows[0], high=rows[-1], partial=partial, few=FEW
            )
