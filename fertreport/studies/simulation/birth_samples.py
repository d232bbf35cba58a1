"""Samples of births by age group from known rates, and Verma's two estimates of their total."""

from typing import NamedTuple

import numpy as np

from fertreport.analyses.expectations import Check, expect
from fertreport.analyses.recorder import Recorder
from fertreport.estimators.arrays import Matrix, Vector, divide
from fertreport.estimators.marital import (
    BirthCounts,
    Inference,
    draw_posterior,
    maximum_likelihood,
    relative_risk,
)
from fertreport.estimators.misreporting import uniform_matrix
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.marital import RELATIVE_RISK
from fertreport.results.rows import Estimate
from fertreport.studies.simulation.measures import (
    AVERAGE,
    BIAS,
    COVERAGE,
    ESTIMATED_MSE,
    MSE,
    TMFR,
    TRUE_RELATIVE_RISK,
    TRUTH,
    WIDTH,
)
from fertreport.studies.simulation.study import Simulated, generator, mean_and_error, scenario_name
from r_bridge import RCall

NAME = "marital"
METHODS = ("ml", "bayes")
# Rounding must not decide whether an interval of no width holds the truth.
ROUNDING = 1e-12
# R's answer carries its own allowance for Monte Carlo error.
TOLERANCE = 1e-8


class Trial(NamedTuple):
    """`size` women in each age group, who give birth at `rates`. Every group has a width of 1."""

    rates: tuple[float, ...]
    size: int
    rho: tuple[float, ...]
    seed: int
    confidence: float

    def scenario(self, rho: float) -> str:
        return scenario_name(groups=len(self.rates), rho=rho)

    def estimate(self, sample: int, draws: int) -> tuple[BirthCounts, Matrix]:
        """That sample's counts, and its totals (ρ × methods × the fields of `Inference`)."""
        rng = generator(self.seed, len(self.rates), self.size, sample)
        counts = BirthCounts.of(self.size, rng.binomial(self.size, self.rates), widths=1)
        posterior = draw_posterior(counts, rng, draws)
        totals = [
            (maximum_likelihood(counts, each, self.confidence).total, posterior.total(each, self.confidence))
            for each in (uniform_matrix(rho, len(self.rates)) for rho in self.rho)
        ]
        return counts, np.array(totals)


def repeat(draws: int, task: tuple[Trial, range]) -> Matrix:
    trial, samples = task
    return np.array([trial.estimate(sample, draws)[1] for sample in samples])


def first_sample(draws: int, task: tuple[Trial, bool]) -> Simulated:
    """The rows of the paper's Table 2 and, if the task asks for it, R's check of them."""
    trial, checked = task
    counts, totals = trial.estimate(0, draws)
    table = Recorder(NAME, TOTAL, trial.confidence)
    own = Recorder(
        NAME, Group("sample", f"first of groups={len(trial.rates)} n={trial.size}"), trial.confidence
    )
    for rho, pair in zip(trial.rho, totals, strict=True):
        ml, bayes = (Inference(*each) for each in pair)
        names = ((table, str(trial.size), trial.scenario(rho)), (own, "", scenario_name(rho=rho)))
        for record, term, scenario in names:
            for method, each in zip(METHODS, (ml, bayes), strict=True):
                record.add(
                    TMFR,
                    each.estimate,
                    each.se,
                    term=term,
                    method=method,
                    interval=each[2:],
                    scenario=scenario,
                )
            record.add(RELATIVE_RISK, _known(relative_risk(ml, bayes), counts), term=term, scenario=scenario)
    if not checked:
        return Simulated(table.rows, [])
    expectations = expect(own.rows, TOLERANCE, ("estimate", "se", "lower", "upper"))
    return Simulated([*table.rows, *own.rows], [Check(_r_call(trial, counts, draws), expectations)])


def _known(risk: float, counts: BirthCounts) -> float:
    """Where every rate is 0 or 1 the posterior has no variance, whatever rounding leaves of it."""
    return risk if counts.interior.any() else np.nan


def summarise(trial: Trial, totals: Matrix) -> list[Estimate]:
    """What `repeat` found, over all the samples."""
    record, truth, term = Recorder(NAME, TOTAL, trial.confidence), sum(trial.rates), str(trial.size)
    for rho, by_method in zip(trial.rho, np.moveaxis(totals, 0, -1), strict=True):
        scenario, samples = trial.scenario(rho), len(totals)
        record.add(TMFR, truth, term=term, method=TRUTH, scenario=scenario)
        for method, (estimate, se, lower, upper) in zip(METHODS, by_method, strict=True):
            measures = {
                AVERAGE: estimate,
                BIAS: estimate - truth,
                MSE: (estimate - truth) ** 2,
                ESTIMATED_MSE: se**2,
                COVERAGE: (lower - ROUNDING <= truth) & (truth <= upper + ROUNDING),
                WIDTH: upper - lower,
            }
            for measure, values in measures.items():
                record.add(
                    measure, *mean_and_error(values), term=term, method=method, scenario=scenario, n=samples
                )
        ratio = _ratio_and_error(*(by_method[:, 0] - truth) ** 2)
        record.add(TRUE_RELATIVE_RISK, *ratio, term=term, method="bayes", scenario=scenario, n=samples)
    return record.rows


def _ratio_and_error(top: Vector, bottom: Vector) -> tuple[float, float]:
    """The ratio of two means over the same samples, with the delta method's Monte Carlo error."""
    ratio = float(divide(top.mean(), bottom.mean()))
    return ratio, mean_and_error(divide(top - ratio * bottom, bottom.mean()))[1]


def _r_call(trial: Trial, counts: BirthCounts, draws: int) -> RCall:
    arguments = {
        "women": counts.women,
        "births": counts.births,
        "rho": list(trial.rho),
        "confidence": trial.confidence,
        "draws": draws,
        "seed": int(generator(trial.seed, len(trial.rates), trial.size).integers(2**31 - 1)),
    }
    return RCall("marital.R", "check_sample", arguments, ("mcmc",))
