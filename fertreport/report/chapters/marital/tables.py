"""The tables of marital fertility, among them Verma's Tables 1, 3 and 4."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fertreport.analyses.marital.estimate import BOUNDARY, MaritalDetails
from fertreport.analyses.marital.scenarios import AS_REPORTED, EMPIRICAL, SUPPLIED
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.chapters.marital import figures
from fertreport.report.error_columns import ERROR_COLUMNS, spread_cells
from fertreport.report.view import View, cell_untyped, cells_untyped
from fertreport.results.groups import TOTAL, Group
from fertreport.results.rows import TOO_FEW, Estimate

BOUNDARY_MARK = "‡"
LIMITS = ("lower", "upper")


def blocks(view: View, details: MaritalDetails) -> Iterator[Block]:
    yield Paragraph(view.text("intro"))
    women = view.results.get_untyped(view.subject, "women", "", "count")
    if women is None or not women.estimate:
        yield Paragraph(view.text("nobody"))
        return
    yield _by_age(view, details)
    if view.compares:
        method = "design" if details.weighted else "ml"
        yield _by_group(view, details, method)
        yield from view.rankings(
            "ranking",
            lambda g: view.results.get_untyped(g, "tmfr", "", method, AS_REPORTED),
            "Children per woman",
        )
    if view.procedure_output:
        yield _posterior_summaries(view, details)
    yield from figures.posterior(view, details)

    of_totals = _view_of_totals(view)
    yield Heading(view.text("uniform.heading"))
    yield _uniform(of_totals, details)
    yield from figures.schedules(view, details)
    for scenario in (EMPIRICAL, SUPPLIED):
        if scenario in details.scenarios.matrices:
            yield Heading(view.text(f"{scenario}.heading"))
            yield Paragraph(view.text(f"{scenario}.intro"))
            yield _matrix(view, details, scenario)
            yield _comparison(of_totals, f"{scenario}.totals", _total_rows(of_totals, scenario))


def _view_of_totals(view: View) -> View:
    """Where the whole sample is too small for a total, so is every group, and one row says as much."""
    total = view.results.get_untyped(TOTAL, "tmfr", "", "ml", AS_REPORTED)
    return replace(view, groupings=()) if view.compares and total and TOO_FEW in total.flags else view


def _marked(row: Estimate | None, decimals: int, *parts: str, scale: float = 1) -> list[Cell]:
    """The estimate, marked if it holds a rate of exactly 0 or 1, and then the row's other `parts`."""
    first = cell_untyped(row, decimals, scale=scale)
    if row and BOUNDARY in row.flags:
        first = replace(first, note=first.note + BOUNDARY_MARK)
    return [first, *cells_untyped(row, decimals, *parts, scale=scale)]


def _table(view: View, key: str, stub: str, columns: Sequence[Column], rows: Sequence[Row]) -> Table:
    numbers = (each for row in rows for each in row.cells if isinstance(each, Number))
    marked = any(BOUNDARY_MARK in each.note and not each.withheld for each in numbers)
    notes = [view.text("notes.boundary")] if marked else []
    return view.table(key, stub, columns, rows, notes=notes, subject=view.place_of(view.subject))


def _rate(view: View, group: Group, term: str, method: str, *parts: str) -> list[Cell]:
    """An age group's rate per 1,000, or with no `term` the total per woman."""
    measure, decimals, scale = ("asmfr", 1, 1000) if term else ("tmfr", 2, 1)
    return _marked(
        view.results.get_untyped(group, measure, term, method, AS_REPORTED), decimals, *parts, scale=scale
    )


def _count(view: View, group: Group, measure: str, term: str = "") -> Cell:
    return cell_untyped(view.results.get_untyped(group, measure, term, "count"), 0)


def _by_age(view: View, details: MaritalDetails) -> Table:
    group, quoted = view.subject, "design" if details.weighted else "ml"
    columns = [Column("Married", "Women"), Column("Gave birth", "Women")]
    columns += [
        Column(label, "Weighted" if details.weighted else "ML") for label in ("Rate", "SE", "Lower", "Upper")
    ]
    others = {"ml": "ML", "bayes": "Bayes"} if details.weighted else {"bayes": "Bayes"}
    columns += [Column(label, "Unweighted" if details.weighted else "") for label in others.values()]
    columns += [Column("Whole sample")] if view.focus else []

    def row(term: str) -> Row:
        values = [_count(view, group, "women", term), _count(view, group, "births", term)]
        values += _rate(view, group, term, quoted, "se", *LIMITS)
        values += [each for method in others for each in _rate(view, group, term, method)]
        values += _rate(view, TOTAL, term, quoted) if view.focus else []
        return Row(term or "TMFR", tuple(values), "body" if term else "total")

    view = view.with_values(beside_whole=bool(view.focus))
    return _table(view, "by_age", "Age", columns, [row(term) for term in (*details.ages.labels, "")])


