"""The tables of marital fertility, among them Verma's Tables 1, 3 and 4."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.chapters.marital import figures
from fertreport.report.error_columns import ERROR_COLUMNS, spread_cells
from fertreport.report.view import Part, View, cell, cells
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.marital import (
    AS_REPORTED,
    ASMFR,
    BIRTHS,
    BOUNDARY,
    COLUMN_SUM,
    EMPIRICAL,
    MISREPORTING,
    RELATIVE_RISK,
    SUPPLIED,
    TMFR,
    TMFR_DEFT,
    WOMEN,
    matrix_term,
)
from fertreport.results.rows import TOO_FEW, Estimate

BOUNDARY_MARK = "‡"
LIMITS: tuple[Part, ...] = ("lower", "upper")


def blocks(view: View, details: MaritalDetails) -> Iterator[Block]:
    yield Paragraph(view.text("intro"))
    women = view.results.get(view.subject, WOMEN)
    if women is None or not women.estimate:
        yield Paragraph(view.text("nobody"))
        return
    yield _by_age(view, details)
    if view.compares:
        method = "design" if details.weighted else "ml"
        yield _by_group(view, details, method)
        yield from view.rankings(
            "ranking",
            lambda g: view.results.get(g, TMFR, "", method, AS_REPORTED),
            view.text("ranking.x"),
        )
    if view.procedure_output:
        yield _posterior_summaries(view, details)
    yield from figures.posterior(view, details)

    of_totals = _view_of_totals(view)
    yield Heading(view.text("uniform.heading"))
    yield _uniform(of_totals, details)
    yield from figures.schedules(view, details)
    for scenario, given in {EMPIRICAL: details.has_empirical, SUPPLIED: details.supplied is not None}.items():
        if given:
            yield Heading(view.text(f"{scenario}.heading"))
            yield Paragraph(view.text(f"{scenario}.intro"))
            yield _matrix(view, details, scenario)
            yield _comparison(of_totals, f"{scenario}.totals", _total_rows(of_totals, scenario))


def _view_of_totals(view: View) -> View:
    """Where the whole sample is too small for a total, so is every group, and one row says as much."""
    total = view.results.get(TOTAL, TMFR, "", "ml", AS_REPORTED)
    return replace(view, groupings=()) if view.compares and total and TOO_FEW in total.flags else view


def _marked(row: Estimate | None, *parts: Part, decimals: int | None = None) -> list[Cell]:
    """The estimate, marked if it holds a rate of exactly 0 or 1, and then the row's other `parts`."""
    first = cell(row, decimals=decimals)
    if row and BOUNDARY in row.flags:
        first = replace(first, note=first.note + BOUNDARY_MARK)
    return [first, *cells(row, *parts, decimals=decimals)]


def _table(view: View, key: str, stub: str, columns: Sequence[Column], rows: Sequence[Row]) -> Table:
    numbers = (each for row in rows for each in row.cells if isinstance(each, Number))
    marked = any(BOUNDARY_MARK in each.note and not each.withheld for each in numbers)
    notes = [view.text("notes.boundary")] if marked else []
    return view.table(key, stub, columns, rows, notes=notes, subject=view.place_of(view.subject))


def _rate(view: View, group: Group, term: str, method: str, *parts: Part) -> list[Cell]:
    """An age group's rate per 1,000, or with no `term` the total per woman."""
    return _marked(view.results.get(group, ASMFR if term else TMFR, term, method, AS_REPORTED), *parts)


def _count(view: View, group: Group, measure: Measure, term: str = "") -> Cell:
    return cell(view.results.get(group, measure, term, "count"))


def _columns(view: View, *heads: str, spanner: str = "") -> list[Column]:
    """By their keys under `heads` in the wording."""
    above = view.text(f"heads.{spanner}") if spanner else ""
    return [Column(view.text(f"heads.{head}"), above) for head in heads]


def _by_age(view: View, details: MaritalDetails) -> Table:
    group, quoted = view.subject, "design" if details.weighted else "ml"
    others = ("ml", "bayes") if details.weighted else ("bayes",)
    columns = [
        *_columns(view, "married", "gave_birth", spanner="women"),
        *_columns(view, "rate", "se", *LIMITS, spanner=quoted),
        *_columns(view, *others, spanner="unweighted" if details.weighted else ""),
    ]
    columns += [Column(view.wording("report.whole"))] if view.focus else []

    def row(term: str) -> Row:
        values = [_count(view, group, WOMEN, term), _count(view, group, BIRTHS, term)]
        values += _rate(view, group, term, quoted, "se", *LIMITS)
        values += [each for method in others for each in _rate(view, group, term, method)]
        values += _rate(view, TOTAL, term, quoted) if view.focus else []
        return Row(term or view.text("heads.tmfr"), tuple(values), "body" if term else "total")

    view = view.with_values(beside_whole=bool(view.focus))
    return _table(
        view, "by_age", view.text("heads.age"), columns, [row(term) for term in (*details.terms, "")]
    )


