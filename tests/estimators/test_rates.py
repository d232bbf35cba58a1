import numpy as np
import pytest

from fertreport.estimators.design import Design
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.rates import estimate_rates, tally_last_year

AGES = AgeGroups((15, 30, 45))


def rates_of(design, age, had_birth, **options):
    mother = np.flatnonzero(had_birth)
    return estimate_rates(design, tally_last_year(age, mother, mother % 2 == 0, AGES), **options)


@pytest.fixture
def women():
    rng = np.random.default_rng(1)
    return rng.integers(15, 45, 300), rng.random(300) < 0.2


def test_one_stratum_has_no_bias(women):
    design = Design.without_replacement(np.zeros(300, int), np.array([5000.0]), np.ones(300))
    (rates,) = rates_of(design, *women)
    assert rates.tfr.summary.bias == pytest.approx(0, abs=1e-14)
    assert rates.tfr.summary.se > 0


def test_a_simple_random_sample_has_a_design_effect_of_one(women):
    (rates,) = rates_of(Design.clustered(np.full(300, 7.0)), *women)
    assert [rates.tfr.deft, rates.gfr[""].deft, rates.asfr[0].deft] == pytest.approx([1, 1, 1])


def test_the_jackknife_matches_estimating_again_without_each_cluster(women):
    age, birth = women
    cluster, weight = np.arange(300) % 12, np.linspace(1, 3, 300)

    def estimate(kept):
        return rates_of(Design.clustered(weight[kept], None, cluster[kept]), age[kept], birth[kept])[0]

    whole = estimate(cluster >= 0)
    shifts = [estimate(cluster != j).tfr.summary.estimate - whole.tfr.summary.estimate for j in range(12)]
    assert whole.tfr_jackknife_se == pytest.approx(np.sqrt(11 / 12 * np.sum(np.square(shifts))))


def test_a_group_in_one_cluster_gets_no_error_rather_than_zero(women):
    cluster = np.arange(300) % 3
    rates = rates_of(Design.clustered(np.ones(300), None, cluster), *women, codes=cluster, count=3)[0]
    assert rates.tfr.summary.estimate > 0
    assert np.isnan([rates.tfr.summary.se, rates.tfr_jackknife_se, rates.asfr[0].summary.se]).all()


def test_the_all_women_factor_raises_exposure_alone(women):
    design = Design.clustered(np.ones(300))
    (plain,), (raised,) = rates_of(design, *women), rates_of(design, *women, factor=np.full(300, 2.0))
    assert raised.tfr.summary.estimate == pytest.approx(plain.tfr.summary.estimate / 2)
    assert raised.tfr.woman_years == plain.tfr.woman_years == 300
