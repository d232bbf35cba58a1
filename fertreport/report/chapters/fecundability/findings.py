"""The key findings on time to first conception."""

from collections.abc import Iterator

from fertreport.document.wording import in_sentence
from fertreport.report.view import View, reportable
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.fecundability import (
    BETWEEN_GROUPS_P,
    GOODNESS_P,
    LR_P,
    ML,
    SCORE_P,
    THETA,
)
from fertreport.results.rows import FEW, Estimate


def findings(view: View, details: FecundabilityDetails) -> Iterator[str]:
    def shown(group: Group, measure: Measure, method: str, term: str = "") -> Estimate | None:
        row = view.results.get(group, measure, term, method)
        return row if reportable(row) else None

    subject, name = view.subject, view.name(view.focus) if view.focus else ""
    thetas = [row for method in details.fits if (row := shown(subject, THETA, method))]
    if not thetas:
        yield view.text("findings.withheld", name=name)
        return
    theta, significance = thetas[-1], 1 - view.settings.confidence
    method = theta.key.method
    yield view.text(
        "findings.theta",
        name=name,
        theta=theta,
        conceived_only=method == ML,
        paper=thetas[0] if len(thetas) > 1 else None,
        whole=shown(TOTAL, THETA, method) if view.focus else None,
        few=FEW,
    )
    if (p := shown(subject, GOODNESS_P, method)) and p.estimate < significance:
        yield view.text("findings.poor_fit", p=_p(view, p))
    if p := shown(subject, SCORE_P if details.weighted else LR_P, method):
        yield view.text(
            "findings.heterogeneity", p=_p(view, p), clear=p.estimate < significance, recent=method != ML
        )
    for grouping in view.groupings if view.compares else ():
        rows = sorted(
            filter(None, (shown(g, THETA, method) for g in grouping.groups)), key=lambda r: r.estimate
        )
        if p := shown(TOTAL, BETWEEN_GROUPS_P, method, grouping.by):
            yield view.text(
                "findings.range",
                label=in_sentence(view.label(grouping)),
                low=rows[0],
                high=rows[-1],
                partial=len(rows) < len(grouping.names),
                p=_p(view, p),
                clear=p.estimate < significance,
                few=FEW,
            )


def _p(view: View, row: Estimate) -> str:
    return view.text("findings.p", p=row.estimate)
