"""The tables and figures of current fertility."""

from collections.abc import Iterator
from math import nan

import numpy as np

from fertreport.analyses.rates.estimate import RatesDetails
from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.chapters.rates.tfr_map import tfr_map
from fertreport.report.view import View, cell_untyped, cells_untyped, reportable
from fertreport.results.groups import Group

# Each measure's multiplier and decimals in a published table.
SHOWN = {"asfr": (1000, 1), "tfr": (1, 2), "gfr": (1000, 1), "grr": (1, 2), "nrr": (1, 2)}


def blocks(view: View, details: RatesDetails) -> Iterator[Block]:
    yield Paragraph(view.text("intro"))
    yield _current(view, details)
    yield from _schedule(view, details)
    if view.compares:
        yield _by_group(view, details)
        yield _summary(view, details)
        yield from view.rankings(
            "ranking", lambda g: view.results.get_untyped(g, "tfr", "", "ratio"), "Children per woman"
        )
        yield from tfr_map(view)


def _rate_cells(view: View, group: Group, measure: str, term: str, *parts: str) -> list[Cell]:
    scale, decimals = SHOWN[measure]
    return cells_untyped(
        view.results.get_untyped(group, measure, term, "ratio"), decimals, *parts, scale=scale
    )


def _current(view: View, details: RatesDetails) -> Table:
    groups = view.groups if view.focus else [view.subject]
    if view.focus:
        columns = [
            Column(label, group.name) for group in groups for label in ("Rate", "SE", "Lower", "Upper")
        ]
    else:
        columns = [Column("Rate"), Column("Standard error"), *view.interval_columns()]

    def row(label: str, measure: str, term: str) -> Row:
        parts = ("estimate", "se", "lower", "upper")
        values = tuple(each for group in groups for each in _rate_cells(view, group, measure, term, *parts))
        return Row(label, values, "total" if measure == "tfr" else "body")

    rows = [row(term, "asfr", term) for term in details.ages.labels]
    rows += [row(name.upper(), name, "") for name in details.summaries]
    notes = [view.text("units"), view.text("notes.limits") if view.focus else ""]
    if "grr" in details.summaries and not details.life_table:
        notes.append(view.text("notes.no_life_table"))
    place = view.place_of(view.subject)
    return view.table(
        "current", "Age", columns, rows, unit="woman-years", notes=[" ".join(notes)], place=place
    )


def _by_group(view: View, details: RatesDetails) -> Table:
    terms = details.ages.labels
    rows = view.group_rows(
        lambda g: [each for t in terms for each in _rate_cells(view, g, "asfr", t, "estimate")]
    )
    return view.table("by_group", view.stub, [Column(t, "Age") for t in terms], rows, unit="woman-years")


def _summary(view: View, details: RatesDetails) -> Table:
    others = details.summaries[1:]
    columns = [Column("TFR"), Column("SE"), *view.interval_columns("limits")]
    columns += [*(Column(name.upper()) for name in others), Column("Women")]

    def group_cells(group: Group) -> list[Cell]:
        values = _rate_cells(view, group, "tfr", "", "estimate", "se", "lower", "upper")
        values += [each for name in others for each in _rate_cells(view, group, name, "", "estimate")]
        return [*values, Number(details.sizes[group][0])]

    notes = [view.text("summary.units")]
    return view.table(
        "summary", view.stub, columns, view.group_rows(group_cells), unit="woman-years", notes=notes
    )


def _schedule(view: View, details: RatesDetails) -> Iterator[Figure]:
    ages = details.ages
    middles = np.array(ages.edges[:-1]) + (ages.widths - 1) / 2

    def values(group: Group, part: str) -> list[float]:
        rows = [view.results.get_untyped(group, "asfr", term, "ratio") for term in ages.labels]
        return [cell_untyped(row, 0, part, 1000).value if reportable(row) else nan for row in rows]

    subject = view.subject
    estimates, lower, upper = (values(subject, part) for part in ("estimate", "lower", "upper"))
    if np.isnan(estimates).all():
        return
    marks = [Line(middles, estimates, subject.name if view.focus else "", 0, True, lower, upper)]
    marks += [
        Line(middles, values(group, "estimate"), "Whole sample", 1) for group in view.groups[1:] if view.focus
    ]
    ticks = tuple(zip(middles, ages.labels, strict=True)) if len(ages) <= 12 else None
    x, y = Axis("Age", ticks), Axis("Births per 1,000 women", from_zero=True)
    yield view.figure("schedule", [Panel(tuple(marks))], x, y, height=2.4, place=view.place_of(subject))
