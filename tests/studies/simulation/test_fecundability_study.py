from math import sqrt

import pytest

METHODS = ("moments", "ml", "bayes")
# An independent run of 5,000 samples: averages, MSE × 10⁶, and the share of ML fits with no heterogeneity.
INDEPENDENT = [
    (20, 140, 100, (0.1268, 0.1279, 0.1213), (198, 229, 154), 0.41),
    (20, 140, 1000, (0.1250, 0.1251, 0.1198), (25.8, 25.9, 41.2), 0.08),
    (20, 380, 100, (0.0506, 0.0511, 0.0483), (35.6, 41.9, 27.9), 0.41),
    (20, 380, 1000, (0.0500, 0.0501, 0.0477), (4.70, 4.71, 7.63), 0.08),
    (10.25, 400, 1000, (0.0249, 0.0250, 0.0226), (1.41, 1.32, 6.11), 0.003),
]


@pytest.mark.parametrize(("alpha", "beta", "size", "averages", "errors", "at_limit"), INDEPENDENT)
def test_an_independent_run_agrees_within_monte_carlo_error(
    simulate, alpha, beta, size, averages, errors, at_limit
):
    done = simulate("fecundability", pairs=[alpha, beta], sizes=size)

    def agrees(measure, method, expected, rounding):
        row = done.row(measure, method, str(size), scenario=f"alpha={alpha} beta={beta}")
        return abs(float(row["estimate"]) - expected) <= 3 * sqrt(2) * float(row["se"]) + rounding

    for method, average, mse in zip(METHODS, averages, errors, strict=True):
        assert agrees("average", method, average, 5e-5), method
        assert agrees("mse", method, mse / 1e6, 0), method
    assert agrees("no_heterogeneity", "ml", at_limit, 0.005)


def test_ml_intervals_cover_and_bayes_intervals_do_not(simulate):
    done = simulate("fecundability", pairs=[10.25, 400], sizes=1000, samples=2000)
    ml, bayes = (done.value("coverage", m, "1000", scenario="alpha=10.25 beta=400") for m in METHODS[1:])
    assert ml == pytest.approx(0.95, abs=0.015)
    assert bayes < 0.3


@pytest.mark.r
def test_vgam_rechecks_samples_with_light_and_heavy_tails(simulate):
    arguments = ("--validate", "require", "--format", "html")
    done = simulate("fecundability", *arguments, pairs=[[20, 140], [0.8, 12]], sizes=[60, 300], samples=30)
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert len({row["group"] for row in done.validation}) == 4
    assert "waits have no finite mean" in done.html()


def test_a_scenario_depends_on_the_seed_and_not_on_the_others(simulate):
    def average(*arguments, **settings):
        done = simulate("fecundability", *arguments, samples=50, **settings)
        return done.value("average", "ml", "80", scenario="alpha=3 beta=12")

    alone = average(pairs=[3, 12], sizes=80)
    assert average("--jobs", "2", pairs=[[20, 140], [3, 12]], sizes=[40, 80]) == alone
    assert average("--seed", "2", pairs=[3, 12], sizes=80) != alone


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("pairs=[1,2,3]", "[alpha, beta]"),
        ("pairs=[0,5]", "must lie between"),
        ("samples=900000", "the limit is"),
    ],
)
def test_impossible_settings_are_refused_at_once(simulate, setting, said):
    done = simulate("fecundability", "--set", setting)
    assert done.status == 2
    assert said in done.stderr
