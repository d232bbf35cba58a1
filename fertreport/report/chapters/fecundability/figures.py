"""The distribution of fecundability, observed against fitted waits, and groups in order."""

from collections.abc import Iterator

import numpy as np

from fertreport.document.figure import Axis, Bars, Figure, Line, Mark, Panel
from fertreport.report.cells import cell, reportable
from fertreport.report.chapters.fecundability.tables import sample_name
from fertreport.report.view import View
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.measures.fecundability import (
    LEAST_AT_RISK,
    MONTHS_WITH_SHARES,
    THETA,
    WAIT_SHARE,
)

# Up to this many, each month gets its own marker and tick.
FEW_MONTHS = 20


def densities(view: View, details: FecundabilityDetails) -> Iterator[Figure]:
    """Maheshwari's Figure 9, from the paper's sample where there is one."""
    drawn = details.densities.get(view.subject)
    if drawn is None:
        return
    marks, alike, small = [], [], []
    for series, term in enumerate(("", *details.ages)):
        if (heights := drawn.heights.get(term)) is not None:
            chances = (np.arange(len(heights)) + 0.5) / len(heights) * drawn.end
            label = view.text("density.label", term=term) if details.ages else ""
            marks.append(Line(chances, heights, label, series))
        elif reportable(view.results.get(view.subject, THETA, term, details.fits[0])):
            alike.append(term or view.text("density.all_ages"))
        else:
            small.append(term)
    x, y = (Axis(view.text(f"density.{axis}"), from_zero=True) for axis in "xy")
    yield view.figure(
        "density",
        [Panel(tuple(marks))],
        x,
        y,
        height=2.1,
        alike=alike,
        small=small,
        by_age=bool(details.ages),
    )


def waits(view: View, details: FecundabilityDetails) -> Iterator[Figure]:
    drawn = {
        method: details.waits[method][view.subject]
        for method in details.fits
        if view.subject in details.waits[method]
        and reportable(view.results.get(view.subject, THETA, "", method))
    }
    if not drawn:
        return
    panels = []
    for method, fitted in drawn.items():
        months = np.arange(len(fitted.shares))
        observed = [
            cell(view.results.get(view.subject, WAIT_SHARE, str(month), method)).value for month in months
        ]
        shown = months + details.in_cycles
        marks: tuple[Mark, ...] = (
            Bars(shown, observed, view.text("heads.observed")),
            Line(
                shown,
                WAIT_SHARE.scale * fitted.shares,
                view.text("waits.fitted"),
                markers=len(months) < FEW_MONTHS,
            ),
        )
        panels.append(Panel(marks, sample_name(view, details, method)))
    longest = max(len(each.shares) for each in drawn.values())
    numbers = range(details.in_cycles, longest + details.in_cycles)
    ticks = tuple((each, str(each)) for each in numbers) if longest < FEW_MONTHS else None
    x, y = Axis(view.text("waits.x"), ticks), Axis(view.text("waits.y"), from_zero=True)
    cut = any(each.cut for each in drawn.values())
    view = view.with_values(least_at_risk=LEAST_AT_RISK, shown=MONTHS_WITH_SHARES if cut else 0)
    yield view.figure("waits", panels, x, y, columns=2, height=2.0)


def rankings(view: View, details: FecundabilityDetails) -> list[Figure]:
    method = details.fits[-1]
    return view.rankings("ranking", lambda g: view.results.get(g, THETA, "", method), view.text("ranking.x"))
