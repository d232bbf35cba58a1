"""The tables of marital fertility with ages as reported."""

from collections.abc import Iterator
from dataclasses import replace

from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.cells import cell
from fertreport.report.chapters.marital.layout import (
    LIMITS,
    age_row,
    as_reported,
    heads,
    marked,
    marked_table,
    quoted_method,
    quoted_total,
    total_ages,
)
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.marital import AS_REPORTED, BIRTHS, EXPOSURE, SINCE_UNION, TMFR_DEFT, WOMEN


def since_union(view: View, details: MaritalDetails) -> Table:
    columns = [
        *heads(view, "rate", "se"),
        *heads(view, *LIMITS, spanner="limits"),
        *heads(view, "woman_years"),
    ]
    columns += [Column(view.wording("report.whole"))] if view.focus else []

    def row(term: str) -> Row:
        rate = as_reported(view, details, view.subject, term, SINCE_UNION)
        values = [*marked(rate, "se", *LIMITS), cell(view.results.get(view.subject, EXPOSURE, term), "n")]
        values += marked(as_reported(view, details, TOTAL, term, SINCE_UNION)) if view.focus else []
        return age_row(view, details, term, values)

    rows = [row(term) for term in (*details.ages.terms, *details.totals)]
    return marked_table(view, "since_union", view.text("heads.age"), columns, rows, in_years=True)


def by_age(view: View, details: MaritalDetails) -> Table:
    """Last year's births to married women, by each method."""
    group, others = view.subject, ("ml", "bayes") if details.weighted else ("bayes",)
    columns = [
        *heads(view, "married", "gave_birth", spanner="women"),
        *heads(view, "rate", "se", *LIMITS, spanner="design" if details.weighted else "observed"),
        *heads(view, *others, spanner="unweighted" if details.weighted else ""),
    ]
    columns += [Column(view.wording("report.whole"))] if view.focus else []

    def row(term: str) -> Row:
        values: list[Cell] = [cell(view.results.get(group, measure, term)) for measure in (WOMEN, BIRTHS)]
        values += marked(as_reported(view, details, group, term, "design"), "se", *LIMITS)
        for method in others:
            values += marked(as_reported(view, details, group, term, method))
        values += marked(as_reported(view, details, TOTAL, term, "design")) if view.focus else []
        return age_row(view, details, term, values)

    rows = [row(term) for term in (*details.ages.terms, *details.totals)]
    view = view.with_values(beside_whole=bool(view.focus))
    return marked_table(view, "by_age", view.text("heads.age"), columns, rows)


def by_group(view: View, details: MaritalDetails, method: str) -> Table:
    """The last total, which is the one to quote, has its limits."""
    columns = [Column(term, view.text("heads.age")) for term in details.ages.terms]
    for term in details.totals:
        columns.append(Column(total_ages(details, term), view.text("heads.tmfr")))
    limits = view.text("heads.limits_of", ages=total_ages(details, details.totals[-1]))
    columns += [replace(column, spanner=limits) for column in heads(view, *LIMITS)]

    def values(group: Group) -> list[Cell]:
        found: list[Cell] = []
        for term in details.ages.terms:
            found += marked(as_reported(view, details, group, term, method), decimals=0)
        for term in details.totals:
            parts = LIMITS if term == details.totals[-1] else ()
            found += marked(as_reported(view, details, group, term, method), *parts)
        return found

    in_years = method == SINCE_UNION
    key = "since_union_by_group" if in_years else "by_group"
    return marked_table(view, key, view.stub, columns, view.group_rows(values), in_years)


def posterior_summaries(view: View, details: MaritalDetails) -> Table:
    """As PROC MCMC prints them."""
    rows = []
    for term in (*details.ages.terms, *details.totals):
        row = as_reported(view, details, view.subject, term, "bayes")
        unscaled = row and row._replace(measure=replace(row.measure, scale=1, decimals=3))
        key = "summaries.total" if term in details.totals else "summaries.rate"
        rows.append(
            Row(view.text(key, ages=total_ages(details, term)), tuple(marked(unscaled, "se", *LIMITS)))
        )
    columns = [*heads(view, "mean", "sd"), *heads(view, *LIMITS, spanner="hpd")]
    return marked_table(view, "summaries", view.text("heads.parameter"), columns, rows)


def sampling_errors(view: View, details: MaritalDetails) -> Iterator[Table]:
    """The columns of a DHS report's appendix, for the total that findings quote."""
    method, term = quoted_method(details), details.totals[-1]
    in_years = method == SINCE_UNION

    def values(group: Group) -> tuple[Cell, ...]:
        total = quoted_total(view, details, group)
        assert total
        base = view.results.get(group, EXPOSURE if in_years else WOMEN, term, method)
        return error_cells(total, base, view.results.get(group, TMFR_DEFT, term, method, AS_REPORTED))

    if details.weighted:
        yield marked_table(view, "errors", view.stub, error_columns(view), view.group_rows(values), in_years)
