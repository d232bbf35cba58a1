"""The coverage study's settings, its rows, and R's check of the first sample of each size."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field, field_validator

from fertreport.analyses.expectations import Check, expect
from fertreport.analyses.recorder import Recorder
from fertreport.document.model import Block
from fertreport.estimators.arrays import Matrix, Vector
from fertreport.estimators.intervals import Support
from fertreport.executor import Executor
from fertreport.report.view import View
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.rates import TFR
from fertreport.settings.base import OneOrMany
from fertreport.settings.study import CommonSettings
from fertreport.studies.simulation.coverage import report
from fertreport.studies.simulation.coverage.measures import (
    ALL,
    COVERAGE,
    IMPOSSIBLE,
    MARKED,
    REJECTION,
    TRUTH,
    UNMARKED,
)
from fertreport.studies.simulation.coverage.targets import ESTIMATES, RATES, TESTS, Target
from fertreport.studies.simulation.coverage.trials import Plan, Tally, analyse, repeat, true_values
from fertreport.studies.simulation.study import Samples, Simulated, Simulation, mean_and_error, refuse_past
from r_bridge import RCall

NAME = "coverage"
STUDIED = tuple(dict.fromkeys(target.run.analysis for target in (*ESTIMATES, *TESTS)))
MOST_SAMPLES = 200_000
# These bound the time and the memory of one task.
SAMPLES_IN_TASK, CLUSTERS_IN_TASK = 50, 5000
TOLERANCE = 1e-8

Clusters = Annotated[
    tuple[Annotated[int, Field(ge=4, le=1000)], ...],
    OneOrMany,
    Field(min_length=1, max_length=8),
    AfterValidator(lambda sizes: tuple(sorted(set(sizes)))),
]


class CoverageSettings(CommonSettings):
    """`sizes` are clusters in a sample, and `weight_ratio` is the largest weight over the least."""

    samples: Samples = 400
    sizes: Clusters = (6, 12, 30, 100)
    weight_ratio: float = Field(default=4, ge=1, le=1000)
    population_clusters: int = Field(default=3000, ge=100, le=20_000, multiple_of=10)
    analyses: Annotated[tuple[str, ...], OneOrMany, Field(min_length=1)] = STUDIED

    @field_validator("analyses")
    @classmethod
    def _studied(cls, analyses: tuple[str, ...]) -> tuple[str, ...]:
        if not set(analyses) <= set(STUDIED):
            raise ValueError(f"choose from {', '.join(STUDIED)}")
        return analyses

    @property
    def plan(self) -> Plan:
        estimates, tests = (
            [target for target in targets if target.run.analysis in self.analyses]
            for targets in (ESTIMATES, TESTS)
        )
        return Plan(self, self.population_clusters, self.weight_ratio, estimates, tests)


class CoverageSimulation(Simulation[CoverageSettings]):
    name = NAME
    settings = CoverageSettings

    def simulate(self, settings: CoverageSettings, executor: Executor) -> Simulated:
        refuse_past(settings.samples * len(settings.sizes), MOST_SAMPLES, "samples")
        plan, samples = settings.plan, range(settings.samples)
        truths = true_values(plan)
        at_once = min(SAMPLES_IN_TASK, CLUSTERS_IN_TASK // settings.sizes[-1])
        shares = [samples[first : first + at_once] for first in samples[::at_once]]
        tasks = [(size, share) for size in settings.sizes for share in shares]
        tallies = executor.map(partial(repeat, plan, truths), tasks, "Simulating")

        record = Recorder(NAME, TOTAL, settings.confidence)
        for target, truth in zip(plan.estimates, truths, strict=True):
            record.add(TRUTH, truth, scenario=target.name)
        for at, size in enumerate(settings.sizes):
            _summarise(record, plan, str(size), tallies[at * len(shares) : (at + 1) * len(shares)])
        return Simulated.joined(
            [Simulated(record.rows, []), *(_first_sample(plan, n) for n in settings.sizes)]
        )

    def blocks(self, view: View, settings: CoverageSettings) -> Iterator[Block]:
        return report.blocks(view, settings.plan, settings.sizes)

    def findings(self, view: View, settings: CoverageSettings) -> Iterator[str]:
        return report.findings(view, settings.plan, settings.sizes)


def _summarise(record: Recorder, plan: Plan, term: str, tallies: Sequence[Tally]) -> None:
    outcomes: Matrix = np.concatenate([tally.outcomes for tally in tallies])
    measures = [COVERAGE] * len(plan.estimates) + [REJECTION] * len(plan.tests)

    def add(measure: Measure, target: Target, method: str, values: Vector) -> None:
        n = int(np.count_nonzero(~np.isnan(values)))
        independent = Support(freedom=max(n - 1, 1), clusters=0)
        share, error = mean_and_error(values)
        record.add(
            measure, share, error, term=term, method=method, scenario=target.name, support=independent, n=n
        )

    by_target = np.moveaxis(outcomes, 0, -1)
    for target, measure, (answer, marked) in zip(
        (*plan.estimates, *plan.tests), measures, by_target, strict=True
    ):
        add(measure, target, ALL, answer)
        add(measure, target, UNMARKED, answer[marked == 0])
        add(MARKED, target, ALL, marked)
    impossible, intervals = sum(each.impossible for each in tallies), sum(each.intervals for each in tallies)
    record.add(IMPOSSIBLE, impossible, term=term, n=intervals)


def _first_sample(plan: Plan, clusters: int) -> Simulated:
    """Its TFR, which shows that the weights, clusters and strata reach the analyses as they were drawn."""
    sample = plan.draw(clusters, [0])
    studies = plan.studies([Target("tfr", RATES, TFR)])
    row = analyse(RATES, studies[RATES], sample).get(TOTAL, TFR)
    women, births, design = sample.women, sample.women.births, sample.women.design
    assert row and births
    group = Group("sample", f"first of {clusters} clusters")
    row = row._replace(key=row.key._replace(analysis=NAME, by=group.by, group=group.name))
    arguments = {
        "women": {
            "born": women.born,
            "interview": women.interview,
            "weight": design.weight,
            "cluster": design.cluster,
            "stratum": design.stratum[design.cluster],
        },
        "births": {"mother": births.mother + 1, "date": births.date},
        "confidence": plan.settings.confidence,
        "intervals": plan.settings.intervals,
    }
    call = RCall("simulated_clusters.R", "check_sample", arguments, ("survey",))
    return Simulated([row], [Check(call, expect([row], TOLERANCE, ("estimate", "se", "lower", "upper")))])


SIMULATION = CoverageSimulation()
