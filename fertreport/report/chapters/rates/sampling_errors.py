"""The tables of bias, mean square error and sampling error."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.heads import columns, head, limit_columns
from fertreport.report.view import View, cell, cells
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.rates import (
    ASFR,
    ASFR_MPE,
    BIRTHS,
    CLUSTERS,
    EXPOSURE,
    GFR_TERM,
    RATES,
    WOMEN,
    pair_term,
)

MOST_AGES_IN_MATRIX = 10


def bias_blocks(view: View, details: RatesDetails) -> Iterator[Block]:
    yield Heading(view.text("correction.heading"))
    yield Paragraph(view.text("correction.intro"))
    yield from _corrections(view, details)
    if len(details.ages.terms) <= MOST_AGES_IN_MATRIX:
        yield _product_errors(view, details)
    else:
        yield Paragraph(view.text("products.elsewhere"))
    if view.procedure_output:
        yield Heading(view.text("procedure.heading"))
        yield _data_summary(view)
        yield _ratio_analysis(view, details)


def _corrections(view: View, details: RatesDetails) -> Iterator[Table]:
    heads = columns(view, "estimate", "bias", "mse", spanner=head(view, "plain"))
    heads += columns(view, "estimate", "mse", "lower", "upper", spanner=head(view, "corrected"))

    def values(group: Group, name: str, term: str = "") -> tuple[Cell, ...]:
        measures, get = RATES[name], partial(view.results.get, group, term=term)
        decimals, corrected = 1 if name == "asfr" else 3, get(measures.rate, method="corrected")
        return (
            cell(get(measures.rate), decimals=decimals),
            cell(get(measures.bias)),
            cell(get(measures.mse)),
            cell(corrected, decimals=decimals),
            cell(get(measures.mse, method="corrected")),
            *cells(corrected, "lower", "upper", decimals=decimals),
        )

    totals = [name for name in details.summaries if name != "gfr"]
    if view.compares:
        for name in totals:
            rows = view.group_rows(partial(values, name=name))
            yield view.table("correction", view.stub, heads, rows, unit="woman-years", what=head(view, name))
        return
    rows = [Row(term, values(view.subject, "asfr", term)) for term in details.ages.terms]
    rows += [Row(head(view, name), values(view.subject, name)) for name in totals]
    if view.focus:
        rows.append(Row(view.wording("report.whole"), kind="heading"))
        rows += [Row(head(view, name), values(TOTAL, name)) for name in totals]
    notes = [view.text("correction.units")]
    yield view.table("correction", head(view, "age"), heads, rows, unit="woman-years", notes=notes, what="")


def _product_errors(view: View, details: RatesDetails) -> Table:
    terms, group = details.ages.terms, view.subject

    def entry(x: int, y: int) -> Cell:
        if x == y:
            return cell(view.results.get(group, RATES["asfr"].mse, terms[x]))
        return cell(view.results.get(group, ASFR_MPE, pair_term(terms[y], terms[x]))) if y < x else None

    rows = [Row(term, tuple(entry(x, y) for y in range(len(terms)))) for x, term in enumerate(terms)]
    place = view.place_of(group)
    return view.table(
        "products", head(view, "age"), map(Column, terms), rows, unit="woman-years", place=place
    )


def _data_summary(view: View) -> Table:
    """This table and the next are as PROC SURVEYMEANS prints a ratio."""
    women, clusters, years = (view.results.get(view.subject, each) for each in (WOMEN, CLUSTERS, EXPOSURE))
    items = {"women": cell(women), "clusters": cell(clusters), "years": cell(years, "n", 1)}
    items["weighted_years"] = cell(years)
    if items["clusters"] == items["women"]:
        del items["clusters"]
    rows = [Row(view.text(f"procedure.items.{key}"), (value,)) for key, value in items.items()]
    return view.table("procedure.summary", head(view, "item"), columns(view, "value"), rows)


def _ratio_analysis(view: View, details: RatesDetails) -> Table:
    def row(term: str) -> Row:
        births, years, rate = (
            view.results.get(view.subject, each, term) for each in (BIRTHS, EXPOSURE, ASFR)
        )
        assert rate
        unscaled = rate._replace(measure=replace(ASFR, scale=1, decimals=6))
        return Row(term, (cell(births), cell(years), *cells(unscaled, "estimate", "se", "lower", "upper")))

    heads = columns(view, "births", "woman_years", spanner=head(view, "weighted"))
    heads += columns(view, "ratio", "std_error") + limit_columns(view, "limits")
    rows = map(row, details.ages.terms)
    return view.table("procedure.ratios", head(view, "age"), heads, rows, unit="woman-years")


def sampling_errors(view: View, details: RatesDetails) -> Iterator[Table]:
    """The columns of a DHS report's appendix. Age-specific rates are listed for the report's subject."""
    get = view.results.get

    def row(group: Group, label: str, name: str, term: str = "", method: str = "ratio") -> Row:
        estimate = get(group, RATES[name].rate, term, method)
        assert estimate
        base = get(group, EXPOSURE, GFR_TERM if name == "gfr" else term)
        deft = get(group, RATES[name].deft, term) if method == "ratio" else None
        return Row(label, error_cells(estimate, base, deft))

    def rows_of(group: Group) -> Iterator[Row]:
        for term in details.ages.terms if group == view.subject else ():
            yield row(group, view.text("errors.age", term=term), "asfr", term)
        for name in details.summaries:
            yield row(group, head(view, name), name)
            if name == "tfr" and details.from_survey:
                yield row(group, view.text("errors.jackknife"), name, method="jackknife")

    rows = view.group_blocks(rows_of)
    yield view.table("errors", head(view, "rate"), error_columns(view), rows, unit="woman-years")
