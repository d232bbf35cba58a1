"""From a survey or a waits table to the rows of the fecundability analysis."""

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.fecundability import curves
from fertreport.analyses.fecundability.fitting import fit_sample
from fertreport.analyses.fecundability.rows import (
    record_comparison,
    record_doubts,
    record_fit,
    record_selection,
    record_shares,
    record_tests,
)
from fertreport.analyses.fecundability.sample import marriage_terms, wait_samples
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.results.details.fecundability import Densities, FecundabilityDetails, FittedWaits
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.fecundability import (
    AGES_ALIKE,
    CENSORED,
    GROUPS_ALIKE,
)
from fertreport.results.notes import Note
from fertreport.results.rows import Results


def estimate(job: Job) -> Outcome[FecundabilityDetails]:
    data, settings, limits = job.data, job.study.fecundability, job.study.limits.women
    survey = data if isinstance(data, Survey) else None
    samples, terms = wait_samples(data, settings), marriage_terms(data, settings)
    design = survey.design if survey and settings.weighted else None
    counts = data.count if isinstance(data, Waits) else np.ones(len(data.groupings[0].codes))
    records = {group: job.recorder("fecundability", group) for group in data.groups}
    densities: dict[Group, Densities] = {}
    waits: dict[str, dict[Group, FittedWaits]] = {sample.method: {} for sample in samples}
    for sample in samples:
        for grouping in data.groupings:
            record_selection([records[group] for group in grouping.groups], sample, grouping, counts)
            fitted = fit_sample(sample, grouping, len(terms), counts, design, job.study.confidence)
            firsts = np.arange(len(grouping.groups)) * len(terms)
            for group, first in zip(grouping.groups, firsts.tolist(), strict=True):
                for at, term in enumerate(terms, first):
                    record_fit(records[group], fitted, at, term, job.study)
                record_tests(records[group], fitted, first, limits)
                if len(terms) > 1:
                    ages = np.arange(first + 1, first + len(terms))
                    record_comparison(records[group], AGES_ALIKE, "", fitted, ages, limits)
                record_shares(records[group], fitted, first, limits)
                if line := curves.fitted_waits(fitted, first):
                    waits[sample.method][group] = line
                if sample is samples[0] and (lines := curves.densities(fitted, first, terms, limits[0])):
                    densities[group] = lines
            if grouping.by:
                record_comparison(records[TOTAL], GROUPS_ALIKE, grouping.by, fitted, firsts, limits)
    if survey:
        for grouping in data.groupings:
            record_doubts([records[group] for group in grouping.groups], samples[0], grouping, survey, limits)
    details = FecundabilityDetails(
        {sample.method: sample.rules for sample in samples},
        terms[1:],
        densities,
        waits,
        months=settings.months,
        longest_wait=settings.longest_wait,
        condition=settings.where or "",
        from_survey=survey is not None,
        inferred=survey is not None and survey.first_conception is None,
        weighted=design is not None,
        in_cycles=isinstance(data, Waits) and data.in_cycles,
        ever_married=survey is not None and survey.currently_married is None,
    )
    return Outcome(
        Results(row for each in records.values() for row in each.rows), details, _notes(job, details)
    )


def _notes(job: Job, details: FecundabilityDetails) -> tuple[Note, ...]:
    applies = {
        "only_censored": details.fits == (CENSORED,),
        "ever_married": details.ever_married,
        "no_weights": job.study.fecundability.weighted and not details.weighted,
    }
    return tuple(Note(f"fecundability.notes.{key}") for key in applies if applies[key])
