"""The distribution of fecundability, observed against fitted waits, and groups in order."""

from collections.abc import Iterator

import numpy as np
from scipy.special import betaincinv

from fertreport.analyses.fecundability.estimate import LEAST_AT_RISK, FecundabilityDetails
from fertreport.document.figure import Axis, Bars, Figure, Line, Mark, Panel
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.report.chapters.fecundability.tables import sample_name
from fertreport.report.view import View, reportable

MONTHS_SHOWN = 60
# A density of couples' chances with α above this is a spike that would flatten all the others.
SHARPEST_ALPHA = 200
SHARE_OF_COUPLES_SHOWN = 0.995


def densities(view: View, details: FecundabilityDetails) -> Iterator[Figure]:
    """Maheshwari's Figure 9, from the paper's sample where there is one."""
    method = details.fits[0]
    fitted = {term: _fitted(view, term, method) for term in ("", *details.ages)}
    drawn = {term: each for term, each in fitted.items() if each and each.alpha <= SHARPEST_ALPHA}
    if not drawn:
        return
    end = max(betaincinv(each.alpha, each.beta, SHARE_OF_COUPLES_SHOWN) for each in drawn.values())
    chance = (np.arange(300) + 0.5) / 300 * end
    marks = tuple(
        Line(chance, drawn[term].fecundability_density(chance), _age_label(view, details, term), series)
        for series, term in enumerate(fitted)
        if term in drawn
    )
    alike = [term or "all ages" for term, each in fitted.items() if each and term not in drawn]
    small = [term for term, each in fitted.items() if not each]
    x, y = Axis(view.text("density.x"), from_zero=True), Axis("Density", from_zero=True)
    yield view.figure(
        "density", [Panel(marks)], x, y, height=2.1, alike=alike, small=small, by_age=bool(details.ages)
    )


def waits(view: View, details: FecundabilityDetails) -> Iterator[Figure]:
    panels, cut = [], False
    for method in details.fits:
        fitted, shares = _fitted(view, "", method), details.shares[view.subject, method]
        if not (fitted and len(shares)):
            continue
        cut |= len(shares) > MONTHS_SHOWN
        months = np.arange(min(len(shares), MONTHS_SHOWN))
        shown = months + details.in_cycles
        marks: tuple[Mark, ...] = (
            Bars(shown, 100 * shares[months], "Observed"),
            Line(shown, 100 * fitted.probability(months), "Fitted", markers=len(months) < 20),
        )
        panels.append(Panel(marks, sample_name(view, details, method)))
    if panels:
        longest = max(len(details.shares[view.subject, method]) for method in details.fits)
        numbers = range(details.in_cycles, longest + details.in_cycles)
        x = Axis(view.text("waits.x"), tuple((each, str(each)) for each in numbers) if longest < 20 else None)
        y = Axis("Per cent conceiving", from_zero=True)
        view = view.with_values(least_at_risk=LEAST_AT_RISK)
        yield view.figure("waits", panels, x, y, columns=2, height=2.0, shown=MONTHS_SHOWN if cut else 0)


def rankings(view: View, details: FecundabilityDetails) -> list[Figure]:
    method = details.fits[-1]
    return view.rankings(
        "ranking", lambda g: view.results.get_untyped(g, "theta", "", method), view.text("ranking.x")
    )


def _fitted(view: View, term: str, method: str) -> BetaGeometric | None:
    theta, shape = (view.results.get_untyped(view.subject, name, term, method) for name in ("theta", "shape"))
    return BetaGeometric(theta.estimate, shape.estimate) if theta and shape and reportable(theta) else None


def _age_label(view: View, details: FecundabilityDetails, term: str) -> str:
    return view.text("density.label", term=term) if details.ages else ""
