import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fertreport.estimators.marital import (
    BirthCounts,
    draw_posterior,
    maximum_likelihood,
    relative_risk,
    shortest_interval,
)
from fertreport.estimators.misreporting import uniform_matrix

DRAWS = 400_000


def rng(seed=1):
    return np.random.default_rng(seed)


def integrated(women, births, widths, prior):
    """The mean, SD and HPD limits of ψ for two groups, from equation 2.14 on a grid."""
    tops = [stats.beta.ppf(1 - 1e-9, y + 1, n - y) for n, y in zip(women, births, strict=True)]
    # Cells equally wide in ψ make its density a sum along the diagonals.
    step = max(np.multiply(tops, widths)) / 1500
    p = np.ix_(*(np.arange(step / w / 2, top, step / w) for w, top in zip(widths, tops, strict=True)))
    terms = list(zip(p, women, births, widths, strict=True))
    root = np.sqrt(sum(w**2 * x * (1 - x) / (n if prior == "appendix" else 1) for x, n, _, w in terms))
    log_kernel = sum((y - 1) * np.log(x) + (n - y - 1) * np.log1p(-x) for x, n, y, _ in terms)
    cells = root * np.exp(log_kernel - log_kernel.max())
    mass = np.bincount(np.indices(cells.shape).sum(axis=0).ravel(), cells.ravel()) / cells.sum()
    psi = step * (np.arange(len(mass)) + 1)
    densest = np.argsort(-mass)
    inside = psi[densest[: np.searchsorted(np.cumsum(mass[densest]), 0.95) + 1]]
    mean = mass @ psi
    return mean, np.sqrt(mass @ (psi - mean) ** 2), inside.min(), inside.max()


@pytest.mark.parametrize("prior", ["theorem", "appendix"])
@pytest.mark.parametrize(
    ("women", "births", "widths"),
    [
        ((200, 300), (60, 30), (5, 5)),
        ((2, 3), (1, 1), (5, 5)),
        ((4, 40), (3, 1), (5, 10)),
        ((5000, 9000), (1, 2), (5, 5)),
    ],
)
def test_posterior_matches_numerical_integration(women, births, widths, prior):
    mean, sd, lower, upper = integrated(women, births, widths, prior)
    found = draw_posterior(BirthCounts.of(women, births, widths), rng(), DRAWS, prior).total()
    assert found.estimate == pytest.approx(mean, abs=4 * sd / np.sqrt(DRAWS))
    assert found.se == pytest.approx(sd, rel=0.006)
    assert (found.lower, found.upper) == pytest.approx((lower, upper), abs=0.05 * sd)


def test_one_group_has_the_posterior_of_jeffreys_prior():
    draws = draw_posterior(BirthCounts.of([7], [1]), rng(), 50_000).draws[0]
    assert stats.kstest(draws, stats.beta(1.5, 6.5).cdf).pvalue > 0.01


def test_draws_are_uncorrelated_and_repeatable():
    counts = BirthCounts.of([5, 9, 30], [1, 2, 1])
    totals = draw_posterior(counts, rng(), 40_000).totals()
    assert abs(np.corrcoef(totals[1:], totals[:-1])[0, 1]) < 4 / np.sqrt(len(totals))
    assert np.array_equal(totals, draw_posterior(counts, rng(), 40_000).totals())


@given(
    st.lists(st.tuples(st.integers(0, 300), st.floats(0, 1)), min_size=1, max_size=8),
    st.floats(0.01, 1),
    st.integers(0, 1000),
)
def test_theorem_2_a_doubly_stochastic_matrix_leaves_the_total_alone(groups, rho, seed):
    women, shares = np.array(groups).T
    size, counts = len(women), BirthCounts.of(women, np.round(women * shares))
    matrices = [uniform_matrix(rho, size)]
    if women.all():
        # Every doubly stochastic matrix is a mixture of permutations.
        random = rng(seed)
        matrices.append(sum(w * random.permutation(np.eye(size)) for w in random.dirichlet(np.ones(4))))
    posterior = draw_posterior(counts, rng(seed), 200)
    for matrix in matrices:
        moved, plain = (maximum_likelihood(counts, each).total.estimate for each in (matrix, None))
        assert moved == pytest.approx(plain, nan_ok=True)
        assert posterior.totals(matrix) == pytest.approx(posterior.totals())


@pytest.mark.parametrize("women", [50, 500])
def test_intervals_cover_the_truth_95_times_in_100(women):
    random, truth, samples = rng(women), np.array([0.33, 0.3, 0.26, 0.21, 0.16, 0.1]), 1500
    covered = np.zeros(2)
    for births in random.binomial(women, truth, (samples, len(truth))):
        counts = BirthCounts.of(women, births)
        totals = maximum_likelihood(counts).total, draw_posterior(counts, random, 2000).total()
        covered += [total.lower <= 5 * truth.sum() <= total.upper for total in totals]
    assert covered / samples == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / samples))


def test_ml_under_misreporting_by_hand():
    found = maximum_likelihood(BirthCounts.of([100, 50], [30, 5], [5, 10]), np.array([[1, 0], [0.5, 0.5]]))
    assert [rate.estimate for rate in found.rates] == pytest.approx([0.3, 0.2])
    se = np.sqrt(25 * 0.21 / 100 + 100 * 0.16 / 50)
    assert found.total == pytest.approx((3.5, se, 3.5 - 1.959964 * se, 3.5 + 1.959964 * se))


def test_none_or_all_take_their_limits_and_no_women_have_no_rate():
    counts = BirthCounts.of([10, 4, 0, 20], [0, 4, 0, 5])
    found = draw_posterior(counts, rng(), 20_000)
    rates = [found.total(widths=unit) for unit in np.eye(4)]
    assert rates[:2] == [(0, 0, 0, 0), (1, 0, 1, 1)]
    assert np.isnan(rates[2]).all()
    assert found.total().estimate == pytest.approx(5 + 5 * 5.5 / 21, abs=0.015)


def test_a_total_that_cannot_vary_has_no_relative_risk():
    counts = BirthCounts.of([10, 4], [0, 0])
    assert np.isnan(
        relative_risk(maximum_likelihood(counts).total, draw_posterior(counts, rng(), 10).total())
    )


def test_shortest_interval_hugs_the_dense_end():
    assert shortest_interval(np.array([100, 0, 1, 2, 3, 4, 5, 6, 7, 50.0]), 0.7) == (0, 7)


@pytest.mark.parametrize("counts", [([3], [4]), ([3], [-1]), ([np.nan], [1]), ([3], [1], 0)])
def test_impossible_counts_are_refused(counts):
    with pytest.raises(ValueError, match="births ≤ women"):
        BirthCounts.of(*counts)


@pytest.mark.parametrize("row", [(0.7, 0.2, 0.1), (0.334, 0.334, 0.333)])
def test_a_rate_of_1_but_for_rounding_has_no_variance(row):
    assert maximum_likelihood(BirthCounts.of([1, 1, 1], [1, 1, 1]), np.array([row] * 3)).total.se == 0
