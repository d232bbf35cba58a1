"""The findings of change. Only a test, after Holm's correction, may say that anything fell or rose."""

from collections.abc import Iterator
from math import isnan
from typing import Literal

from fertreport.document.wording import in_sentence
from fertreport.report.chapters.trends.change import row_of
from fertreport.report.marks import is_small
from fertreport.report.view import View
from fertreport.results.details.trends import SurveyComparison
from fertreport.results.groups import Breakdown, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.trends import HEADLINES, SAME_PERIOD, TFR, Compared

MOST_NAMED = 3
TOLD = ("married_before_18", "begun_childbearing", "wants_no_more")

Direction = Literal["fell", "rose", "unclear", "untested"]


def findings(view: View, comparison: SurveyComparison) -> Iterator[str]:
    """The first, which stands on the front page, has the doubt that belongs to it and the first column."""
    by_group = [each for grouping in view.groupings if view.compares for each in _groups(view, grouping)]
    first = [_subject(view), *by_group[:1]]
    if direction(view, view.subject, SAME_PERIOD, comparison.same_period) in ("fell", "rose"):
        first.append(view.text("findings.gap"))
    yield " ".join(first)
    yield from by_group[1:]
    for name in TOLD:
        compared = HEADLINES[name].compared
        if (way := direction(view, view.subject, compared)) in ("fell", "rose"):
            earlier, later = (_value(view, view.subject, each) for each in compared[:2])
            yield view.text(
                f"findings.headline_{way}", label=view.text(f"headlines.{name}"), earlier=earlier, later=later
            )


def direction(view: View, group: Group, measures: Compared, term: str = "") -> Direction:
    change, p = row_of(view, group, measures.change, term), row_of(view, group, measures.p, term, "holm")
    if change is None or p is None or isnan(p.estimate):
        return "untested"
    if p.estimate >= 1 - view.settings.confidence:
        return "unclear"
    return "fell" if change.estimate < 0 else "rose"


def _value(view: View, group: Group, measure: Measure) -> float:
    row = row_of(view, group, measure)
    assert row
    return row.estimate * row.measure.scale


def _subject(view: View) -> str:
    if (change := row_of(view, view.subject, TFR.change)) is None:
        return view.text("findings.unmatched")
    earlier, later = (_value(view, view.subject, each) for each in TFR[:2])
    return view.text(
        f"findings.{direction(view, view.subject, TFR)}",
        earlier=earlier,
        later=later,
        # "Fell from 2.0 to 2.0" would puzzle.
        decimals=2 if round(earlier, 1) == round(later, 1) else 1,
        small=is_small(change.flags),
    )


def _groups(view: View, grouping: Breakdown) -> Iterator[str]:
    ways = {group: direction(view, group, TFR) for group in grouping.groups}
    tested = [group for group in ways if ways[group] != "untested"]
    if not tested:
        return
    tested.sort(key=lambda group: -abs(_value(view, group, TFR.change)))
    fell, rose = ([view.name(group) for group in tested if ways[group] == way] for way in ("fell", "rose"))
    yield view.text(
        "findings.groups",
        label=in_sentence(view.label(grouping)),
        fell=fell,
        rose=rose,
        most=MOST_NAMED,
        tested=len(tested),
        unclear=len(tested) - len(fell) - len(rose),
        untested=len(ways) - len(tested),
    )
