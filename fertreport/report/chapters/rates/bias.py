"""Bhattacharyya's bias, mean square and mean product errors, and the procedure output."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.cells import cell, cells
from fertreport.report.heads import columns, head, limit_columns
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.rates import (
    ASFR,
    ASFR_MPE,
    BIRTHS,
    CLUSTERS,
    EXPOSURE,
    METHODS,
    RATES,
    WOMEN,
    pair_term,
)

MOST_AGES_IN_MATRIX = 10


def corrections(view: View, details: RatesDetails) -> Iterator[Block]:
    def values(group: Group, name: str, term: str) -> list[Cell]:
        plain, corrected = (view.results.get(group, RATES[name].rate, term, method) for method in METHODS)
        decimals = 1 if name == "asfr" else 3
        return [
            cell(plain, decimals=decimals),
            *cells(corrected, "estimate", "lower", "upper", decimals=decimals),
        ]

    yield Heading(view.text("correction.heading"))
    yield Paragraph(view.text("correction.intro"))
    heads = columns(view, "plain") + columns(
        view, "estimate", "lower", "upper", spanner=head(view, "corrected")
    )
    yield _by_rate(view, details, "correction", heads, values)


def technical_tables(view: View, details: RatesDetails) -> Iterator[Block]:
    def values(group: Group, name: str, term: str) -> list[Cell]:
        get, measures = view.results.get, RATES[name]
        return [
            cell(get(group, measures.bias, term)),
            *(cell(get(group, measures.mse, term, each)) for each in METHODS),
        ]

    heads = columns(view, "bias") + columns(view, "plain", "corrected", spanner=head(view, "mse"))
    yield _by_rate(view, details, "bias", heads, values)
    if len(details.ages.terms) <= MOST_AGES_IN_MATRIX:
        yield _product_errors(view, details)
    else:
        yield Paragraph(view.text("products.elsewhere"))
    if view.procedure_output:
        yield _data_summary(view)
        yield _ratio_analysis(view, details)


def _by_rate(
    view: View,
    details: RatesDetails,
    key: str,
    heads: list[Column],
    values: Callable[[Group, str, str], Sequence[Cell]],
) -> Table:
    """Each group's totals where groups are compared, and otherwise the subject's rates and totals."""
    totals, rows = [name for name in details.summaries if name != "gfr"], list[Row]()
    if view.compares:
        for name in totals:
            rows.append(Row(head(view, name), kind="heading"))
            rows += [Row(view.name(group), tuple(values(group, name, ""))) for group in view.groups]
        return view.table(key, view.stub, heads, rows, unit="woman-years")
    rows += [Row(term, tuple(values(view.subject, "asfr", term))) for term in details.ages.terms]
    rows += [Row(head(view, name), tuple(values(view.subject, name, ""))) for name in totals]
    if view.focus:
        rows.append(Row(view.row_name(TOTAL), kind="heading"))
        rows += [Row(head(view, name), tuple(values(TOTAL, name, ""))) for name in totals]
    return view.table(
        key, head(view, "age"), heads, rows, unit="woman-years", notes=[view.text("correction.units")]
    )


def _product_errors(view: View, details: RatesDetails) -> Table:
    terms, group, rows = details.ages.terms, view.subject, list[Row]()

    def entry(x: int, y: int, method: str) -> Cell:
        if x == y:
            return cell(view.results.get(group, RATES["asfr"].mse, terms[x], method))
        return (
            cell(view.results.get(group, ASFR_MPE, pair_term(terms[y], terms[x]), method)) if y < x else None
        )

    for method, key in zip(METHODS, ("plain", "corrected"), strict=True):
        rows.append(Row(view.text(f"products.{key}"), kind="heading"))
        rows += [
            Row(term, tuple(entry(x, y, method) for y in range(len(terms)))) for x, term in enumerate(terms)
        ]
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
