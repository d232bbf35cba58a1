"""The tables of children ever born, spacing and timing, comparisons, and sampling errors."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from fertreport.analyses.history.compare import versus
from fertreport.analyses.history.estimate import MARRIED, NOT_REACHED, HistoryDetails
from fertreport.document.model import Block, Heading
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.document.wording import in_sentence
from fertreport.estimators.birth_history import INTERVAL_BANDS, PARITIES
from fertreport.report.error_columns import ERROR_COLUMNS, spread_cells
from fertreport.report.view import View, cell_untyped, cells_untyped
from fertreport.results.groups import TOTAL, Breakdown, Group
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
        yield from (
            _comparisons(view, grouping, details.compared[grouping.by].reference) for grouping in groupings
        )


def compared_groupings(view: View, details: HistoryDetails) -> list[Breakdown]:
    shown = (each for each in view.groupings if view.focus is None or each.by == view.focus.by)
    return [each for each in shown if each.by in details.compared]


def _count(row: Estimate | None) -> Number:
    return Number(row.n if row else 0)


def _ever_born(view: View, details: HistoryDetails) -> Table:
    get, group = view.results.get_untyped, view.subject
    columns = [
        *(Column(parity, "Children ever born, per cent of women") for parity in PARITIES),
        Column("Mean"),
    ]
    columns += [Column("Women"), *([Column("Whole sample mean")] if view.focus else [])]
    rows = []
    for scenario in details.scenarios:
        if MARRIED in details.scenarios:
            rows.append(Row(view.text("ever_born.married" if scenario else "ever_born.all"), kind="heading"))
        for term in details.age_terms:
            shares = (
                get(group, "ever_born_share", f"{term}: {each}", "proportion", scenario) for each in PARITIES
            )
            mean = get(group, "ever_born", term, "mean", scenario)
            values = [
                *(cell_untyped(share, 1, scale=100) for share in shares),
                cell_untyped(mean, 2),
                _count(mean),
            ]
            values += [cell_untyped(get(TOTAL, "ever_born", term, "mean", scenario), 2)] if view.focus else []
            rows.append(Row(term, tuple(values), "total" if term == details.all_ages else "body"))
    place, married = view.place_of(group), MARRIED in details.scenarios
    return view.table("ever_born", "Age", columns, rows, place=place, has_married=married)


def _mean_ever_born(view: View, details: HistoryDetails) -> Table:
    terms = details.age_terms
    rows = view.group_rows(
        lambda g: [cell_untyped(view.results.get_untyped(g, "ever_born", t, "mean"), 2) for t in terms]
    )
    return view.table("mean_ever_born", view.stub, [Column(term, "Current age") for term in terms], rows)


def _intervals(view: View) -> Table:
    def values(group: Group) -> list[Cell]:
        shares = (
            view.results.get_untyped(group, "birth_interval_share", band, "proportion")
            for band in INTERVAL_BANDS
        )
        median = view.results.get_untyped(group, "birth_interval", "", "median")
        return [
            *(cell_untyped(each, 1, scale=100) for each in shares),
            *cells_untyped(median, 1, "estimate", "se"),
            _count(median),
        ]

    columns = [Column(band, "Months since the preceding birth, per cent") for band in INTERVAL_BANDS]
    columns += [Column("Median"), Column("SE"), Column("Intervals")]
    return view.table("intervals", view.stub, columns, view.group_rows(values), unit="intervals")


def _first_births(view: View, details: HistoryDetails) -> Table:
    def median(group: Group, term: str) -> Cell:
        row = view.results.get_untyped(group, "age_at_first_birth", term, "median")
        if row and NOT_REACHED in row.flags:
            return Number(0, withheld=True) if TOO_FEW in row.flags else NOT_REACHED_MARK
        return cell_untyped(row, 1)

    rows = view.group_rows(lambda group: [median(group, term) for term in details.cohorts])
    omitted = any(NOT_REACHED_MARK in row.cells for row in rows)
    notes = [view.text("first_birth.not_reached", mark=NOT_REACHED_MARK)] if omitted else []
    columns = [Column(term, "Current age") for term in details.cohorts]
    return view.table("first_birth", view.stub, columns, rows, notes=notes)


def _childbearing(view: View) -> Table:
    parts = ("estimate", "se", "lower", "upper")
    rows = view.group_rows(
        lambda g: cells_untyped(view.results.get_untyped(g, "age_at_childbearing", "", "mean"), 2, *parts)
    )
    columns = [Column("Mean age"), Column("Standard error"), *view.interval_columns()]
    return view.table("childbearing", view.stub, columns, rows, unit="woman-years")


def _comparisons(view: View, grouping: Breakdown, reference: str | None) -> Table:
    get = view.results.get_untyped

    def row(group: Group) -> Row:
        term, values = versus(group.name), list[Cell]()
        if group.name == reference:
            values += [Number(1, 2), None, None]
        elif reference is not None:
            ratio = get(group, "rate_ratio", versus(group.name, reference), "poisson")
            values += cells_untyped(ratio, 2, "estimate", "lower", "upper")
        values += cells_untyped(get(group, "tfr_difference", term, "ratio"), 2, "estimate", "se")
        for method in ("t", "holm"):
            values.append(
                replace(cell_untyped(get(group, "tfr_difference_p", term, method), 4), form="p", note="")
            )
        label = view.text("comparisons.reference", name=group.name) if group.name == reference else group.name
        return Row(label, tuple(values))

    columns = [Column(label, "Rate ratio, adjusted for age") for label in ("Ratio", "Lower", "Upper")]
    columns = columns if reference is not None else []
    columns += [
        Column(label, "TFR less that of all other women") for label in ("Difference", "SE", "p", "Holm p")
    ]
    rows = map(row, [view.focus] if view.focus else grouping.groups)
    place = view.place if view.focus else f"by {in_sentence(view.label(grouping))}"
    return view.table(
        "comparisons",
        view.label(grouping),
        columns,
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
        view.text("errors.rates", label=each.label): ("asfr", "ratio", each.scenario)
        for each in details.periods
    }
    sections[view.text("errors.ever_born")] = ("ever_born", "mean", "")
    sections[view.text("errors.first_birth")] = ("age_at_first_birth", "median", "")
    rows = []
    for heading, (measure, method, scenario) in sections.items():
        terms = dict.fromkeys((*details.age_terms, *details.cohorts))
        found = filter(
            None, (view.results.get_untyped(view.subject, measure, term, method, scenario) for term in terms)
        )
        if shown := [
            _error_row(view, row) for row in found if not isnan(row.se) and TOO_FEW not in row.flags
        ]:
            rows += [Row(heading, kind="heading"), *shown]
    table = view.table("errors", "Age", ERROR_COLUMNS, rows, place=view.place_of(view.subject))
    # Its rows mix women and woman-years, so one note on the marks would be wrong for some.
    return replace(table, notes=view.texts("errors.notes"))


def _error_row(view: View, row: Estimate) -> Row:
    *_, scenario, measure, term, method = row.key
    base = view.results.get_untyped(
        view.subject, "exposure" if measure == "asfr" else "women", term, "total", scenario
    )
    deft = view.results.get_untyped(view.subject, f"{measure}_deft", term, method, scenario)
    sizes = _count(row), cell_untyped(base, 0)
    return Row(
        term, (*cells_untyped(row, 3, "estimate", "se"), *sizes, cell_untyped(deft, 2), *spread_cells(row))
    )
