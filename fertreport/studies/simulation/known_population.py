"""Repeated stratified samples from a known population, to try Bhattacharyya's estimators."""

from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Matrix, Vector
from fertreport.estimators.design import ClusterTotals, Design
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.ratios import Ratios, Summary, estimate_ratios


@dataclass(frozen=True, eq=False)
class Population:
    """Women, and those of them who gave birth in the last year (strata × age groups)."""

    ages: AgeGroups
    women: Integers
    births: Integers

    @property
    def tfr(self) -> float:
        return float(self.births.sum(axis=0) / self.women.sum(axis=0) @ self.ages.widths)

    @property
    def sizes(self) -> Vector:
        return self.women.sum(axis=1).astype(float)

    def draw(self, per_stratum: int, samples: int, rng: np.random.Generator) -> Integers:
        """Sampled women without and with a birth (samples × strata × 2 × age groups)."""
        kinds = np.hstack([self.women - self.births, self.births])
        drawn = [rng.multivariate_hypergeometric(stratum, per_stratum, samples) for stratum in kinds]
        return np.stack(drawn, axis=1).reshape(samples, len(kinds), 2, -1)

    def first_order_error(self, samples: Integers) -> Vector:
        """The part of each sample's error in the TFR that is linear in its counts. Its mean is zero."""
        weighted = samples * (self.sizes / samples[0].sum(axis=(1, 2)))[:, None, None]
        women = self.women.sum(axis=0)
        residual = weighted[:, :, 1].sum(axis=1) - self.births.sum(axis=0) / women * weighted.sum(axis=(1, 2))
        return residual / women @ self.ages.widths

    def estimate(self, sample: Integers) -> Summary:
        """The TFR of one sample, by the estimator that reports use."""
        return self.ratios(sample).summary(self.ages.widths * 1.0)

    def ratios(self, sample: Integers | Matrix) -> Ratios:
        strata, groups = self.women.shape
        stratum = np.repeat(np.arange(strata), 2 * groups)
        design = Design.without_replacement(stratum, self.sizes, sample.ravel().astype(float))
        values: Matrix = np.tile(np.kron([[0, 1], [1, 1]], np.eye(groups)), (strata, 1))
        totals = ClusterTotals(design, np.arange(len(stratum)), values * design.weight[:, None])
        return estimate_ratios(totals, *np.arange(2 * groups).reshape(2, -1))


def uneven_population() -> Population:
    """A large stratum of high fertility and three small ones of low: equal samples then give a clear bias."""
    shares = np.array(
        [[0.22, 0.19, 0.16, 0.14, 0.11, 0.10, 0.08], [0.13, 0.14, 0.15, 0.15, 0.15, 0.14, 0.14]]
    )
    schedule = np.array([0.16, 0.32, 0.31, 0.26, 0.18, 0.09, 0.03])
    women = np.round(shares[[0, 1, 1, 1]] * np.array([[60_000], [20_000], [15_000], [5_000]])).astype(int)
    births = np.round(women * schedule * np.array([[1], [0.3], [0.25], [0.2]])).astype(int)
    return Population(AgeGroups.regular(15, 49, 5), women, births)
