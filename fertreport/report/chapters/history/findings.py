"""The findings from birth histories. Only a test may call a period or a group higher or lower."""

from collections.abc import Iterator
from math import isnan

from fertreport.document.wording import in_sentence
from fertreport.report.cells import reportable
from fertreport.report.chapters.history.comparisons import compared_groupings, p_methods
from fertreport.report.chapters.history.trends import change, partial_tfr
from fertreport.report.indicator import Indicator
from fertreport.report.marks import is_small
from fertreport.report.view import View
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import Breakdown, Group
from fertreport.results.measures.history import (
    BIRTH_INTERVAL,
    EVER_BORN,
    FIRST_BIRTH,
    PARTIAL_TFR_CHANGE_P,
    TFR_DIFFERENCE,
    TFR_DIFFERENCE_P,
    versus,
)
from fertreport.results.rows import FEW, FEW_CLUSTERS, INCOMPLETE, Estimate

MOST_NAMED = 3
# A total that stops short of this age says too little of fertility to be a key finding.
TREND_AGE = 25


def findings(view: View, details: HistoryDetails) -> Iterator[str]:
    view = view.with_values(name=view.name(view.focus) if view.focus else "")
    plain = [*_trend(view, details), *_families(view, details)]
    yield from plain or [view.text("findings.none" if details.scenarios else "findings.short_history")]
    for grouping in compared_groupings(view, details):
        yield from _own_test(view, view.focus) if view.focus else _all_tests(view, grouping)


def indicators(view: View, details: HistoryDetails) -> Iterator[Indicator]:
    if view.results.get(view.subject, FIRST_BIRTH.median, details.cohorts[-1]):
        label = view.text("indicators.first_birth.label", cohort=details.cohorts[-1])
        yield Indicator(
            label, view.text("indicators.first_birth.unit"), FIRST_BIRTH.median, details.cohorts[-1]
        )
    if details.interval_kinds:
        label, unit = view.text("indicators.interval.label"), view.text("indicators.interval.unit")
        yield Indicator(label, unit, BIRTH_INTERVAL, base="intervals")


def _is_tested(p: Estimate | None) -> bool:
    return p is not None and not isnan(p.estimate) and FEW_CLUSTERS not in p.flags


def _is_significant(view: View, p: Estimate) -> bool:
    return p.estimate < 1 - view.settings.confidence


def _trend(view: View, details: HistoryDetails) -> Iterator[str]:
    if len(details.periods) < 2 or details.common is None or details.common.edges[-1] < TREND_AGE:
        return
    latest, earliest = details.periods[0], details.periods[-1]
    recent, earlier = (partial_tfr(view, details, view.subject, period) for period in (latest, earliest))
    p = change(view, details, view.subject, PARTIAL_TFR_CHANGE_P)
    if recent and earlier and p and _is_tested(p):
        direction = "fell" if recent.estimate < earlier.estimate else "rose"
        yield view.text(
            f"findings.trend_{direction if _is_significant(view, p) else 'unclear'}",
            recent=recent,
            earlier=earlier,
            recent_period=view.text("findings.latest_period", label=latest.label),
            earlier_period=view.text("findings.earliest_period", label=earliest.label),
            # Rounding must not make a clear change read as none.
            decimals=2 if round(recent.estimate, 1) == round(earlier.estimate, 1) else 1,
            youngest=details.common.first,
            oldest=details.common.last,
        )


def _families(view: View, details: HistoryDetails) -> Iterator[str]:
    get, group = view.results.get, view.subject
    for key, row in {
        "ever_born": get(group, EVER_BORN, details.ages.terms[-1]),
        "first_birth": get(group, FIRST_BIRTH.median, details.cohorts[-1]),
        "interval": get(group, BIRTH_INTERVAL),
    }.items():
        if row and reportable(row):
            yield view.text(f"findings.{key}", row=row, small=is_small(row.flags))


def _test(view: View, group: Group) -> tuple[Estimate, bool] | None:
    """The group's difference and whether it is significant, if it was tested on enough clusters."""
    difference = view.results.get(group, TFR_DIFFERENCE, versus(group.name))
    p = view.results.get(group, TFR_DIFFERENCE_P, versus(group.name), p_methods(view)[1])
    return (difference, _is_significant(view, p)) if difference and p and _is_tested(p) else None


def _own_test(view: View, group: Group) -> Iterator[str]:
    if test := _test(view, group):
        row, differs = test
        yield view.text(
            "findings.own", row=row, differs=differs, small=FEW in row.flags, partial=INCOMPLETE in row.flags
        )


def _all_tests(view: View, grouping: Breakdown) -> Iterator[str]:
    tests = list(filter(None, (_test(view, group) for group in grouping.groups)))
    if not tests:
        return
    differing = sorted((row for row, differs in tests if differs), key=lambda row: -abs(row.estimate))
    yield view.text(
        "findings.pair" if len(grouping.names) == len(differing) == 2 else "findings.groups",
        label=in_sentence(view.label(grouping)),
        higher=[view.name_in(row) for row in differing if row.estimate > 0],
        lower=[view.name_in(row) for row in differing if row.estimate < 0],
        most=MOST_NAMED,
        partial=any(INCOMPLETE in row.flags for row, _ in tests),
        untested=len(grouping.names) - len(tests),
    )
