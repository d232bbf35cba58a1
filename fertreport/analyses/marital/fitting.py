"""One group's ML and Bayes estimates under every scenario: the work that is spread over processes."""

from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Matrix, Vector
from fertreport.estimators.marital import BirthCounts, Schedule, draw_posterior, maximum_likelihood
from fertreport.results.details.marital import Density
from fertreport.settings.marital import MaritalSettings

DENSITY_BINS = 60


@dataclass(frozen=True, eq=False)
class Task:
    counts: BirthCounts
    matrices: dict[str, Matrix]
    settings: MaritalSettings
    confidence: float
    seed: np.random.SeedSequence


@dataclass(frozen=True, eq=False)
class Fit:
    """`density` is the posterior's with ages as reported, or None if the total cannot vary."""

    ml: dict[str, Schedule]
    bayes: dict[str, Schedule]
    density: Density | None


def fit(task: Task) -> Fit:
    counts, settings, matrices = task.counts, task.settings, task.matrices.items()
    posterior = draw_posterior(counts, np.random.default_rng(task.seed), settings.draws, settings.prior)
    return Fit(
        {name: maximum_likelihood(counts, matrix, task.confidence) for name, matrix in matrices},
        {name: posterior.schedule(matrix, task.confidence) for name, matrix in matrices},
        _density(posterior.totals()) if counts.interior.any() else None,
    )


def _density(totals: Vector) -> Density:
    heights, edges = np.histogram(totals, DENSITY_BINS, density=True)
    # Averaging neighbours takes out the roughness that is only Monte Carlo error.
    return Density((edges[:-1] + edges[1:]) / 2, np.convolve(heights, [0.25, 0.5, 0.25], "same"))
