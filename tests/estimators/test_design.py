import numpy as np
import pytest

from fertreport.estimators.design import Design


def covariance_by_the_book(totals, stratum):
    covariance = 0
    for each in np.unique(stratum):
        inside = totals[stratum == each]
        n = len(inside)
        deviations = inside - (inside if n > 1 else totals).mean(axis=0)
        covariance += (n / (n - 1) if n > 1 else 1) * deviations.T @ deviations
    return covariance


@pytest.mark.parametrize("seed", range(5))
def test_a_domain_keeps_the_other_clusters_as_zeros(seed):
    rng = np.random.default_rng(seed)
    stratum, cluster, group = rng.integers(0, [[6], [4], [9]], (3, 60))
    cluster[stratum < 2] = 0
    weight, values = rng.uniform(0.5, 2, 60), rng.random((60, 3))
    design = Design.clustered(weight, stratum, cluster)
    assert len(design.stratum) == len(set(zip(stratum, cluster, strict=True)))
    for code, totals in enumerate(design.totals(values, group, 9)):
        every_cluster = np.zeros((len(design.stratum), 3))
        np.add.at(every_cluster, design.cluster, values * (weight * (group == code))[:, None])
        np.testing.assert_allclose(totals.covariance, covariance_by_the_book(every_cluster, design.stratum))
        rows = np.flatnonzero(group == code)
        np.testing.assert_allclose(design.totals_of(rows, values[rows]).covariance, totals.covariance)


def test_sampling_without_replacement_gives_the_papers_covariance():
    population, sampled, with_birth = 500, 40, 10
    copies = np.array([with_birth, sampled - with_birth], float)
    design = Design.without_replacement(np.zeros(2, int), np.array([population]), copies)
    (totals,) = design.totals(np.array([[1.0], [0.0]]))
    k = population**2 * (population - sampled) / (sampled * (population - 1))
    assert totals.total[0] == pytest.approx(125)
    assert totals.covariance[0, 0] == pytest.approx(k * 0.25 * 0.75)
