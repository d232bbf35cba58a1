"""The batched variances are those that survey gives for a design on the women themselves."""

import numpy as np
import pytest

from r_bridge import RCall

SCRIPT = """
work <- function(women, most) {
  assign("MOST_STRATA_FOR_SURVEY", most, environment(new_domains))
  on.exit(assign("MOST_STRATA_FOR_SURVEY", usual, environment(new_domains)))
  of_cluster <- women$stratum[match(seq_len(max(women$cluster)), women$cluster)]
  data <- list(women = women, cluster_stratum = of_cluster,
               strata = data.frame(clusters = tabulate(of_cluster), population = NA))
  d <- domains_of(data, list(by = "g", names = c("a", "b", "c"), codes = women$group))
  ours <- ratios(d, cell_totals(d, women$top), cell_totals(d, women$bottom))
  design <- survey::svydesign(~cluster, strata = ~stratum, weights = ~weight, data = women)
  theirs <- survey::svyby(~top, ~group, design, survey::svyratio, denominator = ~bottom)
  data.frame(ours = c(ours$estimate, ours$se), theirs = c(theirs[[2]], theirs[[3]]), by = d$r_function)
}
usual <- MOST_STRATA_FOR_SURVEY
"""


@pytest.mark.r
@pytest.mark.parametrize(("most", "function"), [(0, "rowsum"), (100, "survey::svyrecvar")])
def test_both_routes_give_surveys_ratios_and_errors(r_session, tmp_path, most, function):
    rng = np.random.default_rng(1)
    cluster = np.arange(300) % 24
    # The third group is missing from most clusters.
    group = np.where(cluster % 5 == 0, 3, rng.integers(1, 3, 300))
    women = {"cluster": cluster + 1, "stratum": cluster // 6 + 1, "group": group}
    women |= {name: rng.uniform(0.5, 2, 300) for name in ("weight", "top", "bottom")}
    (tmp_path / "work.R").write_text(SCRIPT)
    found = r_session.call(RCall(str(tmp_path / "work.R"), "work", {"women": women, "most": most}))
    assert found["ours"] == pytest.approx(found["theirs"], rel=1e-12)
    assert set(found["by"]) == {function}
