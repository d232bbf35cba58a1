"""From a survey or a waits table to the rows of the fecundability analysis."""

from dataclasses import dataclass

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.fecundability.fitting import Fitted, fit_sample
from fertreport.analyses.fecundability.rows import (
    record_comparison,
    record_fit,
    record_selection,
    record_tests,
)
from fertreport.analyses.fecundability.sample import CENSORED, marriage_terms, wait_samples
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.document.wording import Wording
from fertreport.estimators.arrays import Vector
from fertreport.results.groups import TOTAL, Group
from fertreport.results.rows import Results
from fertreport.settings.fecundability import FecundabilitySettings

# With fewer at risk, one conception makes a spike in the Kaplan–Meier shares.
LEAST_AT_RISK = 10


@dataclass(frozen=True)
class FecundabilityDetails:
    """`rules` are each sample's rules of selection, by its method. `ages` are the terms of age at marriage.

    `shares` is the observed share conceiving in each month, by group and method.
    """

    settings: FecundabilitySettings
    rules: dict[str, tuple[str, ...]]
    ages: tuple[str, ...]
    shares: dict[tuple[Group, str], Vector]
    from_survey: bool
    inferred: bool
    weighted: bool
    in_cycles: bool
    ever_married: bool

    @property
    def fits(self) -> tuple[str, ...]:
        """`ml`, `censored` or both. The last is the one that findings lead with."""
        return tuple(self.rules)


def estimate(job: Job) -> Outcome[FecundabilityDetails]:
    data, settings, limits = job.data, job.study.fecundability, job.study.limits.women
    survey = data if isinstance(data, Survey) else None
    samples, terms = wait_samples(data, settings), marriage_terms(data, settings)
    design = survey.design if survey and settings.weighted else None
    counts = data.count if isinstance(data, Waits) else np.ones(len(data.groupings[0].codes))
    records = {group: job.recorder("fecundability", group) for group in data.groups}
    shares = {}
    for sample in samples:
        for grouping in data.groupings:
            record_selection([records[group] for group in grouping.groups], sample, grouping, counts)
            fitted = fit_sample(sample, grouping, len(terms), counts, design, job.study.confidence)
            firsts = np.arange(len(grouping.groups)) * len(terms)
            for group, first in zip(grouping.groups, firsts.tolist(), strict=True):
                for at, term in enumerate(terms, first):
                    record_fit(records[group], fitted, at, term, limits, job.study.confidence)
                record_tests(records[group], fitted, first, limits)
                if len(terms) > 1:
                    ages = np.arange(first + 1, first + len(terms))
                    record_comparison(records[group], "between_ages", "", fitted, ages, limits)
                shares[group, sample.method] = _shares(fitted, first)
            if grouping.by:
                record_comparison(records[TOTAL], "between_groups", grouping.by, fitted, firsts, limits)
    details = FecundabilityDetails(
        settings,
        {sample.method: sample.rules for sample in samples},
        terms[1:],
        shares,
        from_survey=survey is not None,
        inferred=survey is not None and survey.first_conception is None,
        weighted=design is not None,
        in_cycles=isinstance(data, Waits) and data.in_cycles,
        ever_married=survey is not None and survey.currently_married is None,
    )
    return Outcome(
        Results(row for each in records.values() for row in each.rows), details, _notes(job, details)
    )


def _shares(fitted: Fitted, at: int) -> Vector:
    at_risk = fitted.tables.at_risk[at]
    return fitted.tables.shares[at, at_risk >= LEAST_AT_RISK if fitted.method == CENSORED else at_risk > 0]


def _notes(job: Job, details: FecundabilityDetails) -> tuple[str, ...]:
    applies = {
        "only_censored": details.fits == (CENSORED,),
        "ever_married": details.ever_married,
        "no_weights": details.settings.weighted and not details.weighted,
    }
    say = Wording(job.study.report)
    return tuple(say(f"fecundability.notes.{key}") for key in applies if applies[key])
