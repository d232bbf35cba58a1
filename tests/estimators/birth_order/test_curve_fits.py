import numpy as np
import pytest
from scipy import integrate, optimize

from fertreport.estimators.birth_order.curve_fits import fit_curves
from fertreport.estimators.birth_order.curves import CURVES, PK1, Wald
from fertreport.estimators.birth_order.orders import QUARTILES, choice_variance, derive, fit_orders
from fertreport.estimators.birth_order.schedules import AgeCells
from fertreport.estimators.exposure import AgeGroups

SINGLE, FIVE = AgeCells.of(AgeGroups.regular(12, 49, 1)), AgeCells.of(AgeGroups.regular(10, 49, 5))
TRUE = {"wald": (700, 26), "pk1": (26.2, 4, 6), "gamma": (6, 2, 13), "beta": (3, 5, 14, 48)}


def noisy(seed, curve=None, women=800):
    density = (curve or Wald(500, 24)).density(SINGLE.x)
    return np.random.default_rng(seed).poisson(women * 0.9 * density) / women


@pytest.mark.parametrize("model", TRUE)
def test_exact_rates_give_back_their_parameters(model):
    (fit,) = fit_curves(model, SINGLE, 0.8 * CURVES[model](*TRUE[model]).density(SINGLE.x)[None])
    assert fit.parameters == pytest.approx([0.8, *TRUE[model]], rel=1e-7)
    assert fit.igf == pytest.approx(100)
    assert not fit.at_bound


@pytest.mark.parametrize("model", TRUE)
def test_five_year_rates_are_fitted_through_the_average(model):
    density = CURVES[model](*TRUE[model]).density
    corners = (13, 14, 26.2, 48)
    rates = [0.8 * integrate.quad(density, age, age + 5, points=corners)[0] / 5 for age in range(10, 50, 5)]
    (fit,) = fit_curves(model, FIVE, np.array([rates]))
    assert fit.parameters == pytest.approx([0.8, *TRUE[model]], rel=1e-5)


def test_wald_and_its_errors_match_scipy():
    rates = noisy(1)
    (fit,) = fit_curves("wald", SINGLE, rates[None])
    found, covariance = optimize.curve_fit(
        lambda x, c, *own: c * Wald(*own).density(x), SINGLE.x, rates, (1, 400, 25), xtol=1e-13, ftol=1e-13
    )
    assert fit.parameters == pytest.approx(found, rel=1e-6)
    assert fit.se == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_pk1_is_the_best_of_the_intervals_whose_total_is_plausible(seed):
    rates = noisy(seed, women=200)
    (fit,) = fit_curves("pk1", SINGLE, rates[None])
    searched = [
        optimize.least_squares(
            lambda p: p[0] * PK1(*p[1:]).density(SINGLE.x) - rates,
            (1, age + 0.5, 4, 4),
            bounds=((0, age, 0.25, 0.25), (9, age + 1 - 1e-9, 50, 50)),
            gtol=1e-14,
        )
        for age in SINGLE.x[4:20]
    ]
    best = min((each for each in searched if abs(each.x[0] / rates.sum() - 1) <= 0.1), key=lambda r: r.cost)
    assert fit.parameters == pytest.approx(best.x, rel=1e-3)
    assert fit.rss <= 2 * best.cost * (1 + 1e-10)


def test_a_fit_does_not_depend_on_its_batch():
    rates = np.array([noisy(seed) for seed in range(3)])
    alone, together = fit_curves("pk1", SINGLE, rates[1:2])[0], fit_curves("pk1", SINGLE, rates)[1]
    assert alone.parameters == pytest.approx(together.parameters, rel=1e-12)


@pytest.mark.parametrize("model", TRUE)
def test_rates_that_cannot_determine_a_curve_give_no_fit(model):
    assert fit_curves(model, SINGLE, np.array([np.zeros(38), np.eye(38)[9]])) == [None, None]


def test_a_spike_or_a_handful_of_ages_is_no_fit():
    spike, handful = np.zeros((2, 38))
    spike[[0, 2, 3, 4, 6, 8, 9, 10, 13, 14, 19]] = (
        np.array([32, 94, 98, 41, 24, 94, 32, 460, 52, 41, 32]) / 1000
    )
    handful[[9, 14, 15, 16, 18]] = 0.1, 0.2, 0.4, 0.1, 0.1
    assert fit_curves("wald", SINGLE, np.array([spike, handful])) == [None, None]


def test_auto_takes_the_lower_aic_and_observed_rates_are_the_fallback():
    rates = np.array([noisy(1, women=10**5), noisy(1, PK1(26.2, 4, 6), 10**5), noisy(2), noisy(3), noisy(4)])
    wanted, enough = ["auto", "auto", "pk1", "observed", "wald"], np.arange(5) < 4
    orders = fit_orders(SINGLE, rates, wanted, enough=enough)
    assert [order.selected for order in orders] == ["wald", "pk1", "pk1", "observed", "observed"]


@pytest.mark.parametrize("model", ["wald", "pk1", "gamma", "observed"])
def test_gradients_predict_what_refitting_does(model):
    rates = np.array([noisy(5, PK1(24, 4, 5.5), 5000), 0.8 * noisy(2, PK1(28, 4, 5.5), 5000), 0.5 * noisy(7)])
    nudge = 1e-3 * rates * np.random.default_rng(0).normal(size=rates.shape)

    def quantities(rates):
        orders = fit_orders(SINGLE, rates, [model] * 2, [model] if model in CURVES else [])
        assert all(order.selected == model for order in orders)
        assert not any(fit.at_bound for order in orders for fit in order.fits.values())
        return list(derive(orders, rates[2]))

    for at, above, below in zip(*map(quantities, (rates, rates + nudge, rates - nudge)), strict=True):
        assert at.gradient[: nudge.size] @ nudge.ravel() == pytest.approx(
            (above.value - below.value) / 2, rel=2e-2
        ), at[:3]


def test_a_rival_adds_variance_only_as_far_as_it_could_win():
    orders = fit_orders(SINGLE, noisy(1)[None], ["auto"])
    assert len(orders[0].rivals) == 3
    jumps = np.array([[2.0, 0, 0]])
    assert choice_variance(orders, jumps, np.zeros(3)) == 0
    # An even contest with the first rival alone, and then with all three.
    assert choice_variance(orders, jumps, np.array([1e12, 0, 0])) == pytest.approx(4 / 2)
    assert choice_variance(orders, jumps, np.full(3, 1e12)) == pytest.approx(4 / 4)
    assert fit_orders(SINGLE, noisy(1)[None], ["wald"])[0].rivals == ()


def test_aic_gradient_predicts_what_refitting_does():
    rates = noisy(1)
    nudge = 1e-4 * rates * np.random.default_rng(0).normal(size=len(rates))
    at, above, below = fit_curves("pk1", SINGLE, np.array([rates, rates + nudge, rates - nudge]))
    assert at.aic_gradient @ nudge == pytest.approx((above.aic - below.aic) / 2, rel=1e-3)


def test_summary_is_the_curves_own():
    (fit,) = fit_curves("wald", SINGLE, noisy(1)[None])
    curve = fit.curve
    expected = [fit.parameters[0], curve.mean, curve.variance, *curve.quantile(QUARTILES)]
    assert fit.summary(QUARTILES) == pytest.approx(expected)
