"""What the analysis preferences needs, estimates and asks of R."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.declared import Categories, Indicators, needs_note, record_indicators, spans
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.records import (
    age,
    birth_records,
    has_births_of,
    of_childbearing_age,
    recorded,
    short_history_note,
    standard_details,
    women_records,
)
from fertreport.analyses.survey_domains import group_recorders
from fertreport.data.answers import Question
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.categories import WANTED, WISHES
from fertreport.results.details.standard import StandardDetails
from fertreport.results.measures import preferences as measures
from fertreport.results.measures.standard import FIVE_YEAR_AGES
from fertreport.results.notes import Note

GESTATION, HALFWAY = 9, 5

married, wish, ideal = pl.col("married"), pl.col(Question.WISH), pl.col(Question.IDEAL_CHILDREN)
family_sizes = spans(pl.col(Question.LIVING_CHILDREN) + pl.col(Question.PREGNANT), measures.FAMILY_SIZES)
ideal_place = pl.when(ideal.is_finite()).then(ideal.clip(0, measures.MOST)).otherwise(measures.MOST + 1)

WISH = Indicators(
    "preferences.wish",
    measures.ASKED_WISH,
    among=of_childbearing_age & married,
    values={measures.WISH: Categories(wish, WISHES)},
    parts=family_sizes,
    by_background=False,
)
NO_MORE = Indicators(
    "preferences.wish",
    measures.MARRIED_WOMEN,
    among=WISH.among,
    values={measures.WANTS_NO_MORE: (wish == WISHES.index("no_more")) | (wish == WISHES.index("sterilised"))},
    parts=family_sizes,
    parts_by_background=True,
)
IDEAL = Indicators(
    "preferences.ideal",
    measures.ASKED_IDEAL,
    among=of_childbearing_age,
    values={measures.IDEAL: Categories(ideal_place, measures.IDEALS)},
    parts=family_sizes,
    by_background=False,
)
MEAN_IDEAL = Indicators(
    "preferences.mean_ideal",
    measures.NUMERIC_IDEAL,
    among=of_childbearing_age & ideal.is_finite(),
    values={measures.MEAN_IDEAL: ideal},
    parts=family_sizes | spans(age, FIVE_YEAR_AGES),
)
MARRIED_MEAN_IDEAL = Indicators(
    "preferences.mean_ideal",
    measures.MARRIED_NUMERIC_IDEAL,
    among=MEAN_IDEAL.among & married,
    values={measures.MARRIED_MEAN_IDEAL: ideal},
    parts=family_sizes,
    by_background=False,
)
PLANNING = Indicators(
    "preferences.planning",
    measures.PLANNED_BIRTHS,
    among=of_childbearing_age,
    values={measures.PLANNING: Categories(pl.col(Question.BIRTH_WANTED), WANTED)},
    parts=spans(pl.col("order"), measures.ORDERS) | spans(pl.col("age_at_birth"), measures.AGES_AT_BIRTH),
    by_background=False,
)


class PreferencesAnalysis(Analysis[StandardDetails]):
    name = "preferences"

    def needs(self, data: Dataset) -> Note | None:
        if not isinstance(data, Survey):
            return Note("standard.needs_survey")
        if Question.WISH in data.answers and (lacking := WISH.lacking(women_records(data))):
            return None if Question.IDEAL_CHILDREN in data.answers else needs_note(lacking)
        asked = {*data.answers, *(data.births.answers if data.births else ())}
        wanted = {Question.WISH, Question.IDEAL_CHILDREN, Question.BIRTH_WANTED}
        return None if asked & wanted else needs_note([Question.WISH, Question.IDEAL_CHILDREN])

    def estimate(self, job: Job) -> Outcome[StandardDetails]:
        survey, limits = job.data, job.study.limits
        assert isinstance(survey, Survey)
        groupings, women = group_recorders(job, self.name), women_records(survey)
        notes = [note for each in (WISH, IDEAL) for note in record_indicators(each, women, groupings, limits)]
        # These rest on the same questions, whose notes have been made.
        for each in (NO_MORE, MEAN_IDEAL, MARRIED_MEAN_IDEAL):
            record_indicators(each, women, groupings, limits)
        pregnancies = {Question.PREGNANT, Question.PREGNANCY_WANTED} <= set(survey.answers)
        if has_births_of(survey, measures.PLANNING_MONTHS):
            notes += record_indicators(PLANNING, _conceptions(survey, women, pregnancies), groupings, limits)
        else:
            notes.append(short_history_note(PLANNING.name, measures.PLANNING_MONTHS))
        details = replace(standard_details(survey), pregnancies=pregnancies)
        return Outcome(recorded(groupings), details, tuple(notes))

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        return [Recomputation("preferences.R", "recompute_preferences", packages=("survey",))]


def _conceptions(survey: Survey, women: pl.DataFrame, pregnancies: bool) -> pl.DataFrame:
    """Recent births, and current pregnancies as the births that they will be. Twins share an order."""
    ever_born = pl.col(Question.EVER_BORN) if Question.EVER_BORN in women else pl.lit(None, pl.Float32)
    births = birth_records(survey, women, measures.PLANNING_MONTHS).with_columns(
        order=ever_born - pl.col("later") - pl.col("twins_before")
    )
    if not (pregnancies and Question.BIRTH_WANTED in births):
        return births
    months = pl.col(Question.MONTHS_PREGNANT) if Question.MONTHS_PREGNANT in women else pl.lit(HALFWAY)
    expected = (
        women.with_columns(months_old=survey.interview - survey.born)
        .filter(pl.col(Question.PREGNANT) == 1)
        .with_columns(
            order=ever_born + 1,
            age_at_birth=(pl.col("months_old") + GESTATION - months.fill_null(HALFWAY)) // 12,
            birth_wanted=pl.col(Question.PREGNANCY_WANTED),
        )
    )
    return pl.concat([births, expected], how="diagonal_relaxed")


ANALYSIS = PreferencesAnalysis()
