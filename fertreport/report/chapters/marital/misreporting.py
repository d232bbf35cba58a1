"""Verma's Tables 1, 3 and 4: the totals under misreporting, and the matrices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import cell, reportable
from fertreport.report.chapters.marital import figures
from fertreport.report.chapters.marital.layout import LIMITS, heads, marked, marked_table, total_ages
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.marital import (
    AS_REPORTED,
    COLUMN_SUM,
    EMPIRICAL,
    MISREPORTING,
    RELATIVE_RISK,
    SUPPLIED,
    TMFR,
    WOMEN,
    matrix_term,
)


def blocks(view: View, details: MaritalDetails) -> Iterator[Block]:
    """The paper's total covers all ages. Where too few wives are young, the total from age 20 stands in."""
    shown = (
        term
        for term in details.totals
        if reportable(view.results.get(view.subject, TMFR, term, "ml", AS_REPORTED))
    )
    term = next(shown, "")
    of_totals = view.with_values(ages=total_ages(details, term), all_ages=not term)
    yield Heading(view.text("uniform.heading"))
    yield _uniform(of_totals, details, term)
    yield from figures.schedules(view, details)
    for scenario in _with_matrices(details):
        yield Heading(view.text(f"{scenario}.heading"))
        yield Paragraph(view.text(f"{scenario}.intro"))
        yield _comparison(of_totals, f"{scenario}.totals", _total_rows(view, scenario, term))


def matrices(view: View, details: MaritalDetails) -> list[Table]:
    return [_matrix(view, details, scenario) for scenario in _with_matrices(details)]


def _with_matrices(details: MaritalDetails) -> list[str]:
    given = {EMPIRICAL: details.has_empirical, SUPPLIED: details.supplied is not None}
    return [scenario for scenario in given if given[scenario]]


def _total_rows(view: View, scenario: str, term: str) -> list[Row]:
    def values(group: Group) -> list[Cell]:
        found: list[Cell] = [cell(view.results.get(group, WOMEN, term))]
        for method in ("ml", "bayes"):
            found += marked(view.results.get(group, TMFR, term, method, scenario), *LIMITS)
        return [*found, cell(view.results.get(group, RELATIVE_RISK, term, scenario=scenario))]

    return view.group_rows(values)


def _comparison(view: View, key: str, rows: Sequence[Row]) -> Table:
    columns = heads(view, "women")
    for method in ("maximum_likelihood", "bayes"):
        columns += heads(view, "tmfr", *LIMITS, spanner=method)
    return marked_table(view, key, view.stub, [*columns, *heads(view, "relative_risk")], rows)


def _uniform(view: View, details: MaritalDetails, term: str) -> Table:
    rows: list[Row] = []
    for scenario, rho in details.rho.items():
        label, own = figures.rho_label(view, rho), _total_rows(view, scenario, term)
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
    terms = details.ages.terms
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
        columns += heads(view, "women")
        sums.append(None)
    rows.append(Row(view.text("heads.column_sum"), tuple(sums), "total"))
    return marked_table(view, f"{scenario}.shares", view.text("heads.reported_age"), columns, rows)
