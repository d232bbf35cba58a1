"""The tables on teenagers, on the months after a birth, and on the menopause."""

from collections.abc import Iterator

from fertreport.document.table import Cell, Number, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell
from fertreport.report.exact_age import NOT_REACHED_MARK
from fertreport.report.heads import columns, head
from fertreport.report.standard import has, number_column, number_of, part_rows, shared_head, under
from fertreport.report.view import View
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures import childbearing as measures
from fertreport.results.measures.exact_age import NOT_REACHED
from fertreport.results.rows import TOO_FEW

OF_TEENAGERS = (
    measures.TEENAGE_MOTHERS,
    measures.FIRST_PREGNANCY,
    measures.BEGUN_CHILDBEARING,
    measures.PREGNANCY_LOSS,
    measures.EVER_PREGNANT,
)


def teenagers(view: View) -> Table:
    shown = [each for each in OF_TEENAGERS if has(view, each)]

    def cells_of(group: Group, age: str = "") -> list[Cell]:
        shares = [cell(view.results.get(group, each, age)) for each in shown]
        return [*shares, number_of(view, group, measures.TEENAGERS, age)]

    ages = part_rows(
        view, measures.TEENAGERS, measures.TEENAGES, lambda age: cells_of(view.subject, age), False
    )
    rows = [*under(shared_head(view, "age"), ages), *view.background_rows(cells_of)]
    heads = columns(view, *(each.name for each in shown), spanner=head(view, "teenagers"))
    return background_table(view, "teenagers", [*heads, number_column(view)], rows)


def after_a_birth(view: View) -> Iterator[Table]:
    states, group = [each for each in measures.DURATIONS if has(view, each)], view.subject
    names = [each.name for each in states]

    def shares(months: str) -> list[Cell]:
        found = [cell(view.results.get(group, each, months)) for each in states]
        return [*found, number_of(view, group, measures.RECENT_BIRTHS, months)]

    def medians(group: Group, age: str = "") -> tuple[Cell, ...]:
        return tuple(_median(view, group, measures.DURATIONS[each], age) for each in states)

    rows = part_rows(view, measures.RECENT_BIRTHS, measures.MONTHS_SINCE_BIRTH, shares)
    rows.append(Row(head(view, "median_months"), (*medians(group), None), "total"))
    heads = [*columns(view, *names, spanner=head(view, "states")), number_column(view, "births")]
    stub, place = head(view, "months_since"), view.place_of(group)
    yield view.table("postpartum", stub, heads, rows, unit="births", notes=_notes(view, rows), place=place)

    first = measures.DURATIONS[states[0]]
    ages = [Row(age, medians(group, age)) for age in measures.MOTHERS_AGES if has(view, first, age)]
    rows = [*under(head(view, "mothers_age"), ages), *view.background_rows(medians)]
    heads = columns(view, *names, spanner=head(view, "durations"))
    yield background_table(view, "durations", heads, rows, unit="births", notes=_notes(view, rows))


def menopause(view: View) -> Table:
    def cells_of(age: str) -> list[Cell]:
        share = cell(view.results.get(view.subject, measures.MENOPAUSAL, age))
        return [share, number_of(view, view.subject, measures.OLDER_WOMEN, age)]

    rows = part_rows(view, measures.OLDER_WOMEN, measures.MENOPAUSE_AGES, cells_of)
    heads, place = [*columns(view, "menopausal"), number_column(view)], view.place_of(view.subject)
    return view.table("menopause", shared_head(view, "age"), heads, rows, place=place)


def _median(view: View, group: Group, measure: Measure, term: str) -> Cell:
    row = view.results.get(group, measure, term)
    if row and NOT_REACHED in row.flags:
        return Number(0, withheld=True) if TOO_FEW in row.flags else NOT_REACHED_MARK
    return cell(row)


def _notes(view: View, rows: list[Row]) -> list[str]:
    is_used = any(NOT_REACHED_MARK in row.cells for row in rows)
    return [view.text("durations.not_reached", mark=NOT_REACHED_MARK)] if is_used else []
