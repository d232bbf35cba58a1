"""The paper's figures, drawn again from its printed parameters."""

from collections.abc import Mapping

import numpy as np

from fertreport.document.figure import Axis, Figure, Line, Mark, Panel, Points
from fertreport.estimators.birth_order.parity import Dendrogram, single_linkage
from fertreport.report.chapters.birth_order.figures import dendrogram_panel
from fertreport.results.details.birth_order import Linkage
from fertreport.studies.replication.matching import Match
from fertreport.studies.replication.pasupuleti.curves import curve_of, observed, orders, table
from fertreport.studies.replication.printed import Printed, Sheet, only, values_of
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.review import Review

# The clusters that the text reads from Figure 2. The last leaves the North-east on its own.
CLUSTERS = (("Central", "East"), ("North", "South", "West"), ("Central", "East", "North", "South", "West"))


def curves_figure(
    review: Review, key: str, curves: Sheet, runs: Mapping[str, Reanalysis] | None = None
) -> Figure:
    """The densities of age; or with `runs`, the curves of rates over whatever rates those hold."""
    panels, say = [], review.view.wording
    for group, printed in curves.items():
        own, marks = values_of(printed), list[Mark]()
        for at, order in enumerate(orders(own)):
            # Both sides of PK-1's jump, so that it is drawn upright.
            x = np.sort(np.append(np.linspace(12, 50, 115), own.get(("m", order), 12) + np.array([0, 1e-6])))
            scale = 1 if runs is None else 1000 * own["c", order]
            marks.append(
                Line(
                    x,
                    scale * curve_of(own, order).density(x),
                    say("birth_order.legend.order", order=order),
                    at,
                )
            )
            if runs and group in runs and (seen := observed(runs[group], group, order)):
                shown = seen.cells.x <= x[-1]
                marks.append(Points(seen.cells.x[shown], 1000 * seen.rates[shown], "", at))
        panels.append(Panel(tuple(marks), group))
    y = Axis(
        say("birth_order.distributions.axis" if runs is None else "birth_order.schedules.axis"),
        from_zero=True,
    )
    return review.view.figure(
        key, panels, Axis(say("birth_order.legend.age")), y, columns=3, height=1.5, points=bool(runs)
    )


def dendrogram(review: Review) -> None:
    regions, ratios = list(table("text")), only(table(2), "ppr")
    features = np.array([[each.value for each in (table(4)[r] | ratios[r]).values()] for r in regions])
    tree = single_linkage(features)
    found = [{regions[at] for at in members} for members in _clusters(tree)]
    matches = [
        Match.of("India", ("cluster", " + ".join(each)), Printed.exact(1), set(each) in found)
        for each in CLUSTERS
    ]
    tally = review.compare("figure-2", "tables-2-4", matches)
    for at, height in enumerate(tree.heights, 1):
        review.record("figure-2", "linkage", "India", "height", str(at), height)
    columns = {f"x{at}": column for at, column in enumerate(features.T)}
    review.check("check_linkage", {"features": columns}, review.computed("India", "linkage"))
    leaves = tuple(regions[at] for at in tree.leaves)
    panel, y, height = dendrogram_panel(Linkage(leaves, tree.distance, tree.position, orders=6), leaves)
    x = Axis(review.view.text("axes.distance"), from_zero=True)
    review.conclude("figure-2", [tally], [review.view.figure("figure-2", [panel], x, y, height=height)])


def _clusters(tree: Dendrogram) -> list[set[int]]:
    """The groups under each join. A bracket's ends stand at the places of the two clusters that it joins."""
    at_place = {float(place): {int(leaf)} for place, leaf in enumerate(tree.leaves)}
    clusters = []
    for first, second in tree.position[:, [0, -1]].tolist():
        clusters.append(at_place.pop(first) | at_place.pop(second))
        at_place[(first + second) / 2] = clusters[-1]
    return clusters