def _by_group(view: View, details: MaritalDetails, method: str) -> Table:
    terms = details.terms
    columns = [Column(term, view.text("heads.age")) for term in terms]
    columns += [*_columns(view, "tmfr"), *_columns(view, *LIMITS, spanner="limits")]

    def values(group: Group) -> list[Cell]:
        rates = (view.results.get(group, ASMFR, term, method, AS_REPORTED) for term in terms)
        by_age = [each for rate in rates for each in _marked(rate, decimals=0)]
        return by_age + _rate(view, group, "", method, *LIMITS)

    return _table(view, "by_group", view.stub, columns, view.group_rows(values))


def _posterior_summaries(view: View, details: MaritalDetails) -> Table:
    """As PROC MCMC prints them."""

    def row(label: str, measure: Measure, term: str) -> Row:
        estimate = view.results.get(view.subject, measure, term, "bayes", AS_REPORTED)
        as_probability = estimate and estimate._replace(measure=replace(measure, scale=1, decimals=3))
        return Row(label, tuple(_marked(as_probability, "se", *LIMITS)))

    rows = [
        *(row(f"p, {term}", ASMFR, term) for term in details.terms),
        row(view.text("summaries.total"), TMFR, ""),
    ]
    columns = [*_columns(view, "mean", "sd"), *_columns(view, *LIMITS, spanner="hpd")]
    return _table(view, "summaries", view.text("heads.parameter"), columns, rows)


def _total_rows(view: View, scenario: str) -> list[Row]:
    def values(group: Group) -> list[Cell]:
        ml, bayes = (view.results.get(group, TMFR, "", method, scenario) for method in ("ml", "bayes"))
        risk = cell(view.results.get(group, RELATIVE_RISK, scenario=scenario))
        return [_count(view, group, WOMEN), *_marked(ml, *LIMITS), *_marked(bayes, *LIMITS), risk]

    return view.group_rows(values)


def _comparison(view: View, key: str, rows: Sequence[Row]) -> Table:
    columns = _columns(view, "women")
    for method in ("maximum_likelihood", "bayes"):
        columns += _columns(view, "tmfr", *LIMITS, spanner=method)
    return _table(view, key, view.stub, [*columns, *_columns(view, "relative_risk")], rows)


def _uniform(view: View, details: MaritalDetails) -> Table:
    rows: list[Row] = []
    for scenario, rho in details.rho.items():
        label, own = figures.rho_label(view, rho), _total_rows(view, scenario)
        if len(own) == 1:
            rows.append(Row(label, own[0].cells))
        elif own[0].kind == "heading":
            rows += [
                replace(r, label=view.text("uniform.within", rho=label, label=r.label))
                if r.kind == "heading"
                else r
                for r in own
            ]
        else:
            rows += [Row(label, kind="heading"), *own]
    table = _comparison(view, "uniform", rows)
    return replace(table, stub=view.text("uniform.stub")) if len(view.groups) == 1 else table


def _matrix(view: View, details: MaritalDetails, scenario: str) -> Table:
    terms = details.terms
    columns = [Column(term, view.text(f"{scenario}.shares.columns")) for term in terms]
    sums: list[Cell] = [cell(view.results.get(TOTAL, COLUMN_SUM, term, scenario=scenario)) for term in terms]
    rows = []
    if scenario == SUPPLIED:
        assert details.supplied is not None
        for term, given in zip(terms, details.supplied, strict=True):
            rows.append(Row(term, tuple(Number(share, MISREPORTING.decimals) for share in given)))
    else:
        for term in terms:
            shares = [
                view.results.get(TOTAL, MISREPORTING, matrix_term(term, other), scenario=scenario)
                for other in terms
            ]
            assert shares[0]
            rows.append(Row(term, (*map(cell, shares), Number(shares[0].n))))
        columns += _columns(view, "women")
        sums.append(None)
    rows.append(Row(view.text("heads.column_sum"), tuple(sums), "total"))
    return _table(view, f"{scenario}.shares", view.text("heads.reported_age"), columns, rows)


def sampling_errors(view: View, details: MaritalDetails) -> Table:
    """The columns of a DHS report's appendix, for each group's weighted total."""
    view = _view_of_totals(view)

    def values(group: Group) -> list[Cell]:
        get = view.results.get
        total = get(group, TMFR, "", "design", AS_REPORTED)
        assert total
        sizes = _count(view, group, WOMEN), cell(get(group, WOMEN, "", "design"))
        deft = cell(get(group, TMFR_DEFT, "", "design", AS_REPORTED))
        return [*_marked(total, "se", decimals=3), *sizes, deft, *spread_cells(total)]

    return _table(view, "errors", view.stub, ERROR_COLUMNS, view.group_rows(values))
