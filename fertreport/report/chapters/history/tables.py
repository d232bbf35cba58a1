"""The tables of children ever born, and of the spacing and timing of births."""

from collections.abc import Iterator

from fertreport.document.model import Block, Heading
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell, cells
from fertreport.report.exact_age import exact_age_table, median_age_table
from fertreport.report.heads import columns, head
from fertreport.report.view import View
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.history import (
    AGE_AT_CHILDBEARING,
    BIRTH_INTERVAL,
    EVER_BORN,
    EVER_BORN_SHARE,
    FIRST_BIRTH,
    INTERVAL_BANDS,
    INTERVAL_KINDS,
    INTERVAL_SHARE,
    INTERVALS,
    LIVING,
    MARRIED,
    PARITIES,
    WOMEN,
    within,
)


def blocks(view: View, details: HistoryDetails) -> Iterator[Block]:
    if details.scenarios:
        yield Heading(view.text("ever_born.heading"))
        yield _ever_born(view, details)
        if view.compares or view.characteristics:
            yield _mean_ever_born(view, details)
    if details.has_first_births or details.has_current:
        yield Heading(view.text("intervals.heading"))
    if details.interval_kinds:
        yield _intervals(view, details)
    if details.has_first_births:
        yield exact_age_table(view, "first_birth_by_age", FIRST_BIRTH, details.cohorts)
        yield from median_age_table(view, "first_birth", FIRST_BIRTH, details.cohorts)
    if details.has_current:
        yield _childbearing(view)


def _ever_born(view: View, details: HistoryDetails) -> Table:
    get, group, has_married = view.results.get, view.subject, MARRIED in details.scenarios
    means = {"ever_born": (group, EVER_BORN)}
    means |= {"living": (group, LIVING)} if get(group, LIVING, details.all_ages) else {}
    means |= {"whole_mean": (TOTAL, EVER_BORN)} if view.focus else {}
    heads = [Column(parity, head(view, "parities")) for parity in PARITIES] + columns(view, "women")
    heads += columns(view, *means, spanner=head(view, "mean"))

    def row(term: str, scenario: str) -> Row:
        found = [get(group, EVER_BORN_SHARE, within(term, each), scenario=scenario) for each in PARITIES]
        found += [get(*each, term, scenario=scenario) for each in ((group, WOMEN), *means.values())]
        return Row(term, tuple(map(cell, found)), "total" if term == details.all_ages else "body")

    rows = []
    for scenario in details.scenarios:
        if has_married:
            rows.append(Row(view.text("ever_born.married" if scenario else "ever_born.all"), kind="heading"))
        rows += [row(term, scenario) for term in details.age_terms]
    values = {"place": view.place_of(group), "has_married": has_married, "has_living": "living" in means}
    return view.with_values(**values).table("ever_born", head(view, "age"), heads, rows)


def _mean_ever_born(view: View, details: HistoryDetails) -> Table:
    terms = details.age_terms
    rows = view.background_rows(
        lambda group: [cell(view.results.get(group, EVER_BORN, term)) for term in terms]
    )
    return background_table(
        view, "mean_ever_born", [Column(term, head(view, "current_age")) for term in terms], rows
    )


def _intervals(view: View, details: HistoryDetails) -> Table:
    def values(group: Group, scenario: str = "") -> tuple[Cell, ...]:
        get = view.results.get
        shares = (cell(get(group, INTERVAL_SHARE, band, scenario=scenario)) for band in INTERVAL_BANDS)
        median = cells(get(group, BIRTH_INTERVAL, scenario=scenario), "estimate", "se")
        return (*shares, cell(get(group, INTERVALS, scenario=scenario)), *median)

    rows = []
    for kind in details.interval_kinds:
        rows.append(Row(view.text(f"intervals.kinds.{kind}"), kind="heading"))
        for name in INTERVAL_KINDS[kind]:
            label = view.text(f"intervals.names.{name}") if name.isalpha() else name
            rows.append(Row(label, values(view.subject, within(kind, name))))
    if view.has_background and not view.characteristics and (view.focus or len(view.groupings) == 1):
        rows.append(Row(view.stub, kind="heading"))
    rows += view.background_rows(values)
    heads = [Column(band, head(view, "bands")) for band in INTERVAL_BANDS] + columns(
        view, "intervals", "median", "se"
    )
    stub, place = view.wording("report.heads.background"), view.background_place
    return view.table("intervals", stub, heads, rows, unit="intervals", place=place)


def _childbearing(view: View) -> Table:
    rows = view.background_rows(
        lambda group: cells(view.results.get(group, AGE_AT_CHILDBEARING), "estimate", "se", "lower", "upper")
    )
    heads = columns(view, "mean_age", "standard_error") + view.interval_columns()
    return background_table(view, "childbearing", heads, rows, unit="woman-years")
