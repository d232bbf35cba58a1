"""The key findings on time to first conception."""

from collections.abc import Iterator

from fertreport.document.wording import in_sentence
from fertreport.report.cells import reportable
from fertreport.report.chapters.fecundability.tables import by_design
from fertreport.report.view import View
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.fecundability import (
    GOODNESS_P,
    GROUPS_ALIKE,
    IMPUTED,
    ML,
    PREMARITAL,
    THETA,
)
from fertreport.results.rows import FEW, FEW_CLUSTERS, Estimate

# A smaller share would be printed as 0%.
LEAST_SHARE_NAMED = 0.005


def findings(view: View, details: FecundabilityDetails) -> Iterator[str]:
    name = view.name(view.focus) if view.focus else ""
    thetas = [row for method in details.fits if (row := _shown(view, view.subject, THETA, method))]
    if not thetas:
        yield view.text("findings.withheld", name=name)
        return
    theta, method = thetas[-1], thetas[-1].key.method
    pace = view.text(
        "findings.pace",
        name=name,
        theta=theta,
        has_limits=theta.upper > theta.lower,
        conceived_only=method == ML,
        whole=_shown(view, TOTAL, THETA, method) if view.focus else None,
    )
    # One finding, since the pace must not stand on the front page without them.
    yield " ".join([pace, view.text("findings.reservations", doubts=list(_doubts(view, details, theta)))])
    # In a survey, only the weighted test allows for the clusters.
    if view.compares and (details.weighted or not details.from_survey):
        for grouping in view.groupings:
            yield from _comparison(view, details, grouping, method)


def _shown(
    view: View, group: Group, measure: Measure, method: str | None = None, term: str = ""
) -> Estimate | None:
    row = view.results.get(group, measure, term, method)
    return row if reportable(row) else None


def _doubts(view: View, details: FecundabilityDetails, theta: Estimate) -> Iterator[str]:
    shares = {
        key: 100 * row.estimate
        for key, measure in (("premarital", PREMARITAL), ("imputed", IMPUTED))
        if (row := _shown(view, view.subject, measure)) and row.estimate >= LEAST_SHARE_NAMED
    }
    applies = {
        "unweighted": details.from_survey and not details.weighted,
        "contraception": not details.condition,
        "condition": bool(details.condition),
        "conceived_only": theta.key.method == ML,
        **dict.fromkeys(shares, True),
        "few_women": FEW in theta.flags,
        "few_clusters": FEW_CLUSTERS in theta.flags,
        "poor_fit": _is_clear(view, _shown(view, view.subject, GOODNESS_P, theta.key.method)),
    }
    return (view.text(f"findings.doubts.{key}", share=shares.get(key)) for key in applies if applies[key])


def _comparison(view: View, details: FecundabilityDetails, grouping: Breakdown, method: str) -> Iterator[str]:
    p = _shown(view, TOTAL, GROUPS_ALIKE.quoted_p(by_design(view, details)), method, grouping.by)
    if p is None or FEW_CLUSTERS in p.flags:
        return
    label = in_sentence(view.label(grouping))
    if not _is_clear(view, p):
        yield view.text("findings.no_difference", label=label)
        return
    shown = {group: row for group in grouping.groups if (row := _shown(view, group, THETA, method))}
    lowest, *_, highest = sorted(shown, key=lambda group: shown[group].estimate)
    yield view.text(
        "findings.difference",
        label=label,
        low=shown[lowest],
        high=shown[highest],
        lowest=view.name(lowest),
        highest=view.name(highest),
        partial=len(shown) < len(grouping.names),
    )


def _is_clear(view: View, p: Estimate | None) -> bool:
    return p is not None and p.estimate < 1 - view.settings.confidence
