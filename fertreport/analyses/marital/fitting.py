"""One group's ML and Bayes estimates under every scenario: the work that is spread over processes."""

from dataclasses import dataclass

import numpy as np

from fertreport.analyses.marital.quantities import Quantity
from fertreport.estimators.arrays import Matrix, Vector
from fertreport.estimators.marital import BirthCounts, Inference, draw_posterior, maximum_likelihood
from fertreport.results.details.marital import Density
from fertreport.settings.marital import MaritalSettings

DENSITY_BINS = 60


@dataclass(frozen=True, eq=False)
class Task:
    counts: BirthCounts
    matrices: dict[str, Matrix]
    quantities: list[Quantity]
    settings: MaritalSettings
    confidence: float
    seed: np.random.SeedSequence


@dataclass(frozen=True, eq=False)
class Fit:
    """By scenario, for each quantity. `density` is that of the total as reported, unless it cannot vary."""

    ml: dict[str, list[Inference]]
    bayes: dict[str, list[Inference]]
    density: Density | None


def fit(task: Task) -> Fit:
    counts, settings, level = task.counts, task.settings, task.confidence
    posterior = draw_posterior(counts, np.random.default_rng(task.seed), settings.draws, settings.prior)
    sums = [quantity.coefficients for quantity in task.quantities]
    ml, bayes = {}, {}
    for name, matrix in task.matrices.items():
        ml[name] = [maximum_likelihood(counts, matrix, level, each).total for each in sums]
        bayes[name] = [posterior.total(matrix, level, each) for each in sums]
    return Fit(ml, bayes, _density(posterior.totals()) if counts.interior.any() else None)


def _density(totals: Vector) -> Density:
    heights, edges = np.histogram(totals, DENSITY_BINS, density=True)
    # Averaging neighbours takes out the roughness that is only Monte Carlo error.
    return Density((edges[:-1] + edges[1:]) / 2, np.convolve(heights, [0.25, 0.5, 0.25], "same"))
