"""The whole time-to-pregnancy simulation study, against what VGAM would need for as many fits."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measuring import Result, r_numbers
from benchmarks.processes import FERTREPORT, usage_of
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.studies.simulation.fecundability import FecundabilityStudySettings

TARGET_SECONDS = 40
VGLM = """
suppressMessages(library(VGAM))
samples <- as.matrix(read.table(commandArgs(TRUE)[1]))
fit <- function(x) try(suppressWarnings(vglm(x ~ 1, betageometric)), silent = TRUE)
cat(apply(samples, 1, function(x) system.time(fit(x))[["elapsed"]]))
"""


def measure() -> Iterator[Result]:
    study = FecundabilityStudySettings()
    fits = study.samples * len(study.sizes) * len(study.pairs)
    with TemporaryDirectory(prefix="fertreport-bench-") as name:
        waits, size = Path(name, "waits.txt"), int(np.median(study.sizes))
        np.savetxt(
            waits, [BetaGeometric.from_alpha_beta(*pair).draw(size, rng=1) for pair in study.pairs], "%d"
        )
        each = float(np.mean(r_numbers(VGLM, str(waits))))
        command = (FERTREPORT, "simulate", "fecundability", "--out", Path(name, "out"), "--quiet")
        usage = usage_of(*command, "--validate", "require")
    yield Result(
        f"Simulation of {fits:,} fits, with R's check, HTML and PDF",
        f"{usage.seconds:.1f} s, {usage.gigabytes:.2f} GB",
        f"vglm: {each:.2f} s a fit of {size} waits",
        f"{each * fits / usage.seconds:,.0f}× faster",
        f"< {TARGET_SECONDS} s",
        usage.seconds < TARGET_SECONDS,
    )
