from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from fertreport.estimators.birth_order.curves import PK1, Beta, Gamma, Wald
from fertreport.estimators.birth_order.schedules import AgeCells, Observed
from fertreport.estimators.exposure import AgeGroups

CURVES = [
    Wald(572.1, 20.28),
    Wald(40_000, 30),
    PK1(23.8, 5.58, 7.66),
    PK1(31.42, 7.3, 5.48),
    Gamma(5.5, 2.1, 13),
    Beta(3.2, 5.1, 14, 48),
]
OBSERVED = Observed(AgeCells.of(AgeGroups((15, 20, 25, 30, 35))), np.array([0.02, 0.09, 0, 0.04]))


def integral(function, curve, upto=150):
    """In pieces, so that no jump or end of the support falls inside one."""
    corners = {-50, 0, 13, 14, 15, 20, 25, 30, 35, 48, getattr(curve, "m", 0)}
    stops = [*sorted(x for x in corners if x < upto), upto]
    return sum(integrate.quad(lambda x: function(x) * curve.density(x), *ends)[0] for ends in pairwise(stops))


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_moments_match_numerical_integration(curve):
    assert integral(lambda x: 1, curve) == pytest.approx(1, rel=1e-8)
    assert curve.mean == pytest.approx(integral(lambda x: x, curve), rel=1e-8)
    assert curve.variance == pytest.approx(integral(lambda x: (x - curve.mean) ** 2, curve), rel=1e-7)


@pytest.mark.parametrize("curve", [*CURVES, OBSERVED], ids=lambda curve: type(curve).__name__)
def test_quantiles_and_distribution_function_match_numerical_integration(curve):
    for p in (0.001, 0.25, 0.5, 0.75, 0.999):
        age = float(curve.quantile(p))
        assert integral(lambda x: 1, curve, age) == pytest.approx(p, abs=1e-8)
        assert curve.cdf(age) == pytest.approx(p, abs=1e-10)


def test_observed_moments_leave_out_only_the_spread_within_age_groups():
    assert OBSERVED.total == pytest.approx(0.75)
    assert OBSERVED.mean == pytest.approx(integral(lambda x: x, OBSERVED))
    spread = integral(lambda x: (x - OBSERVED.mean) ** 2, OBSERVED)
    assert OBSERVED.variance == pytest.approx(spread - 5**2 / 12)


def test_wald_is_the_inverse_gaussian():
    peer, ages, shares = stats.invgauss(25 / 600, scale=600), np.arange(0, 60), [0, 0.01, 0.5, 0.99, 1]
    assert Wald(600, 25).density(ages) == pytest.approx(peer.pdf(ages))
    assert Wald(600, 25).quantile(shares) == pytest.approx(peer.ppf(shares))


@pytest.mark.parametrize("t", [-0.2, 0, 0.1])
def test_pk1_moment_generating_function(t):
    curve = PK1(23.8, 5.58, 7.66)
    assert curve.mgf(t) == pytest.approx(integral(lambda x: np.exp(t * x), curve), rel=1e-8)


def test_pk1_quartiles_are_the_papers():
    assert PK1(27, 6, 5).quantile([0.25, 0.5, 0.75]) == pytest.approx(
        [27 - 6 * 0.67449, 27, 27 + 5 * 0.67449]
    )


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_scores_are_derivatives_of_the_log_density(curve):
    ages, values = np.array([22.5, 28.5, 33.5]), np.array(list(vars(curve).values()), float)
    for step, score in zip(np.diag(1e-6 * values), curve.scores(ages), strict=True):
        above, below = (np.log(type(curve)(*values + sign * step).density(ages)) for sign in (1, -1))
        assert score == pytest.approx((above - below) / (2 * step.sum()), rel=1e-5, abs=1e-8)
