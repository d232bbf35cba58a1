import numpy as np
import pytest
from scipy import sparse

from fertreport.estimators.design import Design
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.domains import Domains
from fertreport.estimators.ratios import estimate_ratios


@pytest.mark.parametrize("seed", range(4))
def test_all_groups_at_once_match_each_on_its_own(seed):
    rng = np.random.default_rng(seed)
    stratum, cluster, group = rng.integers(0, [[6], [4], [5]], (3, 150))
    cluster[stratum < 2] = 0
    design = Design.clustered(rng.uniform(0.5, 2, 150), stratum, cluster)
    bottom = rng.random((150, 2)) * (rng.random((150, 2)) < 0.6)
    top, widths = rng.poisson(bottom).astype(float), np.array([5.0, 2.0])
    found = DomainRatios.of(Domains(design, group, 5, np.ones(150)), *map(sparse.csr_array, (top, bottom)))
    total = found.summed(widths)
    for at, totals in enumerate(design.totals(np.hstack([top, bottom]), group, 5)):
        own = estimate_ratios(totals, np.arange(2), np.arange(2, 4))
        assert found.value[at] == pytest.approx(own.rate)
        assert found.se[at] ** 2 == pytest.approx(np.diag(own.mse))
        np.testing.assert_allclose(found.supports[at], own.supports)
        assert total.se[at, 0] == pytest.approx(own.summary(widths).se)
        assert total.supports[at][0] == pytest.approx(own.support(widths))


@pytest.mark.parametrize(
    ("bases", "strata", "freedom", "clusters"),
    [
        ([1, 1, 1, 1, 1, 1], [0, 0, 0, 1, 1, 1], 4, 6),
        ([1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1], 2, 3),
        ([5, 1, 1, 1, 1, 1], [0] * 6, 100 / 30 - 1, 6),
        ([1, 0, 1, 0, 1, 0], [0, 0, 1, 1, 2, 2], 1, 3),
    ],
)
def test_degrees_of_freedom_count_clusters_strata_and_unequal_sizes(bases, strata, freedom, clusters):
    design = Design.clustered(np.ones(6), np.array(strata))
    (support,) = design.supports(np.arange(6), np.array(bases, float)[:, None])
    assert support == pytest.approx((freedom, clusters))


def test_each_woman_of_a_table_is_a_cluster():
    design = Design.without_replacement(np.zeros(2, int), np.array([np.inf]), np.array([30.0, 10]))
    assert design.supports(np.arange(2), np.ones((2, 1))) == [pytest.approx((39, 40))]
