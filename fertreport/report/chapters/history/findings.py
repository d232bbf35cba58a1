"""The key findings from birth histories. Only Holm's test may call a group higher or lower."""

from collections.abc import Iterator
from math import isnan

from fertreport.document.wording import in_sentence
from fertreport.report.chapters.history.tables import compared_groupings
from fertreport.report.chapters.history.trends import partial_tfr
from fertreport.report.view import View, reportable
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import Breakdown, Group
from fertreport.results.measures.history import (
    AGE_AT_FIRST_BIRTH,
    BIRTH_INTERVAL,
    EVER_BORN,
    TFR_DIFFERENCE,
    TFR_DIFFERENCE_P,
    versus,
)
from fertreport.results.rows import FEW, INCOMPLETE, Estimate

MOST_NAMED = 3
# A total that stops short of this age says too little of fertility to be a key finding.
TREND_AGE = 25


def findings(view: View, details: HistoryDetails) -> Iterator[str]:
    def shown(row: Estimate | None) -> Estimate | None:
        return row if reportable(row) else None

    get, group = view.results.get, view.subject
    view = view.with_values(few=FEW, name=view.name(view.focus) if view.focus else "")
    first, last = details.periods[0], details.periods[-1]
    recent, earlier = (shown(partial_tfr(view, details, group, period)) for period in (first, last))
    if recent and earlier and first is not last and details.common and details.common.edges[-1] >= TREND_AGE:
        yield view.text("findings.trend", recent=recent, earlier=earlier, first=first.label, last=last.label)
    if completed := shown(get(group, EVER_BORN, details.ages.terms[-1])):
        yield view.text("findings.ever_born", row=completed)
    widest = details.cohorts[-1:]
    age = shown(get(group, AGE_AT_FIRST_BIRTH, widest[0])) if widest else None
    interval = shown(get(group, BIRTH_INTERVAL))
    if age or interval:
        yield view.text("findings.timing", age=age, interval=interval)
    for grouping in compared_groupings(view, details):
        yield from _own_test(view, view.focus) if view.focus else _all_tests(view, grouping)


def _test(view: View, group: Group) -> tuple[Estimate, bool] | None:
    """The group's difference and whether it is significant, if it was tested."""
    difference = view.results.get(group, TFR_DIFFERENCE, versus(group.name))
    p = view.results.get(group, TFR_DIFFERENCE_P, versus(group.name), "holm")
    if not (difference and p) or isnan(p.estimate):
        return None
    return difference, p.estimate < 1 - view.settings.confidence


def _own_test(view: View, group: Group) -> Iterator[str]:
    if test := _test(view, group):
        yield view.text("findings.own", row=test[0], differs=test[1], partial=INCOMPLETE in test[0].flags)


def _all_tests(view: View, grouping: Breakdown) -> Iterator[str]:
    tests = list(filter(None, (_test(view, group) for group in grouping.groups)))
    if not tests:
        return
    differing = sorted((row for row, differs in tests if differs), key=lambda row: -abs(row.estimate))
    higher = [row.key.group for row in differing if row.estimate > 0]
    lower = [row.key.group for row in differing if row.estimate < 0]
    yield view.text(
        "findings.pair" if len(grouping.names) == 2 and differing else "findings.groups",
        label=in_sentence(view.label(grouping)),
        higher=higher,
        lower=lower,
        most=MOST_NAMED,
        partial=any(INCOMPLETE in row.flags for row, _ in tests),
        untested=len(grouping.names) - len(tests),
    )
