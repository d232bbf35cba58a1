import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy import optimize, stats
from scipy.special import expit, logit

from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.fit import fit_waits
from fertreport.estimators.fecundability.likelihood import Likelihood
from fertreport.estimators.fecundability.wait_tables import WaitTables

SHAPES = np.concatenate([[0], np.geomspace(1e-6, 1e4, 200)])


def loglik(waits, censored, theta, shape):
    """Woman by woman, from the hazards."""
    hazard = theta / (1 + shape * np.arange(waits.max() + 1))
    survival = np.concatenate([[0], np.cumsum(np.log1p(-hazard))])
    return survival[waits].sum() + np.log(hazard[waits[~censored]]).sum()


def profile(waits, censored, theta):
    heights = [loglik(waits, censored, theta, shape) for shape in SHAPES]
    peak = int(np.argmax(heights))
    around = SHAPES[max(peak - 1, 0)], SHAPES[min(peak + 1, len(SHAPES) - 1)]
    best = optimize.minimize_scalar(
        lambda s: -loglik(waits, censored, theta, s), bounds=around, options={"xatol": 1e-11}
    )
    return max(heights[peak], -best.fun)


@st.composite
def samples(draw):
    """From the model, or in clumps that it fits badly and that give the likelihood two peaks."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    women = draw(st.sampled_from([2, 5, 12, 30, 100, 1000]))
    if draw(st.booleans()):
        model = BetaGeometric(rng.uniform(0.01, 0.7), rng.choice([0, 0.002, 0.03, 0.5]))
        waits = np.minimum(model.draw(women, rng), 600)
    else:
        waits = rng.choice([0, *rng.integers(0, 120, rng.integers(1, 3))], women)
    followed = rng.integers(1, 60, women) if draw(st.booleans()) else waits + 1
    return np.minimum(waits, followed), waits >= followed


TWO_PEAKS = np.array([0, 0, 0, 0, 40, 40, 40, 40, 40]), np.zeros(9, bool)


@given(samples())
@example(TWO_PEAKS)
def test_no_general_optimiser_beats_the_fit(sample):
    fit = fit_waits(WaitTables.of(*sample), None)
    assume(fit.theta[0] < 1)
    assert loglik(*sample, fit.theta[0], fit.shape[0]) == pytest.approx(fit.loglik[0], rel=1e-11)
    for log_shape in (-8, -3, 1):
        rival = optimize.minimize(
            lambda p: -loglik(*sample, expit(p[0]), np.exp(p[1])),
            [logit(1 / (2 + np.median(sample[0]))), log_shape],
            method="Nelder-Mead",
            bounds=[(-20, 20), (-30, 15)],
            options={"xatol": 1e-5, "fatol": 1e-10},
        )
        assert -rival.fun <= fit.loglik[0] + 1e-8


@given(samples())
@example(TWO_PEAKS)
def test_the_profile_at_each_limit_is_half_a_chi_square_below_the_peak(sample):
    fit = fit_waits(WaitTables.of(*sample), 0.9)
    assume(fit.theta[0] < 1)
    assert fit.lower[0] < fit.theta[0] < fit.upper[0]
    for limit in (fit.lower[0], fit.upper[0]):
        assert 2 * (fit.loglik[0] - profile(*sample, limit)) == pytest.approx(
            stats.chi2.ppf(0.9, 1), abs=1e-6
        )


def test_a_higher_peak_is_found_although_the_geometric_fit_is_a_peak_too():
    waits = TWO_PEAKS[0]
    assert waits.var() < waits.mean() * (1 + waits.mean())
    assert fit_waits(WaitTables.of(waits)).lr[0] > 1


@pytest.mark.parametrize("waits", [[2, 3, 3, 4, 5], [7, 7, 7], [4], [0, 0, 1, 3, 0, 2, 1, 1, 2, 0]])
def test_waits_that_vary_little_land_exactly_on_the_geometric_limit(waits):
    fit = fit_waits(WaitTables.of(waits))
    theta = len(waits) / (len(waits) + sum(waits))
    assert (fit.theta[0], fit.shape[0], fit.lr[0]) == (theta, 0, 0)
    assert np.isnan([fit.alpha, fit.beta]).all()
    assert fit.se[0] == pytest.approx(theta * np.sqrt((1 - theta) / len(waits)))


def test_the_covariance_inverts_a_numerical_hessian():
    from statsmodels.tools.numdiff import approx_hess

    waits = BetaGeometric(0.1, 0.03).draw(400, rng=3)
    sample = np.minimum(waits, 24), waits >= 24
    fit = fit_waits(WaitTables.of(*sample))
    hessian = approx_hess(np.array([fit.theta[0], fit.shape[0]]), lambda p: loglik(*sample, *p))
    assert fit.covariance[0] == pytest.approx(np.linalg.inv(-hessian), rel=1e-4)


@pytest.mark.parametrize("longest", [1, 15, 16, 40, 600, 20_000])
@pytest.mark.parametrize("shape", [0, 1e-5, 0.02, 300])
def test_nodes_give_the_sums_of_the_whole_table(longest, shape):
    waits = np.append(np.random.default_rng(1).integers(0, longest + 1, 50), [0, 1, longest])
    censored = np.arange(len(waits)) % 4 == 0
    value = Likelihood.of(WaitTables.of(waits, censored)).value(np.array([0.07]), np.array([shape]))
    assert value[0] == pytest.approx(loglik(waits, censored, 0.07, shape), rel=1e-9)


def test_a_batch_gives_each_table_its_own_fit():
    waits = BetaGeometric.from_alpha_beta(4, 40).draw((600, 30), rng=2)
    together = fit_waits(WaitTables.of(waits))
    for at in range(0, 600, 37):
        alone = fit_waits(WaitTables.of(waits[at]))
        for name in ("theta", "shape", "loglik", "se", "lower", "upper"):
            assert getattr(together, name)[at] == pytest.approx(getattr(alone, name)[0], rel=1e-7)


def test_tables_without_a_fit_leave_the_others_alone():
    conceived = np.array(
        [[0.0, 0, 0, 0], [0, 0, 0, 0], [5, 0, 0, 0], [5, 0, 0, 0], [5, 0, 0, 0], [4, 2, 1, 1]]
    )
    waiting = np.array(
        [[0.0, 0, 0, 0], [0, 0, 0, 9], [0, 0, 0, 9], [0, 0, 0, 0], [0, 15, 0, 0], [0, 0, 0, 0]]
    )
    fits = fit_waits(WaitTables(conceived, waiting))
    assert fits.theta == pytest.approx([np.nan, np.nan, np.nan, 1, 0.25, 8 / 15], nan_ok=True)
    assert (fits.lower[3], fits.upper[3]) == pytest.approx((np.exp(-3.841459 / 10), 1))


@pytest.mark.parametrize("waits", [[1, -1], [1.5], [np.nan], [np.inf]])
def test_impossible_waits_are_refused(waits):
    with pytest.raises(ValueError, match="whole numbers"):
        WaitTables.of(waits)
