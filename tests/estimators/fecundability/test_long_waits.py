import numpy as np
import pytest
from scipy.special import betaln

from fertreport.estimators.fecundability.fit import fit_likelihood, limits_hold
from fertreport.estimators.fecundability.long_waits import HORIZON, LongWaits


@pytest.mark.parametrize(("alpha", "beta"), [(0.5, 10), (1.5, 300), (20, 20_000)])
def test_the_likelihood_is_that_of_the_waits_one_by_one(alpha, beta):
    drawn = LongWaits.draw(alpha, beta, 200, 5, np.random.default_rng(1))
    assert drawn.waits.min() >= HORIZON
    theta, shape = np.full(5, alpha / (alpha + beta)), np.full(5, 1 / (alpha + beta))
    for sample, value in enumerate(drawn.likelihood().value(theta, shape)):
        waits, women = drawn.frequencies(sample)
        assert women.sum() == 200
        assert value == pytest.approx(
            women @ (betaln(alpha + 1, beta + waits) - betaln(alpha, beta)), rel=1e-8
        )


def test_the_quick_test_of_coverage_agrees_with_the_limits():
    drawn = LongWaits.draw(20, 140, 100, 400, np.random.default_rng(2))
    likelihood, waited = drawn.likelihood(), drawn.power_sums[1]
    full, quick = (fit_likelihood(likelihood, waited, level) for level in (0.95, None))
    held = limits_hold(0.11, quick, likelihood, waited, 0.95)
    assert 0 < held.sum() < 400
    assert (held == ((full.lower <= 0.11) & (full.upper >= 0.11))).all()
