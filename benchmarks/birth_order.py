"""Wald and PK-1 curves for six birth orders, against `nls` on the same rates."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Result, r_numbers
from fertreport.estimators.arrays import Matrix
from fertreport.estimators.birth_order.cohort import COHORT_AGES
from fertreport.estimators.birth_order.curve_fits import fit_curves
from fertreport.estimators.birth_order.curves import Wald
from fertreport.estimators.birth_order.schedules import AgeCells

GROUPS, WOMEN = 6, 2000
CELLS = AgeCells.of(COHORT_AGES)
# c, λ and μ of India's six orders in Pasupuleti's Table 9.
ORDERS = (
    *((0.945, 572.1, 20.28), (0.9, 706.4, 22.84), (0.724, 916.1, 24.96)),
    *((0.508, 1105.4, 26.92), (0.332, 1198.1, 29.08), (0.209, 1410.9, 31.07)),
)
# The peer has analytic derivatives too, and its own default tolerance, which is looser than ours.
PEER = """
arguments <- commandArgs(TRUE)
x <- 12:49 + 0.5
rates <- matrix(as.numeric(arguments[-1]), length(x))
wald <- deriv(~ c * sqrt(l / (2 * pi * x^3)) * exp(-l * (x - mu)^2 / (2 * mu^2 * x)), c("c", "l", "mu"),
              function(c, l, mu) NULL)
pk1 <- deriv(~ c * dnorm((x - m) / (left * a + (1 - left) * b)) / (left * a + (1 - left) * b),
             c("c", "m", "a", "b"), function(left, c, m, a, b) NULL)
fit <- list(
  wald = function(y, mean, sd)
    deviance(nls(y ~ wald(c, l, mu), start = c(c = sum(y), l = mean^3 / sd^2, mu = mean))),
  pk1 = function(y, mean, sd) min(sapply(x[-length(x)], function(age) tryCatch({
    left <- x <= age
    found <- nls(y ~ pk1(left, c, m, a, b), start = c(c = sum(y), m = age + 0.5, a = sd, b = sd),
                 algorithm = "port", lower = c(0, age, 0.25, 0.25), upper = c(Inf, age + 1, 50, 50))
    if (abs(coef(found)[1] / sum(y) - 1) <= 0.1) deviance(found) else Inf
  }, error = function(e) Inf)))
)[[arguments[1]]]
all <- function(rates) apply(rates, 2, function(y) {
  mean <- weighted.mean(x, y)
  fit(y, mean, sqrt(weighted.mean((x - mean)^2, y)))
})
invisible(all(rates[, 1:3]))
spent <- system.time(squares <- all(rates))
cat(sum(spent[c("user.self", "sys.self")]), format(squares, digits = 12))
"""


def _ours(model: str, groups: Matrix) -> tuple[float, list[float]]:
    """CPU seconds and sums of squares, with one batch for each group as in a run."""
    started = time.process_time()
    squares = [fit.rss if fit else np.inf for rates in groups for fit in fit_curves(model, CELLS, rates)]
    return time.process_time() - started, squares


def measure() -> list[Result]:
    expected = np.array([c * Wald(lam, mu).density(CELLS.x) for c, lam, mu in ORDERS])
    groups = np.random.default_rng(1).poisson(WOMEN * expected, (GROUPS, *expected.shape)) / WOMEN
    results = []
    for model, job in {"wald": "Wald curves", "pk1": "PK-1 curves, each in 37 intervals"}.items():
        with threadpool_limits(1):
            ours, squares = sorted(_ours(model, groups) for _ in range(3))[1]
        peer, *peer_squares = r_numbers(PEER, model, *map(str, groups.ravel()))
        if not np.allclose(squares, peer_squares, rtol=1e-6, atol=0):
            raise AssertionError(f"nls found other {job}, so the times cannot be compared")
        times = f"{1000 * ours:,.0f} ms", f"nls: {1000 * peer:,.0f} ms"
        results.append(Result(f"Fitting {len(squares)} {job}", *times, f"{peer / ours:.1f}× as fast"))
    return results
