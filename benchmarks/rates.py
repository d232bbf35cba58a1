"""Age-specific rates and the TFR with their errors, against R's survey package on the same women."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measuring import Result, r_numbers, seconds
from fertreport.analyses.rates_sample import rates_sample
from fertreport.estimators.rates import estimate_rates
from fertreport.readers import read_dataset
from fertreport.settings.study import load_study
from fertreport.studies.simulation.demo_files import write_demo

SURVEY = """
women <- read.csv(commandArgs(TRUE)[1], header = FALSE,
                  col.names = c("w", "cluster", "stratum", paste0("b", 1:7), paste0("f", 1:7)))
loadNamespace("survey") -> unused
tfr <- function() {
  design <- survey::svydesign(~cluster, strata = ~stratum, weights = ~w, data = women)
  totals <- survey::svytotal(reformulate(names(women)[-(1:3)]), design)
  survey::svycontrast(totals, str2lang(paste0("5 * b", 1:7, " / f", 1:7, collapse = " + ")))
}
cat(median(replicate(5, system.time(tfr())[["elapsed"]])), format(c(survey::SE(tfr())), digits = 15))
"""


def measure() -> list[Result]:
    with TemporaryDirectory() as name:
        study = load_study(write_demo(Path(name)))
        sample = rates_sample(read_dataset(study), study.rates)
        design, tallies = sample.design, sample.tallies
        columns = (design.weight, design.cluster, design.stratum[design.cluster])
        table = np.column_stack([*columns, tallies.births.toarray(), tallies.exposure.toarray()])
        np.savetxt(Path(name, "women.csv"), table, delimiter=",")
        peer, se = r_numbers(SURVEY, f"{name}/women.csv")
    np.testing.assert_allclose(estimate_rates(design, tallies)[0].tfr.summary.se, se, rtol=1e-8)
    ours = seconds(lambda: estimate_rates(design, tallies))
    job = f"All rates, errors and jackknife, {len(table):,} women"
    return [
        Result(
            job,
            f"{1000 * ours:.1f} ms",
            f"survey, TFR alone: {1000 * peer:.0f} ms",
            f"{peer / ours:.0f} × as fast",
        )
    ]
