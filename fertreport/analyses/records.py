"""Women and births as frames, for declared indicators. A column is there only if the survey can fill it."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from fertreport.analyses.survey_domains import GroupRecorders, shared_factor_notes
from fertreport.data.answers import Question
from fertreport.data.survey import Survey
from fertreport.results.categories import MARITAL_STATUSES
from fertreport.results.details.standard import StandardDetails
from fertreport.results.notes import Note
from fertreport.results.rows import Results

YOUNGEST, OLDEST = 15, 49
IN_UNION = [MARITAL_STATUSES.index(name) for name in ("married", "living_together")]

age = pl.col("age")
of_childbearing_age = age.is_between(YOUNGEST, OLDEST)


def women_records(survey: Survey) -> pl.DataFrame:
    """Each question under its own name, and `age` and `married`. Counts come from the history if need be."""
    columns = {"woman": np.arange(len(survey), dtype=np.int32), "age": survey.age}
    births = survey.births
    if births is not None and survey.history_months is None:
        columns[Question.EVER_BORN] = np.bincount(births.mother, minlength=len(survey))
        if (alive := births.answers.get(Question.ALIVE)) is not None:
            columns[Question.LIVING_CHILDREN] = np.bincount(births.mother, alive, len(survey))
    women = pl.DataFrame({str(name): values for name, values in (columns | dict(survey.answers)).items()})
    women = women.fill_nan(None)
    if survey.currently_married is not None:
        return women.with_columns(married=survey.currently_married)
    if Question.MARITAL_STATUS in women:
        return women.with_columns(married=pl.col(Question.MARITAL_STATUS).cast(pl.Int8).is_in(IN_UNION))
    return women


def has_births_of(survey: Survey, months: int) -> bool:
    """Whether every birth of fewer than so many months ago is known."""
    return survey.births is not None and (
        survey.history_months is None or survey.history_months >= months - 1
    )


def birth_records(survey: Survey, women: pl.DataFrame, months: int) -> pl.DataFrame:
    """The births of fewer than so many months ago, beside their mothers' columns.

    `later` counts the mother's births after this one, and `twins_before` the earlier ones of its delivery.
    """
    births = survey.births
    assert births is not None
    ago = (survey.interview[births.mother] - births.date).astype(np.float32)
    if (stated := births.answers.get(Question.MONTHS_AGO)) is not None:
        ago = np.where(np.isnan(stated), ago, stated)
    rows = np.flatnonzero(ago < months)
    mother = births.mother[rows]
    later = np.searchsorted(births.mother, mother, side="right") - 1 - rows
    delivery = births.mother.astype(np.int64) * 4096 + births.date
    own = {
        "months_ago": ago[rows],
        "age_at_birth": (births.date[rows] - survey.born[mother]) // 12,
        "later": later,
        "twins_before": rows - np.searchsorted(delivery, delivery[rows]),
        "last_of_delivery": rows == np.searchsorted(delivery, delivery[rows], side="right") - 1,
    }
    if (wanted := births.answers.get(Question.BIRTH_WANTED)) is not None:
        own[Question.BIRTH_WANTED.value] = wanted[rows]
    return women[mother].hstack(pl.DataFrame(own).fill_nan(None))


def standard_details(survey: Survey) -> StandardDetails:
    ages = int(np.clip(survey.age.min(), YOUNGEST, OLDEST)), int(np.clip(survey.age.max(), YOUNGEST, OLDEST))
    return StandardDetails(ages, bool(survey.all_women_factors))


def short_history_note(table: str, months: int) -> Note:
    return Note(
        "standard.left_out", table=Note(f"{table}.name"), needs=Note("standard.needs_births", months=months)
    )


def factor_notes(survey: Survey) -> list[Note]:
    if not survey.all_women_factors:
        return []
    return [Note("standard.ever_married"), *shared_factor_notes(survey, survey.all_groupings)]


def recorded(groupings: Sequence[GroupRecorders]) -> Results:
    return Results(row for groups in groupings for record in groups.recorders for row in record.rows)
