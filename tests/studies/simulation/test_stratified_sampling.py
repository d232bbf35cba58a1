"""Many samples from a known population: are the bias, the MSE and the intervals what they claim to be?"""

import numpy as np
import pytest

from fertreport.estimators.exposure import AgeGroups
from fertreport.studies.simulation.known_population import Population, uneven_population


def tfr_of_each(population, samples):
    """Written apart from the estimator, and fast enough for a million samples."""
    weighted = samples * (population.sizes / samples[0].sum(axis=(1, 2)))[:, None, None]
    return weighted[:, :, 1].sum(axis=1) / weighted.sum(axis=(1, 2)) @ population.ages.widths


def test_the_bias_estimate_matches_the_real_bias():
    population = Population(
        AgeGroups((15, 16, 17)), np.array([[2000, 18000], [2000, 2000]]), np.array([[1600, 3600], [100, 400]])
    )
    samples = population.draw(150, 1_000_000, np.random.default_rng(1))
    errors = tfr_of_each(population, samples) - population.tfr
    real, noise = errors.mean(), errors.std() / np.sqrt(len(errors))
    assert abs(real) > 50 * noise
    estimated = np.mean([population.estimate(sample).bias for sample in samples[:2000]])
    # The formula drops terms of relative order 1/15, the expected sample in the rarer age group.
    assert estimated == pytest.approx(real, rel=1 / 15)


def test_the_mse_and_the_coverage_are_right():
    population = uneven_population()
    samples = population.draw(600, 4000, np.random.default_rng(2))
    summaries = [population.estimate(sample) for sample in samples]
    assert [each.estimate for each in summaries] == pytest.approx(tfr_of_each(population, samples))
    for pairs in (
        [(s.estimate, s.se) for s in summaries],
        [(s.corrected, s.corrected_se) for s in summaries],
    ):
        estimate, se = np.array(pairs).T
        errors = estimate - population.tfr
        assert np.mean(se**2) == pytest.approx(np.mean(errors**2), rel=3 * np.sqrt(2 / 4000))
        assert np.mean(abs(errors) < 1.96 * se) == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 4000))
