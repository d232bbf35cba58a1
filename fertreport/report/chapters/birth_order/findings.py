"""The key findings on fertility by birth order."""

from collections.abc import Iterator

from fertreport.document.wording import in_sentence
from fertreport.report.chapters.birth_order.labels import chosen_model, quotable, selected
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import Group
from fertreport.results.measures.birth_order import (
    BIRTH_INTERVAL,
    CHILDREN,
    IGF,
    IMPOSSIBLE,
    MEAN_AGE,
    OBSERVED,
    POOR_FIT,
    TFR,
    C,
)
from fertreport.results.rows import FEW


def obstacle(view: View, details: BirthOrderDetails) -> str:
    """Why this report has nothing to show, if it has nothing."""
    if any(
        quotable(selected(view, group, TFR)) for group in (view.groups if view.compares else [view.subject])
    ):
        return ""
    reason = details.lacking.get(view.subject, "too-few")
    names = [view.name(view.focus)] if view.focus else []
    known = {"min_age": details.settings.min_age, "least": view.settings.limits.women[0]}
    return view.text(f"lacking.{reason}", names=names, year=details.settings.year, **known)


def findings(view: View, details: BirthOrderDetails) -> Iterator[str]:
    def fitted(group: Group, *terms: str) -> bool:
        return any(chosen_model(view, details, group, term) != OBSERVED for term in terms)

    subject, name = view.subject, view.name(view.focus) if view.focus else ""
    if tfr := quotable(selected(view, subject, TFR)):
        childless = selected(view, subject, CHILDREN, "0")
        # A small error in the curve's area is a large one in childlessness, so both figures are given.
        mothers = view.results.get(subject, C, "1", OBSERVED) if fitted(subject, "1") else None
        fit = view.results.get(subject, IGF, "1", chosen_model(view, details, subject, "1"))
        yield view.text(
            "findings.family",
            name=name,
            tfr=tfr,
            childless=quotable(childless),
            impossible=childless and IMPOSSIBLE in childless.flags,
            fitted=fitted(subject, *details.terms),
            first_fitted=fitted(subject, "1"),
            observed=1 - mothers.estimate if mothers and mothers.estimate <= 1 else None,
            poor=fit and POOR_FIT in fit.flags,
            caution=FEW in tfr.flags,
        )
    if first := quotable(selected(view, subject, MEAN_AGE, "1")):
        interval = quotable(selected(view, subject, BIRTH_INTERVAL, "1-2"))
        yield view.text(
            "findings.ages",
            first=first,
            interval=interval,
            fitted=fitted(subject, "1", "2"),
            caution=FEW in first.flags,
        )
    for grouping in view.groupings if view.compares else ():
        for key, measure, term in (("childless_range", CHILDREN, "0"), ("age_range", MEAN_AGE, "1")):
            found = (quotable(selected(view, group, measure, term)) for group in grouping.groups)
            rows = sorted(filter(None, found), key=lambda row: row.estimate)
            # A survey's ranges are left to the tables, except the one that the paper leads with.
            if len(rows) > 1 and (measure == CHILDREN or not details.from_survey):
                ends = [
                    (row.estimate, view.text("findings.group", name=row.key.group, small=FEW in row.flags))
                    for row in (rows[0], rows[-1])
                ]
                curves = any(fitted(group, "1") for group in grouping.groups)
                label, partial = in_sentence(view.label(grouping)), len(rows) < len(grouping.names)
                yield view.text(
                    f"findings.{key}", label=label, low=ends[0], high=ends[1], partial=partial, fitted=curves
                )
