"""The key findings on marital fertility."""

from collections.abc import Iterator

from fertreport.report.view import View, reportable
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures.marital import (
    AS_REPORTED,
    BOUNDARY,
    TMFR,
)
from fertreport.results.rows import FEW


def findings(view: View, details: MaritalDetails) -> Iterator[str]:
    method, name = "design" if details.weighted else "ml", view.name(view.focus) if view.focus else ""
    own, whole = (view.results.get(group, TMFR, "", method, AS_REPORTED) for group in (view.subject, TOTAL))
    if own is None or not reportable(own):
        yield view.text("findings.withheld", name=name)
        return
    yield view.text(
        "findings.tmfr",
        name=name,
        tmfr=own,
        whole=whole if view.focus and reportable(whole) else None,
        caution=FEW in own.flags,
        boundary=BOUNDARY in own.flags,
    )
