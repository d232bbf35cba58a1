import numpy as np
import pytest

from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.estimates import WaitMoments, estimate_fecundability, posterior_theta
from fertreport.estimators.fecundability.fit import fit_waits
from fertreport.estimators.fecundability.hypotheses import (
    compare_by_likelihood,
    goodness_of_fit,
    heterogeneity_p,
    heterogeneity_score,
)
from fertreport.estimators.fecundability.influence import closed_form_influence, fit_influence
from fertreport.estimators.fecundability.wait_tables import WaitTables

# What Maheshwari, Singh and Pudir print.
WOMEN, MONTHS_WAITED = 3767, 78112
BY_MOMENTS, BY_LIKELIHOOD = (20.4669, 403.663), (20.94735, 413.6093)


def expected_table(alpha, beta):
    """The paper gives no waits, so these are the frequencies that its parameters imply."""
    return WaitTables(WOMEN * BetaGeometric.from_alpha_beta(alpha, beta).probability(np.arange(4000))[None])


def test_the_papers_moment_estimate():
    moments = WaitMoments.of(expected_table(*BY_MOMENTS))
    assert moments.mean[0] == pytest.approx(MONTHS_WAITED / WOMEN, abs=1e-4)
    assert (moments.alpha[0], moments.beta[0]) == pytest.approx(BY_MOMENTS)
    assert round(moments.theta[0], 5) == 0.04826


def test_the_papers_maximum_likelihood_estimate():
    fit = fit_waits(expected_table(*BY_LIKELIHOOD))
    assert (fit.alpha[0], fit.beta[0]) == pytest.approx(BY_LIKELIHOOD)
    assert round(fit.theta[0], 5) == 0.04820


def test_the_papers_bayes_estimate():
    assert round(posterior_theta(WOMEN, MONTHS_WAITED, *BY_LIKELIHOOD).theta, 5) == 0.04602


def test_every_method_is_geometric_without_heterogeneity():
    found = estimate_fecundability(WaitTables.of([2, 3, 3, 4]))
    assert [each.theta[0] for each in (found.geometric, found.moments, found.ml, found.bayes)] == [0.25] * 4
    assert found.bayes.se == found.moments.se == found.geometric.se > 0


def test_censored_waits_are_refused():
    with pytest.raises(ValueError, match="complete waits"):
        estimate_fecundability(WaitTables.of([1, 2], [False, True]))


def test_errors_and_limits_hold_in_repeated_samples():
    found = estimate_fecundability(
        WaitTables.of(BetaGeometric.from_alpha_beta(20, 140).draw((2000, 1000), rng=1))
    )
    assert found.ml.at_limit.mean() == pytest.approx(0.08, abs=0.02)
    for method in (found.moments, found.ml):
        assert method.se.mean() == pytest.approx(method.theta.std(), rel=0.06)
        assert ((method.lower < 0.125) & (method.upper > 0.125)).mean() == pytest.approx(0.95, abs=0.02)
    assert found.bayes.theta.mean() == pytest.approx(19 / 159, rel=0.01)


@pytest.mark.parametrize("censored", [False, True])
def test_tests_reject_a_true_model_about_one_time_in_twenty(censored):
    rng = np.random.default_rng(4)

    def drawn(model):
        waits = model.draw((1000, 500), rng)
        followed = rng.integers(1, 50, waits.shape) if censored else waits + 1
        return WaitTables.of(np.minimum(waits, followed), waits >= followed)

    alike, varied = drawn(BetaGeometric(0.1)), drawn(BetaGeometric(0.1, 0.03))
    fits = fit_waits(varied, None)
    rejected = [
        heterogeneity_p(fit_waits(alike, None).lr) < 0.05,
        heterogeneity_score(alike) > 1.645,
        [
            goodness_of_fit(varied[at : at + 1], fits.distribution(at), censored).test.p < 0.05
            for at in range(1000)
        ],
        [
            compare_by_likelihood(varied[at : at + 2], fits.loglik[at : at + 2]).p < 0.05
            for at in range(0, 1000, 2)
        ],
    ]
    assert [np.mean(each) for each in rejected] == pytest.approx([0.05] * 4, abs=0.025)
    assert (heterogeneity_score(varied) > 1.645).mean() > 0.8


def test_influence_is_the_effect_of_one_more_woman():
    waits = BetaGeometric(0.1, 0.03).draw(300, rng=5)
    step = 1e-4
    before = estimate_fecundability(WaitTables.of(waits))
    after = estimate_fecundability(WaitTables.of(waits, counts=1 + step * (np.arange(300) == 7)))
    influence = closed_form_influence(before, 0, waits)
    influence["ml"] = fit_influence(before.ml, 0, waits, np.zeros(300, bool))[:, 0]
    for method in ("geometric", "moments", "ml"):
        change = getattr(after, method).theta[0] - getattr(before, method).theta[0]
        assert influence[method][7] == pytest.approx(change / step, rel=1e-4)
