"""Maheshwari, Singh and Pudir's study of three estimators of mean fecundability."""

from collections.abc import Iterator
from itertools import product
from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator

from fertreport.document.model import Block
from fertreport.executor import Executor
from fertreport.report.view import View
from fertreport.settings.study import CommonSettings
from fertreport.studies.simulation import fecundability_report
from fertreport.studies.simulation.study import Samples, Simulated, Simulation, Sizes, refuse_past
from fertreport.studies.simulation.wait_samples import NAME, Pair, Trial, run_trial

# In the order of the paper's Tables 1 to 8.
PAPER_PAIRS = (
    *((20.0, beta) for beta in (140.0, 180.0, 380.0, 780.0)),
    *((alpha, 400.0) for alpha in (10.25, 21.05, 44.44, 57.14)),
)
# With a smaller α, the fourth power of a wait can overflow.
LEAST_PARAMETER, MOST_PARAMETER = 0.2, 1_000_000
LEAST_THETA = 1e-4
MOST_SAMPLES, MOST_WAITS = 5_000_000, 10_000_000_000
# Evenly spread, this many take in each of the paper's pairs and each of its sizes.
CHECKED_IN_R = 8


class FecundabilityStudySettings(CommonSettings):
    """`pairs` are the (α, β) of couples' monthly chances, and `sizes` the women in a sample."""

    samples: Samples = 5000
    sizes: Sizes = (100, 200, 300, 400, 500, 750, 1000)
    pairs: Annotated[tuple[tuple[float, float], ...], Field(min_length=1, max_length=50)] = PAPER_PAIRS

    @field_validator("pairs", mode="before")
    @classmethod
    def _one_pair_or_many(cls, given: Any) -> Any:
        pairs = [given] if _is_pair(given) else given
        if not isinstance(pairs, list | tuple) or not all(map(_is_pair, pairs)):
            raise ValueError("give [alpha, beta], or a list of such pairs, as in [[20, 140], [3, 12]]")
        return pairs

    @field_validator("pairs")
    @classmethod
    def _within_reach(cls, pairs: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        for pair in pairs:
            if min(pair) < LEAST_PARAMETER or max(pair) > MOST_PARAMETER:
                raise ValueError(f"alpha and beta must lie between {LEAST_PARAMETER} and {MOST_PARAMETER:,}")
            if Pair(*pair).theta < LEAST_THETA:
                raise ValueError(f"the mean chance alpha / (alpha + beta) must be at least {LEAST_THETA}")
        return tuple(dict.fromkeys(pairs))

    @property
    def models(self) -> list[Pair]:
        return [Pair(*pair) for pair in self.pairs]


def _is_pair(value: Any) -> bool:
    return isinstance(value, list | tuple) and [type(each) in (int, float) for each in value] == [True, True]


class FecundabilitySimulation(Simulation[FecundabilityStudySettings]):
    name = NAME
    settings = FecundabilityStudySettings

    def simulate(self, settings: FecundabilityStudySettings, executor: Executor) -> Simulated:
        sizes, of_each_size = settings.sizes, settings.samples * len(settings.pairs)
        refuse_past(of_each_size * len(sizes), MOST_SAMPLES, "samples")
        refuse_past(of_each_size * sum(sizes), MOST_WAITS, "waits")
        cases = list(product(settings.models, sizes))
        checked = np.linspace(0, len(cases) - 1, CHECKED_IN_R).round()
        trials = [
            Trial(pair, n, settings.samples, settings.seed, settings.confidence, at in checked)
            for at, (pair, n) in enumerate(cases)
        ]
        return Simulated.joined(executor.map(run_trial, trials, "Simulating"))

    def blocks(self, view: View, settings: FecundabilityStudySettings) -> Iterator[Block]:
        return fecundability_report.blocks(view, settings.models, settings.sizes)

    def findings(self, view: View, settings: FecundabilityStudySettings) -> Iterator[str]:
        return fecundability_report.findings(view, settings.models, settings.sizes)


SIMULATION = FecundabilitySimulation()
