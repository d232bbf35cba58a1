"""The fitted curves: the paper's Tables 1, 5 and 9 to 12, and output as PROC NLIN prints it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Literal

from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import Part, cell, cells
from fertreport.report.chapters.birth_order.labels import chosen_model, curve_name, marked, selected, table
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.birth_order import (
    AGE_VARIANCE,
    AIC,
    AT_BOUND,
    CORRELATION,
    DF_ERROR,
    DF_MODEL,
    F_VALUE,
    FAIR_FIT,
    FEW_BIRTHS,
    IGF,
    LAMBDA,
    MEAN_AGE,
    OBSERVED,
    P_VALUE,
    PARAMETERS,
    POOR_FIT,
    SS_ERROR,
    SS_MODEL,
    SS_TOTAL,
    C,
)
from fertreport.results.rows import Estimate

MOST_GROUPS_WITH_PARAMETERS = 45


def fit_tables(view: View, details: BirthOrderDetails) -> Iterator[Block]:
    if not view.compares:
        yield _choice(view, details)
        return
    yield _goodness(view, details)
    if len(view.groups) > MOST_GROUPS_WITH_PARAMETERS:
        yield Paragraph(view.text("parameters.elsewhere"))
        if TOTAL not in details.curves:
            return
        view = replace(view, groupings=())
    used = {chosen_model(view, details, group, term) for group in view.groups for term in details.terms}
    if models := [model for model in details.models if model in used]:
        yield _parameters(view, details, models, "estimate")
        yield _parameters(view, details, models, "se")


def _goodness(view: View, details: BirthOrderDetails) -> Table:
    letters = {model: view.text(f"goodness.letters.{model}") for model in (*details.models, OBSERVED)}

    def group_cells(group: Group) -> list[Cell]:
        models = {term: chosen_model(view, details, group, term) for term in details.terms}
        indices = [marked(_igf(view, group, term, model)) for term, model in models.items()]
        used = "\N{NO-BREAK SPACE}".join(letters[model] for model in models.values())
        return [*indices, used if group in details.curves else None]

    columns = [Column(term, view.text("columns.birth_order")) for term in details.terms]
    columns.append(Column(view.text("goodness.curves"), text=True))
    legend = [
        view.text("goodness.legend", letter=letters[model], curve=curve_name(view, model))
        for model in details.models
    ]
    return table(view, "goodness", view.stub, columns, view.group_rows(group_cells), legend=legend)


def _igf(view: View, group: Group, term: str, model: str) -> Estimate | None:
    return None if model == OBSERVED else view.results.get(group, IGF, term, model)


def _choice(view: View, details: BirthOrderDetails) -> Table:
    get, indices = partial(view.results.get, view.subject), list(product(details.models, (IGF, AIC)))
    columns = [Column(_heading(view, measure), curve_name(view, model)) for model, measure in indices]
    columns.append(Column(view.text("choice.total")))
    columns += [Column(view.text(f"choice.{key}"), text=True) for key in ("curve", "fit")]
    rows = []
    for term in details.terms:
        model = chosen_model(view, details, view.subject, term)
        values = [marked(get(measure, term, each)) for each, measure in indices]
        grade = None
        if igf := _igf(view, view.subject, term, model):
            key = "poor" if POOR_FIT in igf.flags else "fair" if FAIR_FIT in igf.flags else "good"
            grade = view.text(f"choice.grades.{key}")
        rows.append(Row(term, (*values, cell(get(C, term, OBSERVED)), curve_name(view, model), grade)))
    return table(view, "choice", view.text("columns.order"), columns, rows)


def _heading(view: View, measure: Measure) -> str:
    return view.text(f"columns.{measure.name}")


def _parameters(view: View, details: BirthOrderDetails, models: list[str], part: Part) -> Table:
    """Each order's row is filled under the curve that it uses."""
    own = [(model, measure) for model in models for measure in PARAMETERS[model][1:]]
    moments = (MEAN_AGE, AGE_VARIANCE) if part == "estimate" else ()
    columns = [Column(_heading(view, C))]
    columns += [Column(_heading(view, measure), curve_name(view, model)) for model, measure in own]
    columns += [Column(_heading(view, measure)) for measure in moments]

    def decimals(measure: Measure) -> int:
        return measure.decimals + 1 if part == "se" and measure != LAMBDA else measure.decimals

    def rows_of(group: Group) -> Iterator[Row]:
        get = partial(view.results.get, group)
        for term in details.terms if group in details.curves else ():
            used = chosen_model(view, details, group, term)
            if used == OBSERVED and part == "se":
                continue
            c = selected(view, group, C, term) if used == OBSERVED else get(C, term, used)
            values = [
                cell(get(measure, term, model), part, decimals(measure)) if model == used else None
                for model, measure in own
            ]
            values += [cell(selected(view, group, measure, term)) for measure in moments]
            yield Row(term, (marked(c, part, decimals(C)), *values))

    key = "parameters" if part == "estimate" else "parameter_errors"
    return table(view, key, view.text("columns.order"), columns, view.group_blocks(rows_of))


