import pytest

RATES, SIZE = [0.3, 0.2, 0.1], 150


@pytest.fixture
def done(simulate):
    return simulate("marital", rates=RATES, sizes=SIZE, rho=[1.0, 0.8], samples=1000, sample_draws=1000)


def test_true_risks_are_binomial_and_intervals_cover(done):
    variance = sum(p * (1 - p) / SIZE for p in RATES)
    for method in ("ml", "bayes"):
        row = done.row("mse", method, str(SIZE), scenario="groups=3 rho=1")
        assert float(row["estimate"]) == pytest.approx(variance, abs=3 * float(row["se"]))
        assert done.value("coverage", method, str(SIZE), scenario="groups=3 rho=1") == pytest.approx(
            0.95, abs=0.025
        )


def test_rho_widens_the_ml_interval_and_moves_neither_total(done):
    def both(measure, method):
        return [done.value(measure, method, str(SIZE), scenario=f"groups=3 rho={rho}") for rho in (1, 0.8)]

    for method in ("ml", "bayes"):
        exact, misreported = both("average", method)
        assert misreported == pytest.approx(exact, rel=1e-12)
    exact, misreported = both("width", "ml")
    assert misreported > exact


@pytest.mark.r
def test_the_default_design_is_the_papers_and_r_agrees(simulate):
    done = simulate("marital", "--validate", "require", "--format", "html", samples=20, draws=20000)
    assert (done.status, done.verdicts) == (0, {"agrees"})
    shown = {(row["scenario"], row["term"]) for row in done.results if row["measure"] == "true_relative_risk"}
    assert shown == {
        (f"groups={g} rho={r}", n) for g in (3, 5, 7) for r in (1, 0.9, 0.8) for n in ("50", "150")
    }
    assert "Coverage and width" in done.html()


def test_rates_and_groups_cannot_both_be_given(simulate):
    done = simulate("marital", rates=RATES, groups=4)
    assert done.status == 2
    assert "either rates or groups" in done.stderr
