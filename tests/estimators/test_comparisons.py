from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from fertreport.estimators.comparisons import holm, rate_ratios, tfr_differences
from fertreport.estimators.design import Design
from fertreport.estimators.domains import Domains
from r_bridge import RCall

WIDTHS = np.array([5.0, 5.0])
# The textbook route, on a design of women, which the chapter's own check is too large to take.
ON_WOMEN = """
on_women <- function(women) {
  options(survey.lonely.psu = "adjust")
  design <- function(data) survey::svydesign(~cluster, strata = ~stratum, weights = ~weight, data = data)
  long <- rbind(transform(women, age = "1", b = b1, f = f1), transform(women, age = "2", b = b2, f = f2))
  model <- survey::svyglm(b ~ age + factor(group) + offset(log(f)), design(long), family = quasipoisson(),
                          control = list(epsilon = 1e-14))
  values <- as.matrix(women[c("b1", "b2", "f1", "f2")])
  sides <- cbind(values * (women$group == 1), values * (women$group != 1))
  colnames(sides) <- LETTERS[1:8]
  difference <- survey::svycontrast(survey::svytotal(sides, design(women)),
                                    quote(5 * (A / C + B / D - E / G - F / H)))
  data.frame(estimate = c(coef(model)[3:4], coef(difference)),
             se = sqrt(c(diag(vcov(model))[3:4], vcov(difference))))
}
"""


@pytest.fixture
def sample():
    """Three groups that share clusters, which differ in fertility."""
    random, women = np.random.default_rng(5), 600
    cluster, group = random.integers(30, size=women), random.integers(3, size=women)
    years = random.uniform(0.5, 2, (women, 2))
    births = random.poisson(years * [0.2, 0.3] * (1 + group + cluster % 4)[:, None]).astype(float)
    weight = random.uniform(0.5, 2, women)
    return SimpleNamespace(cluster=cluster, group=group, years=years, births=births, weight=weight)


def cells(sample):
    design = Design.clustered(sample.weight, sample.cluster // 6, sample.cluster)
    domains = Domains(design, sample.group, 3, np.ones(len(sample.group)))
    return domains, *(domains.cell_totals(sparse.csr_array(each)) for each in (sample.births, sample.years))


@pytest.mark.r
def test_agrees_with_survey_on_a_design_of_women(sample, r_session, tmp_path):
    (script := tmp_path / "on_women.R").write_text(ON_WOMEN)
    women = dict(zip(("b1", "b2", "f1", "f2"), (*sample.births.T, *sample.years.T), strict=True))
    women |= {name: getattr(sample, name) for name in ("cluster", "group", "weight")}
    women["stratum"] = sample.cluster // 6
    found = r_session.call(RCall(str(script), "on_women", {"women": women}, ("survey",)))
    ratios, differences = rate_ratios(*cells(sample), 0), tfr_differences(*cells(sample), WIDTHS)
    assert [*ratios.log_ratio[1:], differences.estimate[1]] == pytest.approx(found["estimate"], rel=1e-8)
    assert [*ratios.log_se[1:], differences.se[1]] == pytest.approx(found["se"], rel=1e-8)


def test_a_group_with_no_births_has_no_ratio_and_leaves_the_others_alone(sample):
    sample.births[sample.group == 2] = 0
    found = rate_ratios(*cells(sample), 0)
    sample.years[sample.group == 2] = 0
    assert np.isnan(found.log_ratio[2])
    assert found.log_ratio[1] == pytest.approx(rate_ratios(*cells(sample), 0).log_ratio[1])


def test_groups_that_share_no_age_cannot_be_compared(sample):
    for values in (sample.births, sample.years):
        values[sample.group == 0, 1] = values[sample.group != 0, 0] = 0
    assert np.isnan(rate_ratios(*cells(sample), 0).log_ratio).all()
    assert np.isnan(tfr_differences(*cells(sample), WIDTHS).estimate).all()


def test_the_scale_of_the_weights_does_not_matter(sample):
    before = rate_ratios(*cells(sample), 0)
    sample.weight *= 1e7
    assert rate_ratios(*cells(sample), 0).log_se[1:] == pytest.approx(before.log_se[1:], rel=1e-9)


def test_a_group_in_one_cluster_has_no_standard_error(sample):
    sample.group = np.where(sample.cluster == 0, 2, sample.group % 2)
    assert np.isnan(rate_ratios(*cells(sample), 0).log_se).tolist() == [True, False, True]
    assert np.isnan(tfr_differences(*cells(sample), WIDTHS).se).tolist() == [False, False, True]


def test_holm_counts_only_the_comparisons_made():
    adjusted = holm(np.array([0.01, 0.04, 0.001, 0.03]), np.array([True, True, False, True]))
    assert adjusted == pytest.approx([0.03, 0.06, np.nan, 0.06], nan_ok=True)
    assert holm(np.array([0.03, 0.03]), np.ones(2, bool)).tolist() == [0.03, 0.03]
