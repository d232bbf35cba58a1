"""The tables on the wish for more children, the ideal number, and planning status."""

from collections.abc import Iterator, Sequence

from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell
from fertreport.report.heads import columns, head
from fertreport.report.standard import has, number_column, number_of, part_rows, shared_head, under
from fertreport.report.view import View
from fertreport.results.categories import WANTED, WISHES
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures import preferences as measures
from fertreport.results.measures.standard import FIVE_YEAR_AGES, term_of


def wishes(view: View) -> Iterator[Table]:
    sizes, group = _FamilySizes(view, measures.ASKED_WISH), view.subject
    rows = [Row(head(view, name), sizes.shares(group, measures.WISH, name)) for name in WISHES]
    rows.append(Row(shared_head(view, "women"), sizes.numbers(measures.ASKED_WISH), "total"))
    yield view.table("wish", head(view, "wish"), sizes.columns, rows, place=view.place_of(group))
    rows = view.background_rows(lambda each: sizes.shares(each, measures.WANTS_NO_MORE))
    yield background_table(view, "no_more", sizes.columns, rows)


def ideals(view: View) -> Table:
    sizes, group, women = _FamilySizes(view, measures.ASKED_IDEAL), view.subject, shared_head(view, "women")
    labels = [*measures.COUNTS, head(view, "non_numeric")]
    rows = [
        Row(label, sizes.shares(group, measures.IDEAL, name))
        for label, name in zip(labels, measures.IDEALS, strict=True)
    ]
    rows.append(Row(women, sizes.numbers(measures.ASKED_IDEAL), "total"))
    for key, mean, base in (
        ("mean_of_all", measures.MEAN_IDEAL, measures.NUMERIC_IDEAL),
        ("mean_of_married", measures.MARRIED_MEAN_IDEAL, measures.MARRIED_NUMERIC_IDEAL),
    ):
        if has(view, mean):
            means = [Row(head(view, "mean"), sizes.shares(group, mean)), Row(women, sizes.numbers(base))]
            rows += under(head(view, key), means)
    return view.table("ideal", head(view, "ideal"), sizes.columns, rows, place=view.place_of(group))


def mean_ideal(view: View) -> Table:
    def cells_of(group: Group, age: str = "") -> list[Cell]:
        mean = cell(view.results.get(group, measures.MEAN_IDEAL, age))
        return [mean, number_of(view, group, measures.NUMERIC_IDEAL, age)]

    ages = part_rows(
        view, measures.NUMERIC_IDEAL, FIVE_YEAR_AGES, lambda age: cells_of(view.subject, age), False
    )
    rows = [*under(shared_head(view, "age"), ages), *view.background_rows(cells_of)]
    return background_table(view, "mean_ideal", [*columns(view, "mean"), number_column(view)], rows)


def planning(view: View) -> Table:
    group, base = view.subject, measures.PLANNED_BIRTHS

    def cells_of(part: str) -> tuple[Cell, ...]:
        shares = [cell(view.results.get(group, measures.PLANNING, term_of(part, name))) for name in WANTED]
        return (*shares, number_of(view, group, base, part))

    orders = [Row(each.split()[-1], cells_of(each)) for each in measures.ORDERS if has(view, base, each)]
    *ages, total = part_rows(view, base, measures.AGES_AT_BIRTH, cells_of)
    rows = [*under(head(view, "order"), orders), *under(head(view, "age_at_birth"), ages), total]
    heads = columns(view, *(f"wanted_{name}" for name in WANTED), spanner=head(view, "planning"))
    heads.append(number_column(view, "births"))
    stub, place = head(view, "order_and_age"), view.place_of(group)
    return view.table("planning", stub, heads, rows, unit="births", place=place)


class _FamilySizes:
    """Columns by the number of living children, if that is known, and then the total."""

    def __init__(self, view: View, base: Measure) -> None:
        self.view = view
        known = any(has(view, base, part) for part in measures.FAMILY_SIZES)
        self.parts: Sequence[str] = [*(measures.FAMILY_SIZES if known else ()), ""]
        counts = [Column(count, head(view, "living")) for count in measures.COUNTS if known]
        self.columns = [*counts, Column(view.wording("report.total"))]

    def shares(self, group: Group, measure: Measure, category: str = "") -> tuple[Cell, ...]:
        return tuple(cell(self.view.results.get(group, measure, term_of(p, category))) for p in self.parts)

    def numbers(self, base: Measure) -> tuple[Cell, ...]:
        return tuple(number_of(self.view, self.view.subject, base, part) for part in self.parts)
