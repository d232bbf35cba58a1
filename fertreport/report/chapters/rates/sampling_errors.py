"""The tables of bias, mean square error and sampling error."""

from collections.abc import Iterator
from functools import partial

from fertreport.analyses.rates.estimate import GFR_TERM, RatesDetails
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.chapters.rates.tables import SHOWN
from fertreport.report.error_columns import ERROR_COLUMNS, spread_cells
from fertreport.report.view import View, cell_untyped, cells_untyped
from fertreport.results.groups import Group

MOST_AGES_IN_MATRIX = 10


def bias_blocks(view: View, details: RatesDetails) -> Iterator[Block]:
    yield Heading(view.text("correction.heading"))
    yield Paragraph(view.text("correction.intro"))
    yield from _corrections(view, details)
    if len(details.ages) <= MOST_AGES_IN_MATRIX:
        yield _product_errors(view, details)
    else:
        yield Paragraph(view.text("products.elsewhere"))
    if view.procedure_output:
        yield Heading(view.text("procedure.heading"))
        yield from _procedure_output(view, details)


def _corrections(view: View, details: RatesDetails) -> Iterator[Table]:
    columns = [Column(label, "Plain") for label in ("Estimate", "Bias", "MSE")]
    columns += [Column(label, "Corrected") for label in ("Estimate", "MSE", "Lower", "Upper")]

    def values(group: Group, measure: str, term: str = "") -> tuple[Cell, ...]:
        def part(suffix: str, method: str, decimals: int, name: str = "estimate") -> Cell:
            scale = SHOWN[measure][0] ** (2 if suffix == "_mse" else 1)
            row = view.results.get_untyped(group, measure + suffix, term, method)
            return cell_untyped(row, decimals - 2 * (measure == "asfr"), name, scale)

        plain = part("", "ratio", 3), part("_bias", "ratio", 4), part("_mse", "ratio", 4)
        limits = (part("", "corrected", 3, side) for side in ("lower", "upper"))
        return (*plain, part("", "corrected", 3), part("_mse", "corrected", 4), *limits)

    totals = [name for name in details.summaries if name != "gfr"]
    if view.compares:
        for name in totals:
            rows = view.group_rows(partial(values, measure=name))
            yield view.table("correction", view.stub, columns, rows, unit="woman-years", what=name.upper())
        return
    rows = [Row(term, values(view.subject, "asfr", term)) for term in details.ages.labels]
    rows += [Row(name.upper(), values(view.subject, name)) for name in totals]
    if view.focus:
        rows.append(Row("Whole sample", kind="heading"))
        rows += [Row(name.upper(), values(view.groups[-1], name)) for name in totals]
    notes = [view.text("correction.units")]
    yield view.table("correction", "Age", columns, rows, unit="woman-years", notes=notes, what="rates")


def _product_errors(view: View, details: RatesDetails) -> Table:
    terms, group = details.ages.labels, view.subject

    def entry(x: int, y: int) -> Cell:
        name, term = ("asfr_mse", terms[x]) if x == y else ("asfr_mpe", f"{terms[y]} x {terms[x]}")
        return (
            cell_untyped(view.results.get_untyped(group, name, term, "ratio"), 2, scale=1e6)
            if y <= x
            else None
        )

    rows = [Row(term, tuple(entry(x, y) for y in range(len(terms)))) for x, term in enumerate(terms)]
    columns = [Column(term) for term in terms]
    return view.table("products", "Age", columns, rows, unit="woman-years", place=view.place_of(group))


def _procedure_output(view: View, details: RatesDetails) -> Iterator[Table]:
    """As PROC SURVEYMEANS prints a ratio."""
    group, get = view.subject, view.results.get_untyped
    women, clusters = details.sizes[group]
    years = get(group, "exposure", "", "total")
    summary = [("Number of women", Number(women))]
    summary += [("Number of clusters", Number(clusters))] if clusters < women else []
    summary += [
        ("Woman-years, unweighted", cell_untyped(years, 1, "n")),
        ("Woman-years, weighted", cell_untyped(years, 1)),
    ]
    rows = [Row(label, (value,)) for label, value in summary]
    yield view.table("procedure.summary", "Item", [Column("Value")], rows)

    columns = [
        Column("Births", "Weighted"),
        Column("Woman-years", "Weighted"),
        Column("Ratio"),
        Column("Std error"),
    ]
    rows = [
        Row(
            term,
            (
                cell_untyped(get(group, "births", term, "total"), 1),
                cell_untyped(get(group, "exposure", term, "total"), 1),
                *cells_untyped(get(group, "asfr", term, "ratio"), 6, "estimate", "se", "lower", "upper"),
            ),
        )
        for term in details.ages.labels
    ]
    yield view.table(
        "procedure.ratios", "Age", columns + view.interval_columns("limits"), rows, unit="woman-years"
    )


def sampling_errors(view: View, details: RatesDetails) -> Iterator[Table]:
    """The columns of a DHS report's appendix. Age-specific rates are listed for the report's subject."""
    get = view.results.get_untyped

    def row(group: Group, label: str, measure: str, term: str = "", method: str = "ratio") -> Row:
        estimate = get(group, measure, term, method)
        assert estimate
        base = get(group, "exposure", GFR_TERM if measure == "gfr" else term, "total")
        deft = cell_untyped(get(group, f"{measure}_deft", term, method), 2) if method == "ratio" else None
        sizes = cell_untyped(base, 0, "n"), cell_untyped(base, 0)
        return Row(
            label, (*cells_untyped(estimate, 3, "estimate", "se"), *sizes, deft, *spread_cells(estimate))
        )

    def rows_of(group: Group) -> Iterator[Row]:
        for term in details.ages.labels if group == view.subject else ():
            yield row(group, f"Age {term}", "asfr", term)
        for name in details.summaries:
            yield row(group, name.upper(), name)
            if name == "tfr" and details.from_survey:
                yield row(group, "TFR, jackknife", name, method="jackknife")

    yield view.table("errors", "Rate", ERROR_COLUMNS, view.group_blocks(rows_of), unit="woman-years")