def procedure_output(view: View, details: BirthOrderDetails) -> Iterator[Block]:
    yield _variance_analysis(view, details)
    if any(view.results.get(view.subject, AIC, *each) for each in product(details.terms, details.models)):
        yield _estimates(view, details)


def _variance_analysis(view: View, details: BirthOrderDetails) -> Table:
    def say(key: str) -> str:
        return view.text(f"procedure.variance.{key}")

    def row(model: str, term: str) -> Row:
        get = partial(view.results.get, view.subject, term=term, method=model)
        c, total = get(C), view.results.get(view.subject, SS_TOTAL, term)
        assert c and total
        if get(SS_ERROR) is None:
            return Row(term, (say("few_births" if FEW_BIRTHS in c.flags else "failed"), *[None] * 8))
        f = _in_form(get(F_VALUE))
        values = (
            *(_in_form(get(DF_MODEL)), _in_form(get(SS_MODEL), "scientific")),
            *(_in_form(get(DF_ERROR)), _in_form(get(SS_ERROR), "scientific")),
            *(cell(total, "n"), _in_form(total, "scientific")),
            f if f.value < 1e6 else replace(f, form="scientific"),
            _in_form(get(P_VALUE), "p"),
        )
        return Row(term, (say("on_bound" if AT_BOUND in c.flags else "converged"), *values))

    rows = [
        each
        for model in details.models
        for each in (Row(curve_name(view, model), kind="heading"), *(row(model, t) for t in details.terms))
    ]
    sources = [Column(say(key), say(name)) for name in ("model", "error", "total") for key in ("df", "ss")]
    columns = [Column(say("status"), text=True), *sources, Column(say("f")), Column(say("p"))]
    return table(view, "procedure.variance", view.text("columns.order"), columns, rows)


def _in_form(row: Estimate | None, form: Literal["fixed", "scientific", "p"] = "fixed") -> Number:
    return replace(cell(row), form=form)


def _estimates(view: View, details: BirthOrderDetails) -> Table:
    def say(key: str) -> str:
        return view.text(f"procedure.estimates.{key}")

    get = partial(view.results.get, view.subject)
    most = max(len(PARAMETERS[model]) for model in details.models) - 1
    columns = [Column(say("parameter"), text=True), Column(view.text("columns.estimate")), Column(say("se"))]
    columns += [Column(view.text(f"columns.{side}"), say("limits")) for side in ("lower", "upper")]
    columns += [
        Column(place, say("correlation")) for place in view.texts("procedure.estimates.places")[:most]
    ]
    rows = []
    for model in details.models:
        parameters, terms = PARAMETERS[model], [term for term in details.terms if get(AIC, term, model)]
        rows += [Row(curve_name(view, model), kind="heading")] if terms else []
        for term, (at, measure) in product(terms, enumerate(parameters)):
            decimals = 1 if measure == LAMBDA else 4
            values = cells(get(measure, term, model), "estimate", "se", "lower", "upper", decimals=decimals)
            values += [cell(get(CORRELATION[other, measure], term, model)) for other in parameters[:at]]
            rows.append(Row("" if at else term, (_heading(view, measure), *values, *[None] * (most - at))))
    return table(view, "procedure.estimates", view.text("columns.order"), columns, rows)
