"""Beta-geometric fits against VGAM's vglm, and the rate at which a simulation can fit samples."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Result, r_numbers, seconds
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.estimates import estimate_fecundability
from fertreport.estimators.fecundability.fit import fit_waits
from fertreport.estimators.fecundability.wait_tables import WaitTables

# The size and the fitted model of Maheshwari's sample.
WOMEN, MODEL = 3767, BetaGeometric.from_alpha_beta(20.94735, 413.6093)
SAMPLES, SAMPLE_SIZE = 5000, 500
TARGET = 1000

VGLM = """
suppressMessages(library(VGAM))
x <- scan(commandArgs(TRUE)[1], quiet = TRUE)
timed <- function(fitting) c(system.time(fit <- suppressWarnings(fitting))[["elapsed"]], logLik(fit))
waits <- data.frame(x = sort(unique(x)), women = c(table(x)))
plain <- timed(vglm(x ~ 1, betageometric))
tuned <- timed(vglm(x ~ 1, betageometric(moreSummation = c(1, 1)), data = waits, weights = women))
cat(format(c(plain, tuned), digits = 15))
"""


def measure() -> list[Result]:
    waits = MODEL.draw(WOMEN, rng=1)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "waits.txt"
        np.savetxt(path, waits, "%d")
        plain, plain_loglik, tuned, tuned_loglik = r_numbers(VGLM, str(path))
    loglik = fit_waits(WaitTables.of(waits)).loglik[0]
    if not all(-1e-6 < loglik - theirs < 0.01 for theirs in (plain_loglik, tuned_loglik)):
        raise AssertionError(f"the fits differ: {loglik} against {plain_loglik} and {tuned_loglik}")

    many = MODEL.draw((SAMPLES, SAMPLE_SIZE), rng=2)
    with threadpool_limits(1):
        one = seconds(lambda: fit_waits(WaitTables.of(waits), confidence=None).se, repeats=101)
        with_limits = seconds(lambda: fit_waits(WaitTables.of(waits)), repeats=101)
        batch = seconds(lambda: estimate_fecundability(WaitTables.of(many)), repeats=3)

    def against(job: str, ours: float, peer: str, theirs: float, has_target: bool = False) -> Result:
        target, met = (f"{TARGET:,}× faster", theirs / ours >= TARGET) if has_target else ("", None)
        return Result(
            job,
            f"{1000 * ours:.2f} ms",
            f"{peer}: {theirs:.2f} s",
            f"{theirs / ours:,.0f}× faster",
            target,
            met,
        )

    job, tuned_peer = (
        f"One beta-geometric fit of {WOMEN:,} waits",
        "vglm on the frequency table, moreSummation = c(1, 1)",
    )
    return [
        against(job, one, "vglm", plain, has_target=True),
        against(job, one, tuned_peer, tuned),
        against(f"{job}, with profile limits", with_limits, "vglm, without limits", plain),
        Result(
            f"Four estimates of fecundability with limits, for {SAMPLES:,} samples of {SAMPLE_SIZE}",
            f"{batch:.2f} s ({1e6 * batch / SAMPLES:.0f} µs a sample)",
            "",
            "",
        ),
    ]
