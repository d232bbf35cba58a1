"""What the analysis childbearing needs, estimates and asks of R."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.childbearing.postpartum import record_postpartum
from fertreport.analyses.declared import Indicators, needs_note, record_indicators, spans
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.records import age, factor_notes, recorded, standard_details, women_records
from fertreport.analyses.survey_domains import group_recorders
from fertreport.data.answers import Question
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.standard import StandardDetails
from fertreport.results.measures import childbearing as measures
from fertreport.results.notes import Note

mother = pl.col(Question.EVER_BORN) > 0
pregnant = pl.col(Question.PREGNANT) == 1
had_loss = pl.col(Question.PREGNANCY_LOSS) == 1
amenorrhoeic = pl.col(Question.AMENORRHOEIC) == 1
periods_stopped = pl.col(Question.PERIODS_STOPPED) == 1

TEENAGERS = Indicators(
    "childbearing.teenagers",
    measures.TEENAGERS,
    among=age.is_between(15, 19),
    values={
        measures.TEENAGE_MOTHERS: mother,
        measures.FIRST_PREGNANCY: pregnant & ~mother,
        measures.BEGUN_CHILDBEARING: mother | pregnant,
        measures.PREGNANCY_LOSS: had_loss,
        measures.EVER_PREGNANT: mother | pregnant | had_loss,
    },
    parts=spans(age, measures.TEENAGES),
    of_all_women=True,
)
MENOPAUSE = Indicators(
    "childbearing.menopause",
    measures.OLDER_WOMEN,
    among=age.is_between(30, 49),
    values={measures.MENOPAUSAL: periods_stopped & ~pregnant & ~amenorrhoeic},
    parts=spans(age, measures.MENOPAUSE_AGES),
    by_background=False,
)


class ChildbearingAnalysis(Analysis[StandardDetails]):
    name = "childbearing"

    def needs(self, data: Dataset) -> Note | None:
        if not isinstance(data, Survey):
            return Note("standard.needs_survey")
        women = _women(data)
        has_states = data.births is not None and {Question.AMENORRHOEIC, Question.ABSTAINING} & set(
            data.answers
        )
        if TEENAGERS.possible(women) or MENOPAUSE.possible(women) or has_states:
            return None
        return needs_note(TEENAGERS.lacking(women))

    def estimate(self, job: Job) -> Outcome[StandardDetails]:
        survey, limits = job.data, job.study.limits
        assert isinstance(survey, Survey)
        groupings, women = group_recorders(job, self.name), _women(survey)
        notes = (
            *record_indicators(TEENAGERS, women, groupings, limits),
            *record_postpartum(survey, women, groupings, job.study),
            *record_indicators(MENOPAUSE, women, groupings, limits),
            *factor_notes(survey),
        )
        return Outcome(recorded(groupings), standard_details(survey), notes)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        return [Recomputation("childbearing.R", "recompute_childbearing", packages=("survey",))]


def _women(survey: Survey) -> pl.DataFrame:
    """A history of first births alone is enough to tell who is a mother."""
    women = women_records(survey)
    if Question.EVER_BORN in women or survey.births is None or not survey.first_births_known:
        return women
    return women.with_columns(pl.Series(Question.EVER_BORN, np.isfinite(survey.first_birth).astype(int)))


ANALYSIS = ChildbearingAnalysis()
