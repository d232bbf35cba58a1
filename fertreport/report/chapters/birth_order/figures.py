"""Distributions of age, the dendrogram, and observed against fitted rates: the paper's figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import ceil, nan
from typing import Any

import numpy as np

from fertreport.analyses.birth_order.estimate import BirthOrderDetails
from fertreport.document.figure import Axis, Figure, Line, Mark, Panel, Points
from fertreport.document.wording import in_sentence
from fertreport.estimators.arrays import Vector
from fertreport.estimators.birth_order.curves import CURVES
from fertreport.estimators.birth_order.orders import OBSERVED
from fertreport.estimators.birth_order.parity import Dendrogram, single_linkage
from fertreport.estimators.birth_order.schedules import AgeCells, Observed
from fertreport.report.chapters.birth_order.labels import NAMES, chosen_model, selected
from fertreport.report.view import MOST_NAMED_IN_FIGURE, View, cell_untyped, reportable
from fertreport.results.groups import TOTAL, Group

MOST_PANELS, MOST_ROWS, MOST_COLUMNS = 16, 7, 6
LEAST_CLUSTERED = 3
# Orders are left out of the clustering until this share of the groups has all the rest.
CLUSTERED_SHARE = 0.75
AGE = Axis("Mother’s age")


def age_distributions(view: View, details: BirthOrderDetails) -> Iterator[Figure]:
    groups, panels = _drawn(view, details), []
    for group in groups:
        marks = []
        for at, term in enumerate(details.terms):
            if reportable(selected(view, group, "mean_age", term)):
                x, density = _density(view, details, group, term, chosen_model(view, details, group, term))
                marks.append(Line(x, density, f"Order {term}", at))
        panels += [Panel(tuple(marks), _title(view, group) if len(groups) > 1 else "")] if marks else []
    yield from _panelled(view, "distributions", panels, "Probability density", groups)


def fitted_schedules(view: View, details: BirthOrderDetails) -> Iterator[Figure]:
    """A panel for each order. Registered rates are smooth enough to share one panel for each group."""
    label, groups = "Births per 1,000 women", _drawn(view, details)
    if len(groups) > 1 and not details.from_survey:
        panels = [Panel(tuple(_all_orders(view, details, group)), _title(view, group)) for group in groups]
        yield from _panelled(view, "schedules", panels, label, groups)
        return
    if len(groups) > MOST_ROWS or len(details.terms) > MOST_COLUMNS:
        groups = groups[-1:]
    panels = []
    for group, term in product(groups, details.terms):
        observed = _observed(view, details, group, term)
        marks: list[Mark] = [Points(observed.cells.x, 1000 * observed.rates, NAMES[OBSERVED])]
        for series, model in enumerate(details.models):
            if len(groups) == 1 or model == chosen_model(view, details, group, term):
                marks += _fitted(view, details, group, term, model, NAMES[model], series)
        panels.append(Panel(tuple(marks), f"Order {term}" if group == groups[0] else ""))
    grid: dict[str, Any] = {
        "columns": len(details.terms),
        "height": 1.05,
        "row_titles": tuple(_title(view, g) for g in groups),
    }
    for figure in _panelled(view, "schedules", panels, label, groups):
        yield replace(figure, **grid) if len(groups) > 1 else figure


def _all_orders(view: View, details: BirthOrderDetails, group: Group) -> Iterator[Mark]:
    for at, term in enumerate(details.terms):
        observed = _observed(view, details, group, term)
        yield Points(observed.cells.x, 1000 * observed.rates, f"Order {term}", at)
        yield from _fitted(view, details, group, term, chosen_model(view, details, group, term), "", at)


def dendrograms(view: View, details: BirthOrderDetails) -> Iterator[Figure]:
    for grouping in view.groupings if view.compares else ():
        # Groups × orders × (mean age, progression to that order).
        rows = [
            selected(view, group, *name)
            for group in grouping.groups
            for term in details.terms
            for name in (("mean_age", term), ("ppr", str(int(term) - 1)))
        ]
        features = np.array([row.estimate if row and reportable(row) else nan for row in rows])
        features = features.reshape(len(grouping.groups), -1, 2)
        complete = np.logical_and.accumulate(~np.isnan(features).any(2), axis=1)
        counts = complete.sum(0)
        if not (orders := int((counts >= max(CLUSTERED_SHARE * counts[0], LEAST_CLUSTERED)).sum())):
            continue
        kept = np.flatnonzero(complete[:, orders - 1])
        tree = single_linkage(features[kept, :orders].reshape(len(kept), -1))
        panel, y, height = dendrogram_panel(tree, [grouping.names[at] for at in kept])
        yield view.figure(
            "dendrogram",
            [panel],
            Axis("Distance at which groups join", from_zero=True),
            y,
            height=height,
            place=f"by {in_sentence(view.label(grouping))}",
            orders=orders,
            left_out=len(grouping.names) - len(kept),
        )


def dendrogram_panel(tree: Dendrogram, names: Sequence[str]) -> tuple[Panel, Axis, float]:
    """The tree on its side, with the axis that names its leaves and the height in inches that it needs."""
    # A NaN after each bracket lifts the pen.
    x, y = (
        np.column_stack([each, np.full(len(each), nan)]).ravel() for each in (tree.distance, tree.position)
    )
    panel = Panel((Line(x, y),))
    if len(names) > MOST_NAMED_IN_FIGURE:
        return panel, Axis(f"{len(names):,} groups", (), downward=True), 6.0
    ticks = tuple((float(at), names[leaf]) for at, leaf in enumerate(tree.leaves))
    lines = max(ceil(len(name) / 44) for name in names) * len(names)
    return panel, Axis("", ticks, downward=True), min(0.6 + 0.17 * lines, 7.8)


def _drawn(view: View, details: BirthOrderDetails) -> list[Group]:
    groups = view.groups if view.compares and len(view.groups) <= MOST_PANELS else [view.subject]
    return [group for group in groups if reportable(selected(view, group, "tfr"))]


def _title(view: View, group: Group) -> str:
    labels = {each.by: f"{view.label(each)}: " for each in view.groupings if len(view.groupings) > 1}
    return labels.get(group.by, "") + group.name


def _panelled(view: View, key: str, panels: list[Panel], label: str, groups: list[Group]) -> Iterator[Figure]:
    if not panels:
        return
    count = len(panels)
    columns = 2 if count in (2, 4) else 3 if count <= 12 else 4
    height = 2.2 if count <= 3 else 1.6
    if view.compares and groups == [TOTAL]:
        view = replace(view, groupings=())
    y = Axis(label, from_zero=True)
    yield view.figure(key, panels, AGE, y, columns=columns, height=height, several=len(groups) > 1)


def _observed(view: View, details: BirthOrderDetails, group: Group, term: str) -> Observed:
    ages = details.samples.of[group].ages
    rates = [
        cell_untyped(view.results.get_untyped(group, "asfr", f"{term}:{age}", OBSERVED), 0).value
        for age in ages.labels
    ]
    return Observed(AgeCells.of(ages, details.settings.age_offset), np.array(rates))


def _density(
    view: View, details: BirthOrderDetails, group: Group, term: str, model: str
) -> tuple[Vector, Vector]:
    observed = _observed(view, details, group, term)
    if model == OBSERVED:
        return observed.cells.x, observed.density(observed.cells.x)
    values = [
        cell_untyped(view.results.get_untyped(group, name, term, model), 0).value
        for name in CURVES[model].parameters
    ]
    x = np.linspace(observed.cells.edges[0], observed.cells.edges[-1], 120)
    if model == "pk1":
        # Both sides of the jump at m, so that it is drawn upright.
        x = np.sort(np.append(x, [values[0], values[0] + 1e-6]))
    return x, CURVES[model](*values).density(x)


def _fitted(
    view: View, details: BirthOrderDetails, group: Group, term: str, model: str, label: str, series: int
) -> list[Line]:
    c = view.results.get_untyped(group, "c", term, model)
    if model == OBSERVED or not (c and reportable(c)):
        return []
    x, density = _density(view, details, group, term, model)
    return [Line(x, 1000 * c.estimate * density, label, series)]
