"""The key findings on fertility by birth order."""

from collections.abc import Iterator
from functools import partial

from fertreport.report.chapters.birth_order.labels import quotable
from fertreport.report.marks import is_small
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.measures.birth_order import (
    CHILDREN,
    MEAN_AGE,
    TFR,
)
from fertreport.results.rows import FEW, Estimate


def obstacle(view: View, details: BirthOrderDetails) -> str:
    """Why this report has nothing to show, if it has nothing."""
    if any(
        quotable(view.results.get(group, TFR)) for group in (view.groups if view.compares else [view.subject])
    ):
        return ""
    reason = details.lacking.get(view.subject, "too-few")
    names = [view.name(view.focus)] if view.focus else []
    known = {"min_age": details.settings.min_age, "least": view.settings.limits.women[0]}
    return view.text(f"lacking.{reason}", names=names, year=details.settings.year, **known)


def findings(view: View, details: BirthOrderDetails) -> Iterator[str]:
    """Observed figures only. A curve's area and mean are poor estimates of what can be counted."""
    get = partial(view.results.get, view.subject)
    if tfr := quotable(get(TFR)):
        yield view.text(
            "findings.cohort" if details.from_survey else "findings.period",
            tfr=tfr,
            childless=quotable(get(CHILDREN, "0")),
            last_age=int(details.curves[view.subject].ages[-1]) if details.from_survey else None,
            small=is_small(tfr.flags),
        )
        if first := quotable(get(MEAN_AGE, "1")):
            yield view.text("findings.first_birth", first=first, small=is_small(first.flags))
    # A table is a full count. The ends of a survey's range would be mostly chance.
    for grouping in view.groupings if view.compares and not details.from_survey else ():
        for key, measure, term in (("childless_range", CHILDREN, "0"), ("age_range", MEAN_AGE, "1")):
            counted = (group for group in grouping.groups if _is_firm(view.results.get(group, MEAN_AGE, "1")))
            rows = {
                group: row for group in counted if (row := quotable(view.results.get(group, measure, term)))
            }
            if len(rows) > 1:
                ordered = sorted((row.estimate, view.name(group)) for group, row in rows.items())
                yield view.text(
                    f"findings.{key}",
                    label=view.label(grouping),
                    low=ordered[0],
                    high=ordered[-1],
                    partial=len(rows) < len(grouping.names),
                )


def _is_firm(row: Estimate | None) -> bool:
    return row is not None and quotable(row) is not None and FEW not in row.flags
