"""The aggregates behind the figures: each group's densities of age, and the likeness of groups."""

from collections.abc import Sequence
from math import nan

import numpy as np

from fertreport.analyses.birth_order.samples import Sample
from fertreport.data.schedules import NO_YEAR
from fertreport.estimators.birth_order.orders import OrderFits
from fertreport.estimators.birth_order.parity import single_linkage
from fertreport.results.details.birth_order import GroupCurves, Linkage
from fertreport.results.groups import Breakdown
from fertreport.results.measures.birth_order import MEAN_AGE, OBSERVED, PPR, SELECTED
from fertreport.results.rows import TOO_FEW, Results
from fertreport.results.storable import Numbers

# As fine as a page can show, and no finer: every district's curves are stored.
GRID_POINTS, DECIMALS = 90, 5
LEAST_CLUSTERED = 3
# Orders are left out of the clustering until this share of the groups has all the rest.
CLUSTERED_SHARE = 0.75


def group_curves(sample: Sample, orders: Sequence[OrderFits]) -> GroupCurves:
    cells = orders[0].observed.cells
    # Both sides of PK-1's jump at m, so that it is drawn upright.
    jumps = [fit.parameters[1] + side for o in orders if (fit := o.fits["pk1"]) for side in (0, 1e-6)]
    grid = np.sort(np.append(np.linspace(cells.edges[0], cells.edges[-1], GRID_POINTS), jumps))
    densities: dict[tuple[str, str], Numbers] = {}
    for number, order in enumerate(orders, 1):
        own = {model: fit.curve.density(grid) for model, fit in order.fits.items() if fit}
        if order.observed.total:
            own[OBSERVED] = order.observed.density(cells.x)
        densities |= {(str(number), method): each.round(DECIMALS) for method, each in own.items()}
    period = sample.period
    year = period.year if period and period.year != NO_YEAR else None
    table_orders = tuple(period.schedule.orders) if period else ()
    return GroupCurves(sample.ages.labels, cells.x, grid.round(DECIMALS), densities, year, table_orders)


def linkage(results: Results, breakdown: Breakdown, k: int) -> Linkage | None:
    """Joins the groups by their mean age at each birth and their progression to it, where both are shown."""
    rows = [
        results.get(group, measure, str(term), SELECTED)
        for group in breakdown.groups
        for order in range(1, k + 1)
        for measure, term in ((MEAN_AGE, order), (PPR, order - 1))
    ]
    features = np.array([row.estimate if row and TOO_FEW not in row.flags else nan for row in rows])
    features = features.reshape(len(breakdown.groups), k, 2)
    complete = np.logical_and.accumulate(~np.isnan(features).any(2), axis=1)
    counts = complete.sum(0)
    if not (orders := int((counts >= max(CLUSTERED_SHARE * counts[0], LEAST_CLUSTERED)).sum())):
        return None
    kept = np.flatnonzero(complete[:, orders - 1])
    tree = single_linkage(features[kept, :orders].reshape(len(kept), -1))
    leaves = tuple(breakdown.names[at] for at in kept[tree.leaves])
    return Linkage(leaves, tree.distance, tree.position, orders)
