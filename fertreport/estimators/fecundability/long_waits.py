"""Complete waits of any length, as a simulation draws them.

With α ≤ 2 or a tiny θ, a wait can run to millions of months, and no table can give each month a column. So
waits from `HORIZON` on are kept one by one, and enter the likelihood as weights on further Chebyshev nodes.
"""

from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np
from numpy.polynomial import chebyshev

from fertreport.estimators.arrays import Integers, Matrix, Vector
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.likelihood import Likelihood
from fertreport.estimators.fecundability.wait_tables import WaitTables

HORIZON = 1024
# Later months fall into panels of this width in log t, each with nodes of its own.
PANEL, NODES = log(32), 24
START = HORIZON - 0.5


@dataclass(frozen=True, eq=False)
class LongWaits:
    """`short` tabulates the waits below `HORIZON`. The others are `waits`, each from its `sample`.

    If there are any, `short` has a column for every month below `HORIZON`.
    """

    short: WaitTables
    sample: Integers
    waits: Vector

    @classmethod
    def draw(
        cls, alpha: float, beta: float, women: int, samples: int, rng: np.random.Generator
    ) -> "LongWaits":
        """Drawing each month's count, and not each woman's wait, takes the same time for any sample size."""
        model = BetaGeometric.from_alpha_beta(alpha, beta)
        shares = np.append(model.probability(np.arange(HORIZON)), model.survival(HORIZON))
        counts = rng.multinomial(women, shares / shares.sum(), samples)
        sample = np.repeat(np.arange(samples), counts[:, -1])
        # Among couples who have waited h months, chances are Beta(α, β + h).
        chance = rng.beta(alpha, beta + HORIZON, len(sample))
        waits = HORIZON + np.floor(rng.standard_exponential(len(sample)) / -np.log1p(-chance))
        width = HORIZON if len(sample) else np.flatnonzero(counts.any(axis=0))[-1] + 1
        return cls(WaitTables(counts[:, :width].astype(float)), sample, waits)

    def frequencies(self, sample: int) -> tuple[Vector, Vector]:
        """One sample's distinct waits, and the women with each."""
        row = self.short.conceived[sample]
        waits, women = np.unique(self.waits[self.sample == sample], return_counts=True)
        return np.append(np.flatnonzero(row), waits), np.append(row[row > 0], women)

    @cached_property
    def power_sums(self) -> Matrix:
        long = [np.bincount(self.sample, self.waits**power, len(self.short)) for power in range(5)]
        return self.short.power_sums + np.array(long)

    def likelihood(self) -> Likelihood:
        if not len(self.waits):
            return Likelihood.of(self.short)
        samples, women = len(self.short), np.bincount(self.sample, minlength=len(self.short))
        # Up to the horizon, a long wait passes every month.
        early = Likelihood.of(self.short)
        last = Likelihood.of(WaitTables(np.eye(1, HORIZON, HORIZON - 1)))
        early_passed = early.passed + women[:, None] * (last.passed + last.conceived)
        months, passed, conceived = _late_weights(self.sample, self.waits, samples)
        return Likelihood(
            np.append(early.months, months),
            early.conceptions + women,
            np.hstack([early_passed, passed]),
            np.hstack([early.conceived, conceived]),
        )


def _late_weights(sample: Integers, waits: Vector, samples: int) -> tuple[Vector, Matrix, Matrix]:
    """Nodes, and each sample's weights on them for the months passed from `HORIZON` on and for conceptions.

    By Euler and Maclaurin, Σ g(t) from h to x − 1 is ∫ g − g′/24 between h − ½ and x − ½. The next term is
    below 1e-11 of g(h).
    """
    panels = int(log(waits.max() / START) / PANEL) + 1
    nodes = chebyshev.chebpts1(NODES)
    months = START * np.exp(PANEL * (np.arange(panels)[:, None] + (nodes + 1) / 2))
    basis = np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1))
    integral, slope = (
        chebyshev.chebint(basis, lbnd=-1, scl=PANEL / 2),
        chebyshev.chebder(basis, scl=2 / PANEL),
    )

    def summed(at: Vector, weight: Vector, series: Matrix) -> Matrix:
        """Each node's series, evaluated at these months and added up (samples × panels × nodes)."""
        panel, within = np.divmod(np.log(at / START) / PANEL, 1)
        cell, z = sample * panels + panel.astype(int), 2 * within - 1
        sums, before, term = [], weight * z, weight
        for _ in series:
            sums.append(np.bincount(cell, term, samples * panels))
            before, term = term, 2 * z * term - before
        return (np.array(sums).T @ series).reshape(samples, panels, -1)

    ends, ones = waits - 0.5, np.ones(len(waits))
    ending = summed(ends, ones, np.ones((1, 1)))
    beyond = np.cumsum(ending[:, ::-1], axis=1)[:, ::-1] - ending
    # ∫ g dt is ∫ g·t d(log t).
    passed = (beyond * integral.sum(axis=0) + summed(ends, ones, integral)) * months
    passed -= (summed(ends, 1 / ends, slope) - summed(START * ones, ones / START, slope)) / 24
    return months.ravel(), passed.reshape(samples, -1), summed(waits, ones, basis).reshape(samples, -1)
