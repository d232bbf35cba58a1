"""What the analysis nuptiality needs, estimates and asks of R."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.declared import Categories, Indicators, needs_note, record_indicators, spans
from fertreport.analyses.exact_age import cohorts_of, record_exact_ages
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.records import (
    IN_UNION,
    age,
    factor_notes,
    of_childbearing_age,
    recorded,
    standard_details,
    women_records,
)
from fertreport.analyses.survey_domains import group_recorders
from fertreport.data.answers import Question
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask, Vector
from fertreport.results.categories import MARITAL_STATUSES
from fertreport.results.details.standard import StandardDetails
from fertreport.results.measures import nuptiality as measures
from fertreport.results.measures.standard import FIVE_YEAR_AGES
from fertreport.results.notes import Note

# Only the ever-married can lack an age at marriage, so leaving out many would make marriage seem late.
MOST_UNKNOWN = 0.1

marital_status, age_at_marriage = pl.col(Question.MARITAL_STATUS), pl.col(Question.AGE_AT_MARRIAGE)

STATUS = Indicators(
    "nuptiality.status",
    measures.STATUS_WOMEN,
    among=of_childbearing_age,
    values={
        measures.MARITAL_STATUS: Categories(marital_status, MARITAL_STATUSES, unseen="never_married"),
        measures.UNION_STATUS: Categories(pl.col("union"), measures.UNION_STATUSES, unseen="never_married"),
    },
    parts=spans(age, FIVE_YEAR_AGES),
    by_background=False,
    of_all_women=True,
)
EARLY_MARRIAGE = Indicators(
    "nuptiality.early",
    measures.YOUNG_WOMEN,
    among=age.is_between(20, 24),
    values={
        measures.MARRIED_BEFORE_15: age_at_marriage < 15,
        measures.MARRIED_BEFORE_18: age_at_marriage < 18,
    },
    of_all_women=True,
)


class NuptialityAnalysis(Analysis[StandardDetails]):
    name = "nuptiality"

    def needs(self, data: Dataset) -> Note | None:
        if not isinstance(data, Survey):
            return Note("standard.needs_survey")
        if data.marriage is not None or {Question.MARITAL_STATUS, Question.AGE_AT_MARRIAGE} & set(
            data.answers
        ):
            return None
        return needs_note([Question.AGE_AT_MARRIAGE])

    def estimate(self, job: Job) -> Outcome[StandardDetails]:
        survey, limits = job.data, job.study.limits
        assert isinstance(survey, Survey)
        groupings, women = group_recorders(job, self.name), women_records(survey)
        ages = _ages_at_marriage(survey)
        ever = _ever_married(survey, women, ages)
        notes = record_indicators(STATUS, _with_union(women, ever), groupings, limits)
        details = standard_details(survey)
        table = Note("nuptiality.exact_age.name")
        if ages is None:
            notes.append(Note("standard.left_out", table=table, needs=needs_note([Question.AGE_AT_MARRIAGE])))
        elif (unknown := ever & np.isnan(ages)).sum() > MOST_UNKNOWN * ever.sum():
            notes.append(Note("nuptiality.notes.withheld", count=unknown.sum(), total=ever.sum()))
        else:
            record_exact_ages(measures.FIRST_MARRIAGE, ages, ~unknown, job, groupings)
            never_is_late = pl.Series(
                Question.AGE_AT_MARRIAGE, np.where(ever, ages, np.inf), nan_to_null=True
            )
            record_indicators(EARLY_MARRIAGE, women.with_columns(never_is_late), groupings, limits)
            details = replace(details, cohorts=tuple(cohorts_of(job.study)))
            if unknown.any():
                notes.append(Note("nuptiality.notes.unknown", count=unknown.sum()))
        return Outcome(recorded(groupings), details, (*notes, *factor_notes(survey)))

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        return [Recomputation("nuptiality.R", "recompute_nuptiality", packages=("survey",))]


def _ages_at_marriage(survey: Survey) -> Vector | None:
    """Completed years, as stated or else from the date. NaN for never, and for unknown."""
    stated = survey.answers.get(Question.AGE_AT_MARRIAGE)
    dated = None if survey.marriage is None else (survey.marriage - survey.born) // 12
    if stated is None:
        return dated
    return np.where(stated <= survey.age, stated, np.nan if dated is None else dated)


def _ever_married(survey: Survey, women: pl.DataFrame, ages: Vector | None) -> Mask:
    signs = [np.full(len(survey), bool(survey.all_women_factors))]
    if ages is not None:
        signs.append(~np.isnan(ages))
    if Question.MARITAL_STATUS in women:
        signs.append(women[Question.MARITAL_STATUS].to_numpy() > 0)
    if survey.currently_married is not None:
        signs.append(survey.currently_married)
    return np.asarray(np.logical_or.reduce(signs))


def _with_union(women: pl.DataFrame, ever: Mask) -> pl.DataFrame:
    """`union` is a place in UNION_STATUSES."""
    if Question.MARITAL_STATUS in women:
        now = marital_status.cast(pl.Int8).is_in(IN_UNION)
        return women.with_columns(union=pl.when(now).then(1).otherwise(2 * marital_status.sign()))
    if "married" in women:
        return women.with_columns(union=np.where(women["married"].to_numpy(), 1, 2 * ever))
    return women


ANALYSIS = NuptialityAnalysis()
