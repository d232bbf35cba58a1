"""The tables of children ever born, spacing and timing, comparisons, and sampling errors."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from fertreport.document.model import Block, Heading
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.heads import columns, head, limit_columns
from fertreport.report.view import View, cell, cells
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.measures.history import (
    AGE_AT_CHILDBEARING,
    AGE_AT_FIRST_BIRTH,
    AGE_AT_FIRST_BIRTH_DEFT,
    ASFR,
    ASFR_DEFT,
    BIRTH_INTERVAL,
    EVER_BORN,
    EVER_BORN_DEFT,
    EVER_BORN_SHARE,
    EXPOSURE,
    INTERVAL_BANDS,
    INTERVAL_SHARE,
    MARRIED,
    NOT_REACHED,
    PARITIES,
    RATE_RATIO,
    TFR_DIFFERENCE,
    TFR_DIFFERENCE_P,
    WOMEN,
    versus,
    within,
)
from fertreport.results.rows import TOO_FEW, Estimate

NOT_REACHED_MARK = "a"


def blocks(view: View, details: HistoryDetails) -> Iterator[Block]:
    yield Heading(view.text("ever_born.heading"))
    yield _ever_born(view, details)
    if view.compares:
        yield _mean_ever_born(view, details)
    yield Heading(view.text("intervals.heading"))
    yield _intervals(view)
    if details.cohorts:
        yield _first_births(view, details)
    yield _childbearing(view)
    if groupings := compared_groupings(view, details):
        yield Heading(view.text("comparisons.heading"))
        yield from (_comparisons(view, grouping, details.references[grouping.by]) for grouping in groupings)


def compared_groupings(view: View, details: HistoryDetails) -> list[Breakdown]:
    shown = (each for each in view.groupings if view.focus is None or each.by == view.focus.by)
    return [each for each in shown if each.by in details.references]


def _count(row: Estimate | None) -> Number:
    return Number(row.n if row else 0)


def _ever_born(view: View, details: HistoryDetails) -> Table:
    get, group = view.results.get, view.subject
    heads = [Column(parity, head(view, "parities")) for parity in PARITIES] + columns(view, "mean", "women")
    heads += columns(view, "whole_mean") if view.focus else []
    rows = []
    for scenario in details.scenarios:
        if MARRIED in details.scenarios:
            rows.append(Row(view.text("ever_born.married" if scenario else "ever_born.all"), kind="heading"))
        for term in details.age_terms:
            shares = (get(group, EVER_BORN_SHARE, within(term, each), scenario=scenario) for each in PARITIES)
            mean = get(group, EVER_BORN, term, scenario=scenario)
            values = [
                *(cell(share) for share in shares),
                cell(mean),
                _count(mean),
            ]
            values += [cell(get(TOTAL, EVER_BORN, term, scenario=scenario))] if view.focus else []
            rows.append(Row(term, tuple(values), "total" if term == details.all_ages else "body"))
    place, married = view.place_of(group), MARRIED in details.scenarios
    return view.table("ever_born", head(view, "age"), heads, rows, place=place, has_married=married)


def _mean_ever_born(view: View, details: HistoryDetails) -> Table:
    terms = details.age_terms
    rows = view.group_rows(lambda g: [cell(view.results.get(g, EVER_BORN, t)) for t in terms])
    return view.table(
        "mean_ever_born", view.stub, [Column(term, head(view, "current_age")) for term in terms], rows
    )


def _intervals(view: View) -> Table:
    def values(group: Group) -> list[Cell]:
        shares = (view.results.get(group, INTERVAL_SHARE, band) for band in INTERVAL_BANDS)
        median = view.results.get(group, BIRTH_INTERVAL)
        return [
            *(cell(each) for each in shares),
            *cells(median, "estimate", "se"),
            _count(median),
        ]

    heads = [Column(band, head(view, "bands")) for band in INTERVAL_BANDS]
    heads += columns(view, "median", "se", "intervals")
    return view.table("intervals", view.stub, heads, view.group_rows(values), unit="intervals")


def _first_births(view: View, details: HistoryDetails) -> Table:
    def median(group: Group, term: str) -> Cell:
        row = view.results.get(group, AGE_AT_FIRST_BIRTH, term)
        if row and NOT_REACHED in row.flags:
            return Number(0, withheld=True) if TOO_FEW in row.flags else NOT_REACHED_MARK
        return cell(row)

    rows = view.group_rows(lambda group: [median(group, term) for term in details.cohorts])
    omitted = any(NOT_REACHED_MARK in row.cells for row in rows)
    notes = [view.text("first_birth.not_reached", mark=NOT_REACHED_MARK)] if omitted else []
    heads = [Column(term, head(view, "current_age")) for term in details.cohorts]
    return view.table("first_birth", view.stub, heads, rows, notes=notes)


def _childbearing(view: View) -> Table:
    rows = view.group_rows(
        lambda g: cells(view.results.get(g, AGE_AT_CHILDBEARING), "estimate", "se", "lower", "upper")
    )
    heads = columns(view, "mean_age", "standard_error") + limit_columns(view, "confidence_limits")
    return view.table("childbearing", view.stub, heads, rows, unit="woman-years")


def _comparisons(view: View, grouping: Breakdown, reference: str | None) -> Table:
    get = view.results.get

    def row(group: Group) -> Row:
        term, values = versus(group.name), list[Cell]()
        if group.name == reference:
            values += [Number(1, 2), None, None]
        elif reference is not None:
            ratio = get(group, RATE_RATIO, versus(group.name, reference))
            values += cells(ratio, "estimate", "lower", "upper")
        values += cells(get(group, TFR_DIFFERENCE, term), "estimate", "se")
        for method in ("t", "holm"):
            values.append(replace(cell(get(group, TFR_DIFFERENCE_P, term, method)), form="p", note=""))
        label = (
            view.text("comparisons.reference", name=view.name(group))
            if group.name == reference
            else view.name(group)
        )
        return Row(label, tuple(values))

    ratio_heads = columns(view, "ratio", "lower", "upper", spanner=head(view, "rate_ratio"))
    heads = [] if reference is None else ratio_heads
    heads += columns(view, "difference", "se", "p", "holm", spanner=head(view, "against_rest"))
    rows = map(row, [view.focus] if view.focus else grouping.groups)
    place = view.place if view.focus else view.wording("history.comparisons.by", label=view.label(grouping))
    return view.table(
        "comparisons",
        view.label(grouping),
        heads,
        rows,
        unit="woman-years",
        place=place,
        reference=reference,
        pair=len(grouping.names) == 2,
        women=view.settings.limits.women,
    )


def sampling_errors(view: View, details: HistoryDetails) -> Table:
    """The errors that the chapter's own tables have no room for."""
    sections = {
        view.text("errors.rates", label=each.label): (ASFR, EXPOSURE, ASFR_DEFT, each.scenario)
        for each in details.periods
    }
    sections[view.text("errors.ever_born")] = (EVER_BORN, WOMEN, EVER_BORN_DEFT, "")
    sections[view.text("errors.first_birth")] = (AGE_AT_FIRST_BIRTH, WOMEN, AGE_AT_FIRST_BIRTH_DEFT, "")
    rows = []
    for heading, (*measures, scenario) in sections.items():
        shown = []
        for term in dict.fromkeys((*details.age_terms, *details.cohorts)):
            row, base, deft = (
                view.results.get(view.subject, each, term, scenario=scenario) for each in measures
            )
            if row and not isnan(row.se) and TOO_FEW not in row.flags:
                shown.append(Row(term, error_cells(row, base, deft)))
        rows += [Row(heading, kind="heading"), *shown] if shown else []
    table = view.table(
        "errors", head(view, "age"), error_columns(view), rows, place=view.place_of(view.subject)
    )
    # Its rows mix women and woman-years, so one note on the marks would be wrong for some.
    return replace(table, notes=view.texts("errors.notes"))
