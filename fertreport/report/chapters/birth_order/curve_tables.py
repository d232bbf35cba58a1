"""The fitted curves: the paper's Tables 1, 5 and 9 to 12, and output as PROC NLIN prints it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from math import isnan, nan

from scipy.special import fdtrc

from fertreport.analyses.birth_order.estimate import BirthOrderDetails
from fertreport.analyses.birth_order.rows import AT_BOUND, FAIR_FIT, FEW_BIRTHS, POOR_FIT
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.estimators.arrays import divide
from fertreport.estimators.birth_order.curves import CURVES
from fertreport.estimators.birth_order.orders import OBSERVED
from fertreport.report.chapters.birth_order.labels import NAMES, chosen_model, marked, selected, table
from fertreport.report.view import View, cell_untyped, cells_untyped
from fertreport.results.groups import TOTAL, Group

SYMBOLS = {"lambda": "λ", "mu": "μ", "sigma1": "σ₁", "sigma2": "σ₂", "alpha": "α", "beta": "β"}
DECIMALS = {"c": 3, "lambda": 1}
MOST_GROUPS_WITH_PARAMETERS = 45


def fit_tables(view: View, details: BirthOrderDetails) -> Iterator[Block]:
    if not view.compares:
        yield _choice(view, details)
        return
    yield _goodness(view, details)
    if len(view.groups) > MOST_GROUPS_WITH_PARAMETERS:
        yield Paragraph(view.text("parameters.elsewhere"))
        if TOTAL not in details.samples.of:
            return
        view = replace(view, groupings=())
    used = {chosen_model(view, details, group, term) for group in view.groups for term in details.terms}
    if models := [model for model in details.models if model in used]:
        yield _parameters(view, details, models, "estimate")
        yield _parameters(view, details, models, "se")


def _goodness(view: View, details: BirthOrderDetails) -> Table:
    def group_cells(group: Group) -> list[Cell]:
        models = [chosen_model(view, details, group, term) for term in details.terms]
        rows = (
            view.results.get_untyped(group, "igf", *pair) for pair in zip(details.terms, models, strict=True)
        )
        letters = (
            "\N{NO-BREAK SPACE}".join(NAMES[model][0] for model in models)
            if group in details.samples.of
            else None
        )
        return [*(marked(row, 1) for row in rows), letters]

    columns = [*(Column(term, "Birth order") for term in details.terms), Column("Curves", text=True)]
    legend = [f"{NAMES[model][0]} is {NAMES[model]}" for model in details.models]
    return table(view, "goodness", view.stub, columns, view.group_rows(group_cells), legend=legend)


def _choice(view: View, details: BirthOrderDetails) -> Table:
    columns = [Column(label, NAMES[model]) for model in details.models for label in ("IGF", "AIC")]
    columns += [Column("Observed total"), Column("Curve used", text=True), Column("Fit", text=True)]
    rows = []
    for term in details.terms:
        get, model = (
            partial(view.results.get_untyped, view.subject),
            chosen_model(view, details, view.subject, term),
        )
        values = [marked(get(name, term, each), 1) for each in details.models for name in ("igf", "aic")]
        igf = get("igf", term, model)
        grade = igf and ("poor" if POOR_FIT in igf.flags else "fair" if FAIR_FIT in igf.flags else "good")
        rows.append(
            Row(term, (*values, cell_untyped(get("c", term, OBSERVED), 3), NAMES[model], grade or None))
        )
    return table(view, "choice", "Order", columns, rows)


def _parameters(view: View, details: BirthOrderDetails, models: list[str], part: str) -> Table:
    """Each order's row is filled under the curve that it uses."""
    own = [(model, name) for model in models for name in CURVES[model].parameters]
    moments = {"mean_age": "Mean", "age_variance": "Variance"} if part == "estimate" else {}
    columns = [Column("c"), *(Column(SYMBOLS.get(name, name), NAMES[model]) for model, name in own)]

    def rows_of(group: Group) -> Iterator[Row]:
        for term in details.terms if group in details.samples.of else ():
            used = chosen_model(view, details, group, term)
            if used == OBSERVED and part == "se":
                continue
            c = (
                selected(view, group, "c", term)
                if used == OBSERVED
                else view.results.get_untyped(group, "c", term, used)
            )
            values = [marked(c, 3 + (part == "se"), part)]
            for model, name in own:
                row = view.results.get_untyped(group, name, term, model)
                values.append(
                    cell_untyped(row, DECIMALS.get(name, 2 + (part == "se")), part) if model == used else None
                )
            yield Row(
                term, (*values, *(cell_untyped(selected(view, group, name, term), 2) for name in moments))
            )

    key = "parameters" if part == "estimate" else "parameter_errors"
    return table(view, key, "Order", [*columns, *map(Column, moments.values())], view.group_blocks(rows_of))


