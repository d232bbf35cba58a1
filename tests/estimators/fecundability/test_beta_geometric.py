import doctest
from math import inf

import numpy as np
import pytest
from scipy import stats

from fertreport.estimators.fecundability import beta_geometric
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric

MONTHS = np.arange(200)


@pytest.mark.parametrize(("alpha", "beta"), [(3, 9), (20, 380), (0.5, 0.7)])
def test_matches_the_beta_negative_binomial(alpha, beta):
    ours, theirs = BetaGeometric.from_alpha_beta(alpha, beta), stats.betanbinom(1, alpha, beta)
    assert (ours.alpha, ours.beta) == pytest.approx((alpha, beta))
    assert ours.probability(MONTHS) == pytest.approx(theirs.pmf(MONTHS), rel=1e-10)
    assert ours.survival(MONTHS) == pytest.approx(theirs.sf(MONTHS - 1), rel=1e-9)
    assert ours.hazard(MONTHS) == pytest.approx(alpha / (alpha + beta + MONTHS), rel=1e-12)
    assert ours.probability(10**6) == pytest.approx(theirs.pmf(10**6), rel=1e-6, abs=0)
    assert (ours.mean, ours.variance) == pytest.approx(theirs.stats() if alpha > 2 else (inf, inf))
    assert ours.fecundability_density([0.05, 0.3]) == pytest.approx(stats.beta.pdf([0.05, 0.3], alpha, beta))


@pytest.mark.parametrize("shape", [0, 1e-14])
def test_becomes_geometric_as_the_shape_vanishes(shape):
    waits = BetaGeometric(0.1, shape)
    assert waits.probability(MONTHS) == pytest.approx(0.1 * 0.9**MONTHS, rel=1e-9)
    assert (waits.mean, waits.variance) == pytest.approx((9, 90))


def test_months_outside_the_support():
    waits = BetaGeometric(0.25, 0.1)
    assert waits.probability([-1, 0.5, inf]).tolist() == [0, 0, 0]
    assert waits.survival([-3, 0, 0.5, inf]) == pytest.approx([1, 1, 0.75, 0])
    assert BetaGeometric(1).probability([0, 1]).tolist() == [1, 0]


def test_draws_follow_the_distribution_and_the_seed():
    waits = BetaGeometric.from_alpha_beta(3, 9)
    drawn = waits.draw(50_000, rng=1)
    expected = np.append(waits.probability(np.arange(20)), waits.survival(20)) * len(drawn)
    assert stats.chisquare(np.bincount(np.minimum(drawn, 20)), expected).pvalue > 0.01
    assert (drawn == waits.draw(50_000, rng=1)).all()


@pytest.mark.parametrize("parameters", [(0, 0), (1.1, 0), (0.1, -1), (np.nan, 0), (0.1, inf)])
def test_impossible_parameters_are_refused(parameters):
    with pytest.raises(ValueError, match="must be"):
        BetaGeometric(*parameters)


def test_the_example_runs():
    failed, attempted = doctest.testmod(beta_geometric)
    assert attempted and not failed
