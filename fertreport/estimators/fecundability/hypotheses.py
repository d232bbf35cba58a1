"""Tests on waits: heterogeneity, goodness of fit, and differences between groups."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtr

from fertreport.estimators.arrays import Vector, divide
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.fit import fit_waits
from fertreport.estimators.fecundability.wait_tables import WaitTables

CLASS_STARTS = (0, 1, 2, 3, 6, 9, 12, 18, 24, 36, 48, 60, 90, 120)
# Five, less a hair, so that rounding does not decide a class that expects exactly five.
LEAST_EXPECTED = 5 - 1e-6


@dataclass(frozen=True)
class ChiSquare:
    statistic: float = nan
    df: float = nan

    @property
    def p(self) -> float:
        return float(chdtrc(self.df, self.statistic))

    def design_p(self, freedom: float) -> float:
        """Against F, for a Wald statistic whose variances rest on `freedom` degrees of freedom."""
        return float(fdtrc(self.df, freedom, self.statistic / self.df))


@dataclass(frozen=True, eq=False)
class GoodnessOfFit:
    """Conceptions in classes of waits that begin at `starts`. The last class has no end."""

    starts: tuple[int, ...]
    observed: Vector
    expected: Vector
    test: ChiSquare


def heterogeneity_p(lr: Vector) -> Vector:
    """s = 0 is on the boundary, so the likelihood ratio is 0 half the time and χ²₁ otherwise."""
    return np.where(lr == 0, 1, ndtr(-np.sqrt(lr)))


def heterogeneity_score(tables: WaitTables) -> Vector:
    """The score for s at the geometric fit, over its standard error given the women at risk.

    It is standard normal if couples are alike, and large if the hazard falls with time.
    """
    at_risk, months = tables.at_risk, tables.months
    exposure = at_risk.sum(axis=1)
    theta = divide(tables.conceptions, exposure)
    centred = months - divide(at_risk @ months, exposure)[:, None]
    variance = theta * (1 - theta) * np.vecdot(at_risk, centred**2)
    return divide(-np.vecdot(tables.conceived, centred), np.sqrt(np.maximum(variance, 0)))


def goodness_of_fit(table: WaitTables, fitted: BetaGeometric, censored: bool) -> GoodnessOfFit:
    """Pearson's test of one table, in classes merged until each expects five conceptions.

    With complete waits a class expects n·P(class). With censored ones it expects Σ n_t·h_t among the women
    at risk, with binomial variance.
    """
    if censored:
        hazard = fitted.hazard(table.months)
        monthly = table.at_risk[0] * hazard
        monthly_variance = monthly * (1 - hazard)
    else:
        months = np.arange(max(len(table.months), CLASS_STARTS[-1] + 1))
        tails = table.women[0] * fitted.survival(months)
        monthly = monthly_variance = tails - np.append(tails[1:], 0)
    before = np.concatenate([[0], np.cumsum(monthly)])
    starts = [0]
    for start in CLASS_STARTS[1:]:
        if (
            start < len(monthly)
            and min(before[start] - before[starts[-1]], before[-1] - before[start]) >= LEAST_EXPECTED
        ):
            starts.append(start)
    conceived = np.pad(table.conceived[0], (0, len(monthly) - len(table.months)))
    observed, expected, variance = (
        np.add.reduceat(x, starts) for x in (conceived, monthly, monthly_variance)
    )
    df = len(starts) - (not censored) - (2 if fitted.shape else 1)
    test = ChiSquare(float(((observed - expected) ** 2 / variance).sum()), df) if df > 0 else ChiSquare()
    return GoodnessOfFit(tuple(starts), observed, expected, test)


def compare_by_likelihood(groups: WaitTables, logliks: Vector) -> ChiSquare:
    """Whether groups share one θ and one s, given the log-likelihood of each group's own fit."""
    if len(groups) < 2:
        return ChiSquare()
    waiting = None if groups.waiting is None else groups.waiting.sum(axis=0, keepdims=True)
    pooled = fit_waits(WaitTables(groups.conceived.sum(axis=0, keepdims=True), waiting), None)
    return ChiSquare(float(np.maximum(2 * (logliks.sum() - pooled.loglik[0]), 0)), 2 * (len(groups) - 1))


def compare_by_wald(theta: Vector, se: Vector) -> ChiSquare:
    """Whether groups share one θ, taking their estimates as independent."""
    if len(theta) < 2:
        return ChiSquare()
    pooled = np.average(theta, weights=se**-2)
    return ChiSquare(float((((theta - pooled) / se) ** 2).sum()), len(theta) - 1)
