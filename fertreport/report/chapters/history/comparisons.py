"""The tables that set groups against each other."""

from collections.abc import Iterator
from dataclasses import replace

from fertreport.document.model import Block, Heading
from fertreport.document.table import Cell, Number, Row, Table
from fertreport.report.cells import cell, cells
from fertreport.report.heads import columns, head
from fertreport.report.view import View
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import Breakdown, Group
from fertreport.results.measures.history import RATE_RATIO, TFR_DIFFERENCE, TFR_DIFFERENCE_P, versus
from fertreport.results.rows import Estimate


def blocks(view: View, details: HistoryDetails) -> Iterator[Block]:
    if groupings := compared_groupings(view, details):
        yield Heading(view.text("comparisons.heading"))
        yield from (_comparisons(view, each, details.references[each.by]) for each in groupings)


def compared_groupings(view: View, details: HistoryDetails) -> list[Breakdown]:
    shown = (each for each in view.groupings if view.focus is None or each.by == view.focus.by)
    return [each for each in shown if each.by in details.references]


def p_methods(view: View) -> tuple[str, str]:
    """Those of the plain and the corrected p-values that go with the study's intervals."""
    return ("design", "design-holm") if view.settings.intervals == "design" else ("t", "holm")


def p_cell(row: Estimate | None) -> Number:
    return replace(cell(row), form="p", note="")


def _comparisons(view: View, grouping: Breakdown, reference: str | None) -> Table:
    get = view.results.get

    def row(group: Group) -> Row:
        term, label, values = versus(group.name), view.name(group), list[Cell]()
        if group.name == reference:
            label, values = view.text("comparisons.reference", name=label), [Number(1, 2), None, None]
        elif reference is not None:
            values = cells(
                get(group, RATE_RATIO, versus(group.name, reference)), "estimate", "lower", "upper"
            )
        values += cells(get(group, TFR_DIFFERENCE, term), "estimate", "se")
        values += [p_cell(get(group, TFR_DIFFERENCE_P, term, method)) for method in p_methods(view)]
        return Row(label, tuple(values))

    ratio_heads = columns(view, "ratio", "lower", "upper", spanner=head(view, "rate_ratio"))
    heads = [] if reference is None else ratio_heads
    heads += columns(view, "difference", "se", "p", "holm", spanner=head(view, "against_rest"))
    return view.table(
        "comparisons",
        view.label(grouping),
        heads,
        map(row, [view.focus] if view.focus else grouping.groups),
        unit="woman-years",
        place=view.place if view.focus else view.place_by(grouping),
        reference=None if reference is None else view.name(Group(grouping.by, reference)),
        pair=len(grouping.names) == 2,
        women=view.settings.limits.women,
    )
