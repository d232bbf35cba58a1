"""The key findings on marital fertility."""

from collections.abc import Iterator

from fertreport.report.cells import reportable
from fertreport.report.chapters.marital.layout import quoted_total, total_ages
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures.marital import (
    BOUNDARY,
)
from fertreport.results.rows import FEW, FEW_CLUSTERS, TRUNCATED


def findings(view: View, details: MaritalDetails) -> Iterator[str]:
    name = view.name(view.focus) if view.focus else ""
    own, whole = (quoted_total(view, details, group) for group in (view.subject, TOTAL))
    if own is None or not reportable(own):
        yield view.text("findings.withheld", name=name)
        return
    yield view.text(
        "findings.tmfr",
        name=name,
        tmfr=own,
        whole=whole if view.focus and reportable(whole) else None,
        caution=FEW in own.flags,
        few_clusters=FEW_CLUSTERS in own.flags,
        truncated=TRUNCATED in own.flags,
        start=total_ages(details, own.key.term).partition("-")[0],
        boundary=BOUNDARY in own.flags,
    )
