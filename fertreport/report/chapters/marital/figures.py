"""The posterior of the total, and Verma's Figure 1."""

from collections.abc import Iterator, Sequence
from math import nan

import numpy as np

from fertreport.document.figure import Axis, Figure, Line, Panel, Rule
from fertreport.report.cells import reportable
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.marital import (
    AS_REPORTED,
    ASMFR,
    TMFR,
)

PANELS_IN_FIGURE = 12
# With more groups than this, only their own reports draw their schedules.
MOST_PANELS = 48


def rho_label(view: View, rho: float) -> str:
    decimals = max(2, len(np.format_float_positional(rho).partition(".")[2]))
    return view.text("uniform.label", rho=rho, decimals=decimals)


def posterior(view: View, details: MaritalDetails) -> Iterator[Figure]:
    ml, bayes = (view.results.get(view.subject, TMFR, "", m, AS_REPORTED) for m in ("ml", "bayes"))
    curve = details.densities.get(view.subject)
    if not (curve and ml and bayes and reportable(bayes)):
        return
    # The limits join the curve's points, so that the shading ends exactly on them.
    x = np.union1d(curve.totals, [bayes.lower, bayes.upper])
    density = np.interp(x, curve.totals, curve.heights)
    shaded = np.where((x >= bayes.lower) & (x <= bayes.upper), density, nan)
    marks = (
        Line(x, density, view.text("posterior.curve"), lower=0 * shaded, upper=shaded),
        Rule(ml.estimate, view.text("posterior.ml")),
    )
    axes = Axis(view.text("posterior.x")), Axis(view.text("posterior.y"), from_zero=True)
    yield view.figure("posterior", [Panel(marks)], *axes, height=1.9, place=view.place_of(view.subject))


def schedules(view: View, details: MaritalDetails) -> Iterator[Figure]:
    drawn = [grouping for grouping in view.groupings if view.compares and len(grouping.names) <= MOST_PANELS]
    if not drawn:
        groups = view.groups if view.focus else [TOTAL]
        yield from _schedule_figures(view, details, groups, view.place_of(view.subject))
    for grouping in drawn:
        place = view.place_by(grouping)
        yield from _schedule_figures(view, details, [*grouping.groups, TOTAL], place)


def _schedule_figures(
    view: View, details: MaritalDetails, groups: Sequence[Group], place: str
) -> Iterator[Figure]:
    terms, middles = details.ages.terms, details.ages.middles

    def rates(group: Group, scenario: str) -> list[float]:
        rows = (view.results.get(group, ASMFR, term, "bayes", scenario) for term in terms)
        return [row.estimate if row and reportable(row) else nan for row in rows]

    def panel(group: Group) -> Panel:
        lines = (
            Line(middles, rates(group, scenario), rho_label(view, rho), series, markers=True)
            for series, (scenario, rho) in enumerate(details.rho.items())
        )
        title = view.wording("report.whole") if group == TOTAL else view.name(group)
        return Panel(tuple(lines), title if len(groups) > 1 else "")

    shown = [group for group in groups if not np.isnan(rates(group, AS_REPORTED)).all()]
    if not shown or (view.focus and view.focus not in shown):
        return
    left_out = len(groups) - len(shown)
    notes = [view.wording("report.ranking.left_out", count=left_out)] if left_out else []
    parts = np.array_split(np.arange(len(shown)), -(-len(shown) // PANELS_IN_FIGURE))
    for number, part in enumerate(parts, 1):
        columns = 2 if len(part) in (1, 2, 4) else 3
        step = 2 if columns == 3 and len(terms) > 4 else 1
        yield view.figure(
            "schedules",
            [panel(shown[at]) for at in part],
            Axis(view.text("heads.age"), tuple(zip(middles, terms, strict=True))[::step]),
            Axis(view.text("schedules.y"), from_zero=True),
            columns=columns,
            height=2.2 if len(part) <= 2 else 1.7,
            notes=notes if number == len(parts) else [],
            place=place,
            part=number,
            parts=len(parts),
        )
