"""Samples through the product's own analyses, and what became of each interval and test."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.estimators.arrays import Matrix
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Interval
from fertreport.results.measures.marital import BOUNDARY
from fertreport.results.rows import FEW, FEW_CLUSTERS, INCOMPLETE, TOO_FEW, TRUNCATED, Estimate, Results
from fertreport.settings.study import CommonSettings, Study, check_settings
from fertreport.studies.simulation.coverage.sampling import Samples, population
from fertreport.studies.simulation.coverage.targets import Run, Target
from fertreport.studies.simulation.study import generator

# The flags that a table shows.
MARKS = frozenset((FEW, TOO_FEW, FEW_CLUSTERS, INCOMPLETE, TRUNCATED, BOUNDARY))
# Wald's limits, which the paper on marital fertility prescribes, can be negative.
WALD = ("marital", "ml")


@dataclass(frozen=True)
class Plan:
    """What every sample of a study shares."""

    settings: CommonSettings
    population_clusters: int
    weight_ratio: float
    estimates: Sequence[Target]
    tests: Sequence[Target]

    @property
    def census(self) -> Samples:
        return population(self.settings.seed, self.population_clusters, self.weight_ratio).census

    def draw(self, clusters: int, samples: Iterable[int]) -> Samples:
        seed = self.settings.seed
        whole = population(seed, self.population_clusters, self.weight_ratio)
        return whole.draw(clusters, [generator(seed, clusters, sample) for sample in samples])

    def studies(self, targets: Iterable[Target]) -> dict[Run, Study]:
        shared = {"seed", "confidence", "intervals", "limits"}
        return {
            each.run: check_settings(
                Study, self.settings.model_dump(include=shared), each.run.settings, each.name
            )
            for each in targets
        }


class Tally(NamedTuple):
    """`outcomes` is samples × targets × (held the truth, or for a test rejected; was marked).

    The first is NaN where there was no interval or test. `intervals` counts every row with limits.
    """

    outcomes: Matrix
    impossible: int
    intervals: int


def analyse(run: Run, study: Study, samples: Samples) -> Results:
    survey = run.survey(samples)
    return (
        load_analysis(run.analysis)
        .estimate(Job(study, samples.in_halves(survey) if run.in_halves else survey))
        .results
    )


def true_values(plan: Plan) -> list[float]:
    """What the same analyses give for the whole population."""
    unknown = [target for target in plan.estimates if target.truth is None]
    results = {run: analyse(run, study, plan.census) for run, study in plan.studies(unknown).items()}

    def truth(target: Target) -> float:
        if target.truth is not None:
            return target.truth
        row = target.row(results[target.run], TOTAL)
        assert row, f"the analyses give no row for {target.name}"
        return row.estimate

    return list(map(truth, plan.estimates))


def repeat(plan: Plan, truths: Sequence[float], task: tuple[int, range]) -> Tally:
    clusters, numbers = task
    together, apart = plan.draw(clusters, numbers), [plan.draw(clusters, [number]) for number in numbers]
    found: dict[Run, list[tuple[Results, Group]]] = {}
    for run, study in plan.studies((*plan.estimates, *plan.tests)).items():
        if run.in_halves:
            found[run] = [(analyse(run, study, sample), TOTAL) for sample in apart]
        else:
            results = analyse(run, study, together)
            found[run] = [(results, group) for group in together.groups]

    outcomes = []
    for target, truth in zip(plan.estimates, truths, strict=True):
        rows = (target.row(*each) for each in found[target.run])
        outcomes.append([_outcome(row, _holds(row, truth)) for row in rows])
    for target in plan.tests:
        rows = (target.row(*each) for each in found[target.run])
        outcomes.append(
            [_outcome(row, _rejects(row, target.truth, 1 - plan.settings.confidence)) for row in rows]
        )
    with_limits = [
        row
        for of_run in found.values()
        for results, group in of_run
        for row in results.of(group)
        if not isnan(row.lower) and (row.key.analysis, row.key.method) != WALD
    ]
    by_sample = np.array(outcomes, float).swapaxes(0, 1)
    return Tally(by_sample, sum(map(is_impossible, with_limits)), len(with_limits))


def is_impossible(row: Estimate) -> bool:
    """A negative rate, or a share outside 0 to 1."""
    scale = row.measure.interval
    return (scale in (Interval.LOG, Interval.LOGIT) and row.lower < 0) or (
        scale == Interval.LOGIT and row.upper > 1
    )


def _holds(row: Estimate | None, value: float) -> float:
    if row is None or isnan(row.lower) or isnan(row.upper):
        return nan
    return row.lower <= value <= row.upper


def _rejects(row: Estimate | None, null: float | None, significance: float) -> float:
    if null is not None:
        return 1 - _holds(row, null)
    return nan if row is None or isnan(row.estimate) else row.estimate < significance


def _outcome(row: Estimate | None, answer: float) -> tuple[float, bool]:
    return answer, row is None or isnan(answer) or bool(MARKS.intersection(row.flags))
