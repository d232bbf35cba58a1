"""The bias, MSE and coverage of Bhattacharyya's plain and corrected TFR as the sample grows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fertreport.analyses.expectations import Check, expect
from fertreport.analyses.recorder import Recorder
from fertreport.document.model import Block
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, normal_quantile
from fertreport.executor import Executor
from fertreport.report.view import View
from fertreport.results.groups import TOTAL, Group
from fertreport.settings.study import CommonSettings
from fertreport.studies.simulation import stratified_report
from fertreport.studies.simulation.known_population import Population, uneven_population
from fertreport.studies.simulation.measures import (
    AVERAGE,
    BIAS,
    COVERAGE,
    ESTIMATED_BIAS,
    ESTIMATED_MSE,
    INCOMPLETE,
    MSE,
    TFR,
    TFR_BIAS,
    TRUTH,
)
from fertreport.studies.simulation.study import (
    Samples,
    Simulated,
    Simulation,
    Sizes,
    mean_and_error,
    refuse_past,
)
from r_bridge import RCall

NAME = "stratified"
MOST_SAMPLES = 2_000_000
TOLERANCE = 1e-8


class StratifiedSettings(CommonSettings):
    """`sizes` are women sampled in each stratum."""

    samples: Samples = 5000
    sizes: Sizes = (50, 100, 200, 400, 800, 1600)


class StratifiedSimulation(Simulation[StratifiedSettings]):
    name = NAME
    settings = StratifiedSettings

    def simulate(self, settings: StratifiedSettings, executor: Executor) -> Simulated:
        refuse_past(settings.samples * len(settings.sizes), MOST_SAMPLES, "samples")
        if settings.sizes[-1] > (smallest := uneven_population().sizes.min()):
            cause = f"the smallest stratum has only {smallest:,.0f} women."
            raise InputError("setting sizes", cause, "Ask for no more than that from each stratum.")
        return Simulated.joined(executor.map(partial(_one_size, settings), settings.sizes, "Simulating"))

    def blocks(self, view: View, settings: StratifiedSettings) -> Iterator[Block]:
        return stratified_report.blocks(view, settings.sizes)

    def findings(self, view: View, settings: StratifiedSettings) -> Iterator[str]:
        return stratified_report.findings(view, settings.sizes)


def _one_size(settings: StratifiedSettings, size: int) -> Simulated:
    population = uneven_population()
    samples = population.draw(size, settings.samples, np.random.default_rng([settings.seed, size]))
    summaries = [population.estimate(sample) for sample in samples]
    first_order, quantile = population.first_order_error(samples), normal_quantile(settings.confidence)
    record = Recorder(NAME, TOTAL, settings.confidence)
    record.add(TFR, population.tfr, term=str(size), method=TRUTH)
    for method, pairs in {
        "ratio": [(each.estimate, each.se) for each in summaries],
        "corrected": [(each.corrected, each.corrected_se) for each in summaries],
    }.items():
        estimate, se = np.array(pairs).T
        error = estimate - population.tfr
        measures = {
            AVERAGE: estimate,
            # Taking away a term whose mean is zero leaves the bias, and far less noise.
            BIAS: error - first_order,
            MSE: error**2,
            ESTIMATED_MSE: se**2,
            COVERAGE: np.abs(error) <= quantile * se + 1e-12,
        }
        if method == "ratio":
            measures[ESTIMATED_BIAS] = np.array([each.bias for each in summaries])
            measures[INCOMPLETE] = (samples.sum(axis=(1, 2)) == 0).any(axis=1)
        for measure, values in measures.items():
            record.add(measure, *mean_and_error(values), term=str(size), method=method, n=settings.samples)

    first = Recorder(NAME, Group("sample", f"first of n={size}"), settings.confidence)
    first.add(TFR, summaries[0].estimate, summaries[0].se, method="ratio")
    first.add(TFR, summaries[0].corrected, summaries[0].corrected_se, method="corrected")
    first.add(TFR_BIAS, summaries[0].bias)
    check = Check(_r_call(population, samples[0]), expect(first.rows, TOLERANCE))
    return Simulated([*record.rows, *first.rows], [check])


def _r_call(population: Population, sample: Integers) -> RCall:
    stratum, age = np.indices(population.women.shape).reshape(2, -1)
    table = {
        "stratum": stratum + 1,
        "age": age + 1,
        "women": sample.sum(axis=1).ravel(),
        "births": sample[:, 1].ravel(),
    }
    arguments = {"table": table, "population": population.sizes, "widths": population.ages.widths}
    return RCall("simulated_strata.R", "check_sample", arguments, ("survey",))


SIMULATION = StratifiedSimulation()