def procedure_output(view: View, details: BirthOrderDetails) -> Iterator[Block]:
    yield Heading(view.text("procedure.heading"))
    yield _variance_analysis(view, details)
    if any(
        view.results.get_untyped(view.subject, "aic", t, model)
        for t in details.terms
        for model in details.models
    ):
        yield _estimates(view, details)


def _variance_analysis(view: View, details: BirthOrderDetails) -> Table:
    def row(model: str, term: str) -> Row:
        get = partial(view.results.get_untyped, view.subject)
        c, error, total = get("c", term, model), get("ss_error", term, model), get("ss_total", term, OBSERVED)
        assert c and total
        if error is None:
            return Row(term, ("Too few births" if FEW_BIRTHS in c.flags else "Failed", *[None] * 8))
        size = 1 + len(CURVES[model].parameters)
        explained, left = total.estimate - error.estimate, total.n - size
        f = float(divide(explained / size, error.estimate / left))
        squares = [(size, explained), (left, error.estimate), (total.n, total.estimate)]
        pairs = (each for df, value in squares for each in (Number(df), Number(value, 2, "scientific")))
        shown = Number(f, 1, "fixed" if f < 1e6 else "scientific")
        test = shown, Number(nan if isnan(f) else float(fdtrc(size, left, f)), 4, "p")
        return Row(term, ("On a bound" if AT_BOUND in c.flags else "Converged", *pairs, *test))

    rows = [
        each
        for model in details.models
        for each in (Row(NAMES[model], kind="heading"), *(row(model, term) for term in details.terms))
    ]
    sources = [
        Column(label, name) for name in ("Model", "Error", "Uncorrected total") for label in ("DF", "SS")
    ]
    columns = [Column("Status", text=True), *sources, Column("F"), Column("Pr > F")]
    return table(view, "procedure.variance", "Order", columns, rows)


def _estimates(view: View, details: BirthOrderDetails) -> Table:
    get, most = (
        partial(view.results.get_untyped, view.subject),
        max(len(CURVES[m].parameters) for m in details.models),
    )
    columns = [Column("Parameter", text=True), Column("Estimate"), Column("Approx. SE")]
    columns += view.interval_columns("limits")
    columns += [Column(place, "Correlation with parameter") for place in ("1st", "2nd", "3rd", "4th")[:most]]
    rows = []
    for model in details.models:
        names, terms = ("c", *CURVES[model].parameters), [t for t in details.terms if get("aic", t, model)]
        rows += [Row(NAMES[model], kind="heading")] if terms else []
        for term, (at, name) in product(terms, enumerate(names)):
            decimals = 1 if name == "lambda" else 4
            values = cells_untyped(get(name, term, model), decimals, "estimate", "se", "lower", "upper")
            values += [cell_untyped(get(f"corr_{other}_{name}", term, model), 3) for other in names[:at]]
            rows.append(Row("" if at else term, (SYMBOLS.get(name, name), *values, *[None] * (most - at))))
    return table(view, "procedure.estimates", "Order", columns, rows)
