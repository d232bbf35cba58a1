"""The key findings on marital fertility."""

from collections.abc import Iterator

from fertreport.analyses.marital.estimate import BOUNDARY, MaritalDetails
from fertreport.analyses.marital.scenarios import AS_REPORTED
from fertreport.report.view import View, reportable
from fertreport.results.groups import TOTAL
from fertreport.results.rows import FEW


def findings(view: View, details: MaritalDetails) -> Iterator[str]:
    method, name = "design" if details.weighted else "ml", view.focus.name if view.focus else ""
    own, whole = (
        view.results.get_untyped(group, "tmfr", "", method, AS_REPORTED) for group in (view.subject, TOTAL)
    )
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
