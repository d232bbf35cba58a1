"""The tables on birth histories and dates."""

from collections.abc import Iterator

from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.cells import cell, cells
from fertreport.report.view import View
from fertreport.results.details.quality import QualityDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.quality import (
    BIRTHS_IN_YEAR,
    COMPLETE_DATES,
    DATES,
    DISPLACED,
    SEX_RATIO,
    WINDOW,
    YEAR_RATIO,
)

SIDES = ("lower", "upper")


def blocks(view: View, details: QualityDetails) -> Iterator[Block]:
    has_sex = view.results.get(TOTAL, SEX_RATIO) is not None
    if details.birth_years:
        yield Paragraph(" ".join([view.text("births.intro"), *_displacement(view, details)]))
        yield _by_year(view, details, has_sex)
    if has_sex and view.compares:
        yield _sex_ratios(view)
    if dates := [term for term in DATES if view.results.get(TOTAL, COMPLETE_DATES, term)]:
        yield _complete_dates(view, dates)


def _displacement(view: View, details: QualityDetails) -> Iterator[str]:
    for term in details.displaced:
        year = None if term == WINDOW else int(term)
        yield view.text("births.displaced", year=year, share=view.results.get(TOTAL, DISPLACED, term))
    if not details.displaced and any(row.measure == DISPLACED for row in view.results.of(TOTAL)):
        yield view.text("births.none_displaced")


def _by_year(view: View, details: QualityDetails, has_sex: bool) -> Table:
    ratios = {"year_ratio": YEAR_RATIO, "sex_ratio": SEX_RATIO} if has_sex else {"year_ratio": YEAR_RATIO}
    columns = [
        Column(view.text(f"births.{key}"), view.text("columns.births")) for key in ("weighted", "unweighted")
    ]
    columns += [
        Column(view.text(f"columns.{key}"), view.text(f"births.{name}"))
        for name in ratios
        for key in ("ratio", *SIDES)
    ]

    def ratio_cells(term: str) -> Iterator[Cell]:
        for measure in ratios.values():
            row = view.results.get(view.subject, measure, term)
            yield from cells(row, "estimate", "lower", "upper") if row else [None] * 3

    rows = [
        Row(
            year,
            (
                *cells(view.results.get(view.subject, BIRTHS_IN_YEAR, year), "estimate", "n"),
                *ratio_cells(year),
            ),
        )
        for year in map(str, details.birth_years)
    ]
    if has_sex:
        rows.append(Row(view.text("births.all_years"), (None, None, *ratio_cells("")), "total"))
    stub, place = view.text("births.stub"), view.place_of(view.subject)
    return view.table("births", stub, columns, rows, unit="births", place=place, has_sex=has_sex)


def _sex_ratios(view: View) -> Table:
    columns = [
        Column(view.text(f"columns.{key}"), view.text("births.sex_ratio")) for key in ("ratio", *SIDES)
    ]
    columns.append(Column(view.text("columns.births")))

    def values(group: Group) -> list[Cell]:
        row = view.results.get(group, SEX_RATIO)
        return [*cells(row, "estimate", "lower", "upper"), cell(row, "n")]

    return view.table("sex_ratios", view.stub, columns, view.group_rows(values), unit="births")


def _complete_dates(view: View, dates: list[str]) -> Table:
    def values(group: Group) -> list[Cell]:
        return [cell(view.results.get(group, COMPLETE_DATES, term)) for term in dates]

    columns = [Column(view.text(f"dates.{term}"), view.text("dates.spanner")) for term in dates]
    return view.table("dates", view.stub, columns, view.group_rows(values))