def _by_group(view: View, details: MaritalDetails, method: str) -> Table:
    terms = details.ages.labels
    columns = [*(Column(term, "Age") for term in terms), Column("TMFR"), *view.interval_columns("limits")]

    def values(group: Group) -> list[Cell]:
        rates = (view.results.get_untyped(group, "asmfr", term, method, AS_REPORTED) for term in terms)
        by_age = [each for rate in rates for each in _marked(rate, 0, scale=1000)]
        return by_age + _rate(view, group, "", method, *LIMITS)

    return _table(view, "by_group", view.stub, columns, view.group_rows(values))


def _posterior_summaries(view: View, details: MaritalDetails) -> Table:
    """As PROC MCMC prints them."""

    def row(label: str, measure: str, term: str) -> Row:
        estimate = view.results.get_untyped(view.subject, measure, term, "bayes", AS_REPORTED)
        return Row(label, tuple(_marked(estimate, 3, "se", *LIMITS)))

    rows = [*(row(f"p, {term}", "asmfr", term) for term in details.ages.labels), row("ψ (TMFR)", "tmfr", "")]
    columns = [Column("Mean"), Column("Standard deviation"), *view.interval_columns("HPD interval")]
    return _table(view, "summaries", "Parameter", columns, rows)


def _total_rows(view: View, scenario: str) -> list[Row]:
    def values(group: Group) -> list[Cell]:
        ml, bayes = (
            view.results.get_untyped(group, "tmfr", "", method, scenario) for method in ("ml", "bayes")
        )
        risk = cell_untyped(view.results.get_untyped(group, "relative_risk", "", "bayes", scenario), 2)
        return [_count(view, group, "women"), *_marked(ml, 2, *LIMITS), *_marked(bayes, 2, *LIMITS), risk]

    return view.group_rows(values)


def _comparison(view: View, key: str, rows: Sequence[Row]) -> Table:
    labels = ("TMFR", "Lower", "Upper")
    columns = [Column(label, method) for method in ("Maximum likelihood", "Bayes") for label in labels]
    return _table(view, key, view.stub, [Column("Women"), *columns, Column("Relative risk")], rows)


def _uniform(view: View, details: MaritalDetails) -> Table:
    rows: list[Row] = []
    for scenario, rho in details.scenarios.rho.items():
        label, own = figures.rho_label(view, rho), _total_rows(view, scenario)
        if len(own) == 1:
            rows.append(Row(label, own[0].cells))
        elif own[0].kind == "heading":
            rows += [replace(r, label=f"{label}; {r.label}") if r.kind == "heading" else r for r in own]
        else:
            rows += [Row(label, kind="heading"), *own]
    table = _comparison(view, "uniform", rows)
    return replace(table, stub="Age reporting") if len(view.groups) == 1 else table


def _matrix(view: View, details: MaritalDetails, scenario: str) -> Table:
    terms, matrix = details.ages.labels, details.scenarios.matrices[scenario]
    columns = [Column(term, "Rebuilt age" if scenario == EMPIRICAL else "True age") for term in terms]
    sums: list[Cell] = [Number(total, 3) for total in matrix.sum(axis=0)]
    if scenario == SUPPLIED:
        rows = [Row(t, tuple(Number(x, 3) for x in row)) for t, row in zip(terms, matrix, strict=True)]
    else:
        rows = []
        for term in terms:
            shares = [
                view.results.get_untyped(TOTAL, "misreporting", f"{term} x {t}", "share", scenario)
                for t in terms
            ]
            assert shares[0]
            rows.append(Row(term, (*(cell_untyped(share, 3) for share in shares), Number(shares[0].n))))
        columns.append(Column("Women"))
        # A column's sum would give away a withheld share.
        withheld = any(isinstance(each, Number) and each.withheld for row in rows for each in row.cells)
        sums = [*(Number(total, 3, withheld=withheld) for total in matrix.sum(axis=0)), None]
    rows.append(Row("Column sum", tuple(sums), "total"))
    return _table(view, f"{scenario}.shares", "Reported age", columns, rows)


def sampling_errors(view: View, details: MaritalDetails) -> Table:
    """The columns of a DHS report's appendix, for each group's weighted total."""
    view = _view_of_totals(view)

    def values(group: Group) -> list[Cell]:
        get = view.results.get_untyped
        total = get(group, "tmfr", "", "design", AS_REPORTED)
        assert total
        sizes = _count(view, group, "women"), cell_untyped(get(group, "women", "", "design"), 0)
        deft = cell_untyped(get(group, "tmfr_deft", "", "design", AS_REPORTED), 2)
        return [*_marked(total, 3, "se"), *sizes, deft, *spread_cells(total)]

    return _table(view, "errors", view.stub, ERROR_COLUMNS, view.group_rows(values))
