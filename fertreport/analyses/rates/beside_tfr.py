"""What stands beside the TFR as a check on it: current pregnancies, and the families of older women."""

from collections.abc import Sequence

import numpy as np

from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.data.answers import Question
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask, Vector, sparse_column
from fertreport.estimators.exposure import age_span
from fertreport.results.measures.rates import COMPLETED, PREGNANT, MeanMeasures
from fertreport.settings.study import Study


def record_pregnant(survey: Survey, study: Study, groupings: Sequence[GroupRecorders]) -> None:
    pregnant, (first, last) = survey.answers[Question.PREGNANT], study.rates.ages
    among = (survey.age >= first) & (survey.age <= last) & ~np.isnan(pregnant)
    _record(PREGNANT, "", np.nan_to_num(pregnant), among, study, groupings)


def record_completed(survey: Survey, study: Study, groupings: Sequence[GroupRecorders]) -> str:
    """Children ever born at 40-49, or at 40-44 where the ages stop there. Returns the term, if any."""
    assert survey.births is not None
    # A survey of ages up to 44 has a few women who had turned 45 by their interview.
    high = 50 if study.rates.ages[1] >= 49 and survey.age.max() > 45 else 45
    among = (survey.age >= 40) & (survey.age < high)
    if survey.history_months is not None or study.rates.ages[1] < 44 or not among.any():
        return ""
    born = np.bincount(survey.births.mother, minlength=len(survey)).astype(float)
    _record(COMPLETED, age_span(40, high), born, among, study, groupings)
    return age_span(40, high)


def _record(
    measures: MeanMeasures,
    term: str,
    values: Vector,
    among: Mask,
    study: Study,
    groupings: Sequence[GroupRecorders],
) -> None:
    top, women = sparse_column(values * among), sparse_column(among)
    for groups in groupings:
        groups.record_ratios(measures, [term], top, women, study.limits.women)
