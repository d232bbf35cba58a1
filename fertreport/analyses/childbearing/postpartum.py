"""The months after a birth in which its mother cannot conceive."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan

import numpy as np
import polars as pl

from fertreport.analyses.declared import Indicators, Tally, record_indicators, spans
from fertreport.analyses.recorder import size_flags
from fertreport.analyses.records import age, birth_records, has_births_of, short_history_note
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.data.answers import Question
from fertreport.data.survey import Survey
from fertreport.estimators.current_status import median_durations
from fertreport.results.measures import childbearing as measures
from fertreport.results.measures.exact_age import NOT_REACHED
from fertreport.results.notes import Note
from fertreport.settings.study import Study

# The middle of each two-month group. The month of the interview is half a month long.
MIDPOINTS = np.array([0.75, *(low + 0.5 for low in range(2, measures.MONTHS_AFTER, 2))])

latest = pl.col("later") == 0
amenorrhoeic, abstaining = pl.col(Question.AMENORRHOEIC) == 1, pl.col(Question.ABSTAINING) == 1

AFTER_A_BIRTH = Indicators(
    "childbearing.postpartum",
    measures.RECENT_BIRTHS,
    among=pl.col("last_of_delivery"),
    values={
        measures.INSUSCEPTIBLE: latest & (amenorrhoeic | abstaining),
        measures.AMENORRHOEIC: latest & amenorrhoeic,
        measures.ABSTAINING: latest & abstaining,
    },
    parts=spans(pl.col("months_ago"), measures.MONTHS_SINCE_BIRTH),
)


def record_postpartum(
    survey: Survey, women: pl.DataFrame, groupings: Sequence[GroupRecorders], study: Study
) -> list[Note]:
    if not has_births_of(survey, measures.MONTHS_AFTER):
        return [short_history_note(AFTER_A_BIRTH.name, measures.MONTHS_AFTER)]
    births = birth_records(survey, women, measures.MONTHS_AFTER)
    notes = record_indicators(AFTER_A_BIRTH, births, groupings, study.limits)
    if AFTER_A_BIRTH.possible(births):
        _record_medians(Tally(AFTER_A_BIRTH, births, len(survey)), "", groupings, study)
        for term, of_age in spans(age, measures.MOTHERS_AGES).items():
            tally = Tally(replace(AFTER_A_BIRTH, among=AFTER_A_BIRTH.among & of_age), births, len(survey))
            _record_medians(tally, term, [each for each in groupings if each.has_reports], study)
    return notes


def _record_medians(tally: Tally, term: str, groupings: Sequence[GroupRecorders], study: Study) -> None:
    (top, births), width, by_design = tally.of_parts, len(tally.columns), study.intervals == "design"
    for groups in groupings:
        domains = groups.domains
        still, began, counts = (
            domains.cell_totals(top),
            domains.cell_totals(births),
            domains.unweighted(births),
        )
        for at, (state, *_) in enumerate(tally.columns):
            medians = median_durations(
                domains, still[:, at::width], began, counts, MIDPOINTS, study.confidence, by_design
            )
            for record, median, in_all in zip(groups.recorders, medians, counts.sum(axis=1), strict=True):
                if in_all:
                    n = median.n or in_all
                    flags = size_flags(n, study.limits.women) + (
                        (NOT_REACHED,) if isnan(median.estimate) else ()
                    )
                    add = record.adder(term=term, n=n, support=median.support, flags=flags)
                    add(measures.DURATIONS[state], median.estimate, median.se, interval=median.limits)
