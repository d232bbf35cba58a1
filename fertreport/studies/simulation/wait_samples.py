"""Repeated samples of waits from one beta-geometric model, and R's check of the first of them."""

from typing import NamedTuple

import numpy as np

from fertreport.analyses.expectations import Check, expect
from fertreport.analyses.recorder import Recorder
from fertreport.estimators.arrays import Mask, Matrix, Vector
from fertreport.estimators.fecundability.estimates import Fecundability, Theta, estimates_beside
from fertreport.estimators.fecundability.fit import WaitFits, fit_likelihood, limits_hold
from fertreport.estimators.fecundability.long_waits import LongWaits
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.fecundability import LOGLIK
from fertreport.studies.simulation.measures import (
    AVERAGE,
    BIAS,
    COVERAGE,
    MSE,
    NO_HETEROGENEITY,
    NO_INTERVAL,
    THETA,
    TRUTH,
)
from fertreport.studies.simulation.study import Simulated, generator, mean_and_error, scenario_name
from r_bridge import RCall

NAME = "fecundability"
METHODS = ("moments", "ml", "bayes")
# How closely R must agree.
EXACT, LIKELIHOOD, FITTED = 1e-10, 1e-8, 1e-5
# These bound the memory of one batch.
SAMPLES_AT_ONCE, WAITS_AT_ONCE = 1024, 2**20


class Pair(NamedTuple):
    alpha: float
    beta: float

    @property
    def theta(self) -> float:
        return self.alpha / (self.alpha + self.beta)

    @property
    def scenario(self) -> str:
        return scenario_name(alpha=self.alpha, beta=self.beta)


class Trial(NamedTuple):
    """One row of one table. If it is `checked`, its first sample goes to R."""

    pair: Pair
    size: int
    samples: int
    seed: int
    confidence: float
    checked: bool


def run_trial(trial: Trial) -> Simulated:
    pair, size = trial.pair, trial.size
    rng = generator(trial.seed, *pair, size)
    at_once = max(1, min(SAMPLES_AT_ONCE, WAITS_AT_ONCE // size))
    batches, first = [], Simulated([], [])
    for done in range(0, trial.samples, at_once):
        waits = LongWaits.draw(*pair, size, min(at_once, trial.samples - done), rng)
        likelihood, waited = waits.likelihood(), waits.power_sums[1]
        found = estimates_beside(fit_likelihood(likelihood, waited, None), waits.power_sums, trial.confidence)
        held = limits_hold(pair.theta, found.ml, likelihood, waited, trial.confidence)
        batches.append(_outcomes(found, held, pair.theta))
        if trial.checked and not done:
            with_limits = fit_likelihood(likelihood[:1], waited[:1], trial.confidence)
            first = _first_sample(trial, *waits.frequencies(0), found, with_limits)

    record = Recorder(NAME, TOTAL, trial.confidence)
    record.add(THETA, pair.theta, term=str(size), method=TRUTH, scenario=pair.scenario)
    for method, (theta, covered, no_interval, at_limit) in zip(METHODS, np.dstack(batches), strict=True):
        measures = {
            AVERAGE: theta,
            BIAS: theta - pair.theta,
            MSE: (theta - pair.theta) ** 2,
            COVERAGE: covered,
            NO_INTERVAL: no_interval,
            NO_HETEROGENEITY: at_limit,
        }
        for measure, values in measures.items():
            record.add(
                measure,
                *mean_and_error(values),
                term=str(size),
                method=method,
                scenario=pair.scenario,
                n=trial.samples,
            )
    return Simulated([*record.rows, *first.rows], first.checks)


def _outcomes(found: Fecundability, ml_covered: Mask, truth: float) -> Matrix:
    """Methods × (θ, covered, no interval, geometric limit) × samples."""

    def closed_form(each: Theta, at_limit: Mask) -> tuple[Vector, Mask, Mask, Mask]:
        return each.theta, (each.lower <= truth) & (truth <= each.upper), np.isnan(each.lower), at_limit

    ml = found.ml.theta, ml_covered, np.isnan(found.ml.theta), found.ml.at_limit
    return np.array(
        [closed_form(found.moments, found.waits.at_limit), ml, closed_form(found.bayes, found.ml.at_limit)]
    )


def _first_sample(
    trial: Trial, waits: Vector, women: Vector, found: Fecundability, with_limits: WaitFits
) -> Simulated:
    group = Group("sample", f"first of {trial.pair.scenario} n={trial.size}")
    record = Recorder(NAME, group, trial.confidence)
    for method in METHODS:
        each = getattr(found, method)
        limits = with_limits if method == "ml" else each
        record.add(
            THETA, each.theta[0], method=method, interval=(limits.lower[0], limits.upper[0]), n=trial.size
        )
    expectations = expect(record.rows, FITTED, ("estimate", "lower", "upper"), slack=0)
    record.add(LOGLIK, found.ml.loglik[0], n=trial.size)
    expectations += expect(record.rows[-1:], LIKELIHOOD, slack=EXACT)
    arguments = {"table": {"wait": waits, "women": women}, "confidence": trial.confidence}
    call = RCall("simulated_waits.R", "check_sample", arguments, ("VGAM",))
    return Simulated(record.rows, [Check(call, expectations)])
