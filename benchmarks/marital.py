"""Effective posterior draws per second, against `mcmc::metrop` on the same posterior."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Result, r_numbers
from fertreport.estimators.marital import BirthCounts, draw_posterior

TARGET = 100
DRAWS = 100_000
REPEATS = 5
# Made-up counts of women, and of those who gave birth.
CASES = {
    "a state": ([400, 900, 1100, 1000, 850, 550], [140, 260, 290, 210, 140, 45]),
    "a district with few births": ([12, 90, 150, 140, 130, 110], [3, 20, 21, 8, 2, 1]),
}
# The peer gets every advantage: logits, a start at the estimate, the best scale, and no burn-in.
PEER = """
numbers <- as.numeric(commandArgs(TRUE))
draws <- numbers[1]
n <- numbers[3:8]
y <- numbers[9:14]
log_density <- function(logit) {
  odds <- exp(logit)
  0.5 * log(sum(odds / (1 + odds)^2)) + sum(y * logit - n * log1p(odds))
}
scale <- 2.38 / sqrt(6) * sqrt(trigamma(y) + trigamma(n - y))
set.seed(1)
cat(median(replicate(numbers[2], {
  run <- mcmc::metrop(log_density, qlogis(y / n), draws, scale = scale)
  variances <- mcmc::initseq(5 * rowSums(plogis(run$batch)))
  draws * variances$gamma0 / variances$var.con / sum(run$time[c("user.self", "sys.self")])
})))
"""


def _our_rate(counts: BirthCounts, seed: int) -> float:
    """Every draw counts in full, since they are independent. Both sides are timed in CPU seconds."""
    started = time.process_time()
    draw_posterior(counts, np.random.default_rng(seed), DRAWS).totals()
    return DRAWS / (time.process_time() - started)


def measure() -> list[Result]:
    results = []
    for name, (women, births) in CASES.items():
        with threadpool_limits(1):
            ours = np.median([_our_rate(BirthCounts.of(women, births), seed) for seed in range(REPEATS)])
        (peer,) = r_numbers(PEER, *map(str, (DRAWS, REPEATS, *women, *births)))
        results.append(
            Result(
                f"Posterior of the total marital fertility rate, {name}",
                f"{ours:,.0f} effective draws/s",
                f"mcmc::metrop: {peer:,.0f} effective draws/s",
                f"{ours / peer:,.0f}×",
                f"at least {TARGET}×",
                bool(ours >= TARGET * peer),
            )
        )
    return results
