"""The two tables of the age at an event that comes once, such as a first birth or a first marriage."""

from collections.abc import Iterator, Sequence

from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell
from fertreport.report.view import View
from fertreport.results.groups import Group
from fertreport.results.measures.exact_age import (
    EXACT_AGES,
    NEVER,
    NOT_REACHED,
    EventMeasures,
    ages_reached,
    share_term,
)
from fertreport.results.rows import TOO_FEW

NOT_REACHED_MARK = "a"


def exact_age_table(view: View, key: str, measures: EventMeasures, cohorts: Sequence[str]) -> Table:
    """The wording of `key` has a title, notes, not_reached, and the heads by_age and never."""
    get, group = view.results.get, view.subject

    def row(cohort: str, kind_of_total: bool) -> Row:
        known = (*ages_reached(int(cohort.partition("-")[0])), NEVER)
        shares = [
            get(group, measures.share, share_term(cohort, by)) if by in known else None
            for by in (*EXACT_AGES, NEVER)
        ]
        women, median = get(group, measures.women, cohort), _median(view, measures, group, cohort)
        values = (*(cell(each) if each else None for each in shares), cell(women), median)
        return Row(cohort, values, "total" if kind_of_total else "body")

    firsts = [cohort.partition("-")[0] for cohort in cohorts]
    rows = [row(cohort, firsts[at] in firsts[:at]) for at, cohort in enumerate(cohorts)]
    heads = [Column(str(age), view.text(f"{key}.by_age")) for age in EXACT_AGES]
    heads += [
        Column(view.text(f"{key}.never")),
        *(Column(view.wording(f"exact_age.{each}")) for each in ("women", "median")),
    ]
    notes = [view.wording("exact_age.blank"), *_not_reached_notes(view, key, rows)]
    stub, place = view.wording("exact_age.current_age"), view.place_of(group)
    return view.table(key, stub, heads, rows, notes=notes, place=place)


def median_age_table(
    view: View, key: str, measures: EventMeasures, cohorts: Sequence[str]
) -> Iterator[Table]:
    """By background, if there is any. The wording of `key` has a title, notes and not_reached."""
    cohorts = [each for each in cohorts if view.results.get(view.subject, measures.median, each)]
    rows = view.background_rows(lambda group: [_median(view, measures, group, each) for each in cohorts])
    heads = [Column(cohort, view.wording("exact_age.current_age")) for cohort in cohorts]
    if cohorts and (view.compares or view.characteristics):
        yield background_table(view, key, heads, rows, notes=_not_reached_notes(view, key, rows))


def _median(view: View, measures: EventMeasures, group: Group, cohort: str) -> Cell:
    row = view.results.get(group, measures.median, cohort)
    if row and NOT_REACHED in row.flags:
        return Number(0, withheld=True) if TOO_FEW in row.flags else NOT_REACHED_MARK
    return cell(row) if row else None


def _not_reached_notes(view: View, key: str, rows: Sequence[Row]) -> list[str]:
    is_used = any(NOT_REACHED_MARK in row.cells for row in rows)
    return [view.text(f"{key}.not_reached", mark=NOT_REACHED_MARK)] if is_used else []
