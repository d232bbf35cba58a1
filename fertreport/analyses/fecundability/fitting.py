"""One sample's fits for every group of a grouping, with design-based errors if it is weighted."""

from dataclasses import dataclass, replace

import numpy as np

from fertreport.analyses.fecundability.sample import WaitSample
from fertreport.data.domain import Grouping
from fertreport.estimators.arrays import Vector, divide, split_rows
from fertreport.estimators.design import Design
from fertreport.estimators.fecundability.estimates import (
    Fecundability,
    Theta,
    WaitMoments,
    estimate_fecundability,
)
from fertreport.estimators.fecundability.fit import WaitFits, fit_waits
from fertreport.estimators.fecundability.hypotheses import heterogeneity_score
from fertreport.estimators.fecundability.influence import (
    closed_form_influence,
    fit_influence,
    heterogeneity_influence,
)
from fertreport.estimators.fecundability.wait_tables import WaitTables
from fertreport.estimators.intervals import Support
from fertreport.results.measures.fecundability import (
    CENSORED,
    EQUAL_WAITS,
    LEAST_AT_RISK,
    ML,
    NO_CONCEPTIONS,
    NO_WOMEN,
    NOT_IDENTIFIED,
)
from fertreport.results.rows import ONE_CLUSTER

CLOSED_FORMS = ("geometric", "moments", "bayes")
# A design-based error this small beside its estimate means that the clusters cannot show any variation.
NO_VARIATION = 1e-7


@dataclass(frozen=True, eq=False)
class Fitted:
    """Entries follow `WaitSample.tables`. `women` is unweighted. A censored sample has no `waits`.

    `supports` are what the errors of a weighted sample rest on.
    """

    method: str
    tables: WaitTables
    women: Vector
    fits: WaitFits
    thetas: dict[str, Theta]
    score: Vector
    waits: WaitMoments | None
    mean_se: Vector
    supports: list[Support] | None = None

    @property
    def weighted(self) -> bool:
        return self.supports is not None

    def support(self, at: int) -> Support | None:
        return self.supports[at] if self.supports else None

    def flags(self, at: int) -> tuple[str, ...]:
        if not self.tables.women[at]:
            return (NO_WOMEN,)
        if np.isnan(self.fits.theta[at]):
            return (NOT_IDENTIFIED if self.tables.conceptions[at] else NO_CONCEPTIONS,)
        if np.count_nonzero(self.tables.everyone[at]) == 1:
            return (EQUAL_WAITS,)
        return (ONE_CLUSTER,) if self.weighted and np.isnan(self.fits.se[at]) else ()

    def observed_shares(self, at: int) -> Vector:
        """The share conceiving in each month from 0, while enough women are at risk. Empty without a fit."""
        if np.isnan(self.fits.theta[at]):
            return np.zeros(0)
        at_risk = self.tables.at_risk[at]
        return self.tables.shares[at, at_risk >= LEAST_AT_RISK if self.method == CENSORED else at_risk > 0]


def fit_sample(
    sample: WaitSample,
    grouping: Grouping,
    terms: int,
    counts: Vector,
    design: Design | None,
    confidence: float,
) -> Fitted:
    """`counts` is the women in each record. With a `design`, a table's weights are scaled to its women."""
    tables = sample.tables(grouping, terms, counts)
    women = tables.women
    scale: Vector = np.ones(len(tables))
    if design:
        tables = sample.tables(grouping, terms, design.weight)
        scale = divide(women, tables.women, 0)
        tables = tables.scaled(scale)
    found = estimate_fecundability(tables, confidence) if sample.method == ML else None
    fits = found.ml if found else fit_waits(tables, confidence)
    thetas = {name: getattr(found, name) for name in CLOSED_FORMS if found}
    thetas[sample.method] = Theta(fits.theta, fits.se, fits.lower, fits.upper)
    waits, mean_se = (found.waits, found.waits.mean_se) if found else (None, np.full(len(tables), np.nan))
    fitted = Fitted(sample.method, tables, women, fits, thetas, heterogeneity_score(tables), waits, mean_se)
    return _under_design(fitted, found, sample, grouping, design, scale, confidence) if design else fitted


def _under_design(
    fitted: Fitted,
    found: Fecundability | None,
    sample: WaitSample,
    grouping: Grouping,
    design: Design,
    scale: Vector,
    confidence: float,
) -> Fitted:
    tables, fits = fitted.tables, fitted.fits
    terms = len(tables) // len(grouping.names)
    members = split_rows(sample.cells(grouping, terms), len(tables))
    members[::terms] = split_rows(grouping.codes[sample.record], len(grouping.names))
    covariance, score = np.full_like(fits.covariance, np.nan), np.full(len(tables), np.nan)
    errors = {name: np.full(len(tables), np.nan) for name in ("observed", *CLOSED_FORMS)}
    for at in np.flatnonzero(fits.theta < 1).tolist():
        rows = members[at]
        waits, censored = sample.wait[rows], sample.censored[rows]
        closed = closed_form_influence(found, at, waits) if found else {}
        values = np.column_stack(
            [
                fit_influence(fits, at, waits, censored),
                heterogeneity_influence(tables, at, waits, censored),
                *closed.values(),
            ]
        )
        totals = design.totals_of(sample.record[rows], values * scale[at])
        se = np.sqrt(np.diag(totals.covariance))
        if len(totals.clusters) > 1 and se[0] > NO_VARIATION * fits.theta[at]:
            covariance[at] = totals.covariance[:2, :2]
            score[at] = totals.total[2] / se[2] if se[2] > NO_VARIATION else np.nan
            for name, error in zip(closed, se[3:], strict=True):
                errors[name][at] = error
    fits = replace(fits, covariance=covariance)
    errors[fitted.method] = fits.se
    thetas = {
        name: Theta.with_logit_limits(own.theta, errors[name], confidence)
        for name, own in fitted.thetas.items()
    }
    women = (design.totals_of(sample.record[rows], np.ones((len(rows), 1))) for rows in members)
    supports = [each.support(np.array([0])) for each in women]
    return replace(
        fitted, fits=fits, thetas=thetas, score=score, mean_se=errors["observed"], supports=supports
    )
