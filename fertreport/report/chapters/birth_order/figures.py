"""Distributions of age, the dendrogram, and observed against fitted rates: the paper's figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import ceil, nan
from typing import Any

import numpy as np

from fertreport.document.figure import Axis, Figure, Line, Mark, Panel, Points
from fertreport.report.cells import cell, reportable
from fertreport.report.chapters.birth_order.labels import chosen_model, curve_name, selected
from fertreport.report.ranking import LETTERS_IN_LINE, MOST_NAMED, height_for
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails, Linkage
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.birth_order import (
    ASFR,
    MEAN_AGE,
    OBSERVED,
    TFR,
    C,
)
from fertreport.results.storable import Numbers

MOST_PANELS, MOST_ROWS, MOST_COLUMNS = 16, 7, 6


def age_distributions(view: View, details: BirthOrderDetails) -> Iterator[Figure]:
    groups, panels = _drawn(view, details), []
    for group in groups:
        marks = []
        for at, term in enumerate(details.terms):
            if reportable(selected(view, group, MEAN_AGE, term)):
                x, density = _density(details, group, term, chosen_model(view, details, group, term))
                marks.append(Line(x, density, _order(view, term), at))
        panels += [Panel(tuple(marks), _title(view, group) if len(groups) > 1 else "")] if marks else []
    yield from _panelled(view, "distributions", panels, view.text("distributions.axis"), groups)


def fitted_schedules(view: View, details: BirthOrderDetails) -> Iterator[Figure]:
    """A panel for each order. Registered rates are smooth enough to share one panel for each group."""
    label, groups = view.text("schedules.axis"), _drawn(view, details)
    if len(groups) > 1 and not details.from_survey:
        panels = [Panel(tuple(_all_orders(view, details, group)), _title(view, group)) for group in groups]
        yield from _panelled(view, "schedules", panels, label, groups)
        return
    if len(groups) > MOST_ROWS or len(details.terms) > MOST_COLUMNS:
        groups = groups[-1:]
    panels = []
    for group, term in product(groups, details.terms):
        marks: list[Mark] = [_rates(view, details, group, term, curve_name(view, OBSERVED))]
        for series, model in enumerate(details.models):
            if len(groups) == 1 or model == chosen_model(view, details, group, term):
                marks += _fitted(view, details, group, term, model, curve_name(view, model), series)
        panels.append(Panel(tuple(marks), _order(view, term) if group == groups[0] else ""))
    grid: dict[str, Any] = {
        "columns": len(details.terms),
        "height": 1.05,
        "row_titles": tuple(_title(view, g) for g in groups),
    }
    for figure in _panelled(view, "schedules", panels, label, groups):
        yield replace(figure, **grid) if len(groups) > 1 else figure


def _all_orders(view: View, details: BirthOrderDetails, group: Group) -> Iterator[Mark]:
    for at, term in enumerate(details.terms):
        yield _rates(view, details, group, term, _order(view, term), at)
        yield from _fitted(view, details, group, term, chosen_model(view, details, group, term), "", at)


def dendrograms(view: View, details: BirthOrderDetails) -> Iterator[Figure]:
    for grouping in view.groupings if view.compares else ():
        if tree := details.linkages.get(grouping.by):
            names = [view.name(Group(grouping.by, leaf)) for leaf in tree.leaves]
            panel, y, height = dendrogram_panel(tree, names)
            yield view.figure(
                "dendrogram",
                [panel],
                Axis(view.text("dendrogram.axis"), from_zero=True),
                y if y.ticks else replace(y, label=view.text("dendrogram.groups", count=len(names))),
                height=height,
                place=view.place_by(grouping),
                orders=tree.orders,
                left_out=len(grouping.names) - len(names),
            )


def dendrogram_panel(tree: Linkage, names: Sequence[str]) -> tuple[Panel, Axis, float]:
    """The tree on its side, with the axis that names its leaves and the height in inches that it needs."""
    # A NaN after each bracket lifts the pen.
    x, y = (
        np.column_stack([each, np.full(len(each), nan)]).ravel() for each in (tree.distance, tree.position)
    )
    panel = Panel((Line(x, y),))
    if len(names) > MOST_NAMED:
        return panel, Axis("", (), downward=True), 6.0
    ticks = tuple((float(at), name) for at, name in enumerate(names))
    lines = max(ceil(len(name) / LETTERS_IN_LINE) for name in names) * len(names)
    return panel, Axis("", ticks, downward=True), height_for(lines)


def _drawn(view: View, details: BirthOrderDetails) -> list[Group]:
    groups = view.groups if view.compares and len(view.groups) <= MOST_PANELS else [view.subject]
    return [group for group in groups if reportable(selected(view, group, TFR))]


def _title(view: View, group: Group) -> str:
    if group == TOTAL or len(view.groupings) == 1:
        return view.name(group)
    label = next(view.label(each) for each in view.groupings if each.by == group.by)
    return view.text("legend.group", label=label, name=view.name(group))


def _panelled(view: View, key: str, panels: list[Panel], label: str, groups: list[Group]) -> Iterator[Figure]:
    if not panels:
        return
    count = len(panels)
    columns = 2 if count in (2, 4) else 3 if count <= 12 else 4
    height = 2.2 if count <= 3 else 1.6
    if view.compares and groups == [TOTAL]:
        view = replace(view, groupings=())
    y = Axis(label, from_zero=True)
    yield view.figure(
        key, panels, Axis(view.text("legend.age")), y, columns=columns, height=height, several=len(groups) > 1
    )


def _order(view: View, term: str) -> str:
    return view.text("legend.order", order=term)


def _rates(
    view: View, details: BirthOrderDetails, group: Group, term: str, label: str, series: int = 0
) -> Points:
    curves = details.curves[group]
    rates = [cell(view.results.get(group, ASFR, f"{term}:{age}")).value for age in curves.ages]
    return Points(curves.middles, rates, label, series)


def _density(details: BirthOrderDetails, group: Group, term: str, model: str) -> tuple[Numbers, Numbers]:
    curves = details.curves[group]
    return curves.middles if model == OBSERVED else curves.grid, curves.densities[term, model]


def _fitted(
    view: View, details: BirthOrderDetails, group: Group, term: str, model: str, label: str, series: int
) -> list[Line]:
    c = view.results.get(group, C, term, model)
    if model == OBSERVED or not (c and reportable(c)):
        return []
    x, density = _density(details, group, term, model)
    return [Line(x, ASFR.scale * c.estimate * density, label, series)]
