"""Verma, Nath and Dwivedi's Table 2, with the true risks and coverage of its two estimators."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field, StrictFloat, StrictInt

from fertreport.analyses.recorder import Recorder
from fertreport.document.model import Block
from fertreport.errors import InputError
from fertreport.executor import Executor
from fertreport.report.view import View
from fertreport.results.groups import TOTAL
from fertreport.settings.base import OneOrMany
from fertreport.settings.study import CommonSettings
from fertreport.studies.simulation import marital_report
from fertreport.studies.simulation.birth_samples import NAME, Trial, first_sample, repeat, summarise
from fertreport.studies.simulation.measures import (
    ASMFR,
)
from fertreport.studies.simulation.study import (
    Samples,
    Simulated,
    Simulation,
    Sizes,
    generator,
    refuse_past,
    scenario_name,
)

MOST_GROUPS = 35
MOST_SAMPLES, MOST_DRAWS = 500_000, 10_000_000_000
SAMPLES_IN_TASK = 250

Groups = Annotated[
    tuple[Annotated[StrictInt, Field(ge=2, le=MOST_GROUPS)], ...],
    OneOrMany,
    Field(min_length=1, max_length=10),
    AfterValidator(lambda groups: tuple(sorted(set(groups)))),
]
Rho = Annotated[
    tuple[Annotated[StrictFloat, Field(gt=0, le=1)], ...],
    OneOrMany,
    Field(min_length=1, max_length=10),
    AfterValidator(lambda rho: tuple(sorted(set(rho), reverse=True))),
]
Rates = Annotated[
    tuple[Annotated[StrictFloat, Field(gt=0, lt=1)], ...], Field(min_length=2, max_length=MOST_GROUPS)
]


class MaritalStudySettings(CommonSettings):
    """`sizes` are women in each age group. `rates` replace the paper's uniform draws, and so `groups`.

    `draws` from the posterior serve the sample of Table 2, and `sample_draws` each repeated sample.
    """

    samples: Samples = 2000
    sizes: Sizes = (50, 150)
    groups: Groups = (3, 5, 7)
    rho: Rho = (1.0, 0.9, 0.8)
    rates: Rates | None = None
    draws: int = Field(default=100_000, ge=1_000, le=500_000)
    sample_draws: int = Field(default=4_000, ge=1_000, le=500_000)

    @property
    def schedules(self) -> list[tuple[float, ...]]:
        """The true rates for each number of age groups."""
        if self.rates:
            return [self.rates]
        return [tuple(generator(self.seed, groups).random(groups).tolist()) for groups in self.groups]

    @property
    def trials(self) -> list[Trial]:
        return [
            Trial(rates, n, self.rho, self.seed, self.confidence)
            for rates in self.schedules
            for n in self.sizes
        ]


class MaritalSimulation(Simulation[MaritalStudySettings]):
    name = NAME
    settings = MaritalStudySettings

    def simulate(self, settings: MaritalStudySettings, executor: Executor) -> Simulated:
        if settings.rates and "groups" in settings.model_fields_set:
            cause = "rates already gives the number of age groups."
            raise InputError("setting groups", cause, "Set either rates or groups.")
        trials, samples = settings.trials, range(settings.samples)
        refuse_past(len(samples) * len(trials), MOST_SAMPLES, "samples")
        draws = len(samples) * settings.sample_draws + settings.draws
        refuse_past(
            draws * sum(len(trial.rates) for trial in trials), MOST_DRAWS, "posterior draws of a rate"
        )

        checked = [(trial, trial.size in (settings.sizes[0], settings.sizes[-1])) for trial in trials]
        parts = executor.map(partial(first_sample, settings.draws), checked, "Drawing posteriors")
        shares = [samples[first : first + SAMPLES_IN_TASK] for first in samples[::SAMPLES_IN_TASK]]
        tasks = [(trial, share) for trial in trials for share in shares]
        totals = np.concatenate(executor.map(partial(repeat, settings.sample_draws), tasks, "Simulating"))
        rows = [row for each in map(summarise, trials, np.split(totals, len(trials))) for row in each]

        truth = Recorder(NAME, TOTAL, settings.confidence)
        for rates in settings.schedules:
            for group, rate in enumerate(rates, 1):
                truth.add(ASMFR, rate, term=str(group), scenario=scenario_name(groups=len(rates)))
        return Simulated.joined([Simulated([*truth.rows, *rows], []), *parts])

    def blocks(self, view: View, settings: MaritalStudySettings) -> Iterator[Block]:
        return marital_report.blocks(view, settings.trials)

    def findings(self, view: View, settings: MaritalStudySettings) -> Iterator[str]:
        return marital_report.findings(view, settings.trials)


SIMULATION = MaritalSimulation()
