"""Runs every screen, on each survey of a file, and settles how far back its histories can be trusted."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertreport.data.survey import Births, Survey
from fertreport.estimators.arrays import Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.source import Source
from fertreport.readers.survey.cautions import outcomes, population
from fertreport.readers.survey.cautions.histories import Reach, find_reach, surplus_births
from fertreport.readers.survey.cautions.sample import Sample
from fertreport.readers.survey.cautions.several_surveys import several_surveys, survey_columns
from fertreport.readers.survey.cautions.sexes import find_men, sex_columns
from fertreport.readers.survey.cautions.timeline import timeline_of
from fertreport.readers.survey.histories import Histories
from fertreport.readers.survey.layouts import Layout
from fertreport.readers.survey.pooling import Pool
from fertreport.readers.survey.women import Women
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings

# From here up a count of children is a code for "unknown".
UNKNOWN_COUNT = 90
OPEN_ENDED = re.compile(r"\+|more|plus|más")


@dataclass(frozen=True)
class Screens:
    """`sexes` and `surveys` are the columns that may show men among the rows, or several surveys.

    `stated_in` is the column of children ever born, if there is one.
    """

    settings: SurveySettings
    stated_in: str
    sexes: Sequence[str]
    surveys: Sequence[str]
    asks_if_pooled: bool

    @classmethod
    def of(cls, source: Source, layout: Layout, given: SurveySettings) -> "Screens":
        # An empty survey.pooled_by says that there is one survey.
        asks = bool(given.pooled_by) or "pooled_by" not in given.model_fields_set
        surveys = survey_columns(source) if asks else []
        return cls(layout.settings, layout.children_ever_born or "", sex_columns(source), surveys, asks)

    @property
    def columns(self) -> list[str]:
        return [*self.sexes, *self.surveys, *filter(None, [self.stated_in])]

    def apply(
        self, survey: Survey, women: Women, histories: Histories | None, pool: Pool, chosen: Mask
    ) -> Survey:
        """The whole file is screened, since a part may well be odd. But `chosen` may leave a fault out."""
        sample = _sample(survey, women.columns.get(self.stated_in), chosen)
        sexes = {name: women.columns[name] for name in self.sexes}
        men = find_men(sexes, sample.parity if histories else None)
        cautions = [men.caution(chosen) if men else None]
        female = ~men.rows if men and men.rows is not None else np.ones(len(survey), bool)
        if men and men.rows is None and not cautions[0]:
            female = chosen
        reaches = []
        for code in np.flatnonzero(np.bincount(pool.codes[chosen & female])).tolist():
            own = pool.codes == code
            reach, found = self._screen(sample.keep(own & female), histories is not None)
            if self._pooling(survey, women, own):
                found.append(self._pooling(survey, women, own & chosen))
            if pool.by:
                name = pool.names[code]
                found = [Note("cautions.in_survey", survey=name, caution=each) for each in found if each]
            cautions += found
            reaches += [reach] if reach else []
        if histories:
            births_per_mother = len(sample.date) / max(int(np.count_nonzero(sample.parity)), 1)
            cautions += outcomes.losses(histories.columns, histories.picked_by)
            cautions += outcomes.no_deaths(histories.columns, births_per_mother)
        about = replace(
            survey.about,
            cautions=(*filter(None, cautions), *survey.about.cautions),
            notes=(*survey.about.notes, *self._notes(sample, reaches, histories is not None)),
        )
        months, first_births_known = self._reach(reaches)
        return replace(survey, about=about, history_months=months, first_births_known=first_births_known)

    def _screen(self, sample: Sample, has_births: bool) -> tuple[Reach | None, list[Note | None]]:
        """Each screen runs only if none before it has explained what it would find."""
        wives = population.only_wives(sample)
        if not has_births:
            return None, [wives]
        rows = wives or population.only_mothers(sample) or population.few_young_women(sample)
        reach = find_reach(sample, timeline_of(sample), self.stated_in, all_women=not rows)
        if isinstance(months := self.settings.births.months, int):
            reach = None if reach and reach.agrees_with(months) else reach
        elif not (rows or reach):
            rows = population.birthless_clusters(sample) or population.many_childless(sample)
        found = [
            rows,
            self._caution(reach),
            surplus_births(sample, self.stated_in),
            population.impossible_ages(sample),
        ]
        return reach, found if any(found) else [population.impossible_rates(sample)]

    def _caution(self, reach: Reach | None) -> Note | None:
        if reach and reach.months is not None and self.settings.births.months is None:
            return Note("cautions.withheld", caution=reach.caution)
        return reach.caution if reach else None

    def _pooling(self, survey: Survey, women: Women, rows: Mask) -> Note | None:
        if not self.asks_if_pooled:
            return None
        cluster = survey.design.cluster[rows] if survey.choices.cluster else None
        ids = [women.columns[name].keep(rows) for name in self.settings.id if women.share_ids]
        named = {name: women.columns[name].keep(rows) for name in self.surveys}
        return several_surveys(survey.interview[rows] + survey.calendar_offset, cluster, ids, named)

    def _reach(self, reaches: Sequence[Reach]) -> tuple[int | None, bool]:
        if (stated := self.settings.births.months) is not None:
            return (None, True) if stated == "all" else (stated, False)
        months = min((reach.months for reach in reaches if reach.months is not None), default=None)
        return months, all(reach.first_births_known for reach in reaches)

    def _notes(self, sample: Sample, reaches: Sequence[Reach], has_births: bool) -> Iterator[Note]:
        if isinstance(months := self.settings.births.months, int):
            yield Note("survey.notes.stated_reach", months=months)
        elif has_births and not reaches and (short := int((sample.stated > sample.parity).sum())):
            yield Note("survey.notes.fewer_than_stated", column=self.stated_in, count=short)


def _sample(survey: Survey, stated: Column | None, chosen: Mask) -> Sample:
    unknown, none = np.full(len(survey), np.nan), np.zeros(0, np.int32)
    marriage = unknown if survey.marriage is None else survey.marriage
    married = np.zeros(len(survey), bool) if survey.currently_married is None else survey.currently_married
    return Sample(
        survey.interview,
        survey.born,
        survey.design.weight,
        survey.design.cluster,
        survey.all_women_factors.get("", np.ones(len(survey))),
        marriage,
        married | ~np.isnan(marriage),
        unknown if stated is None else _counts(stated),
        chosen,
        survey.births.mother if survey.births else none,
        survey.births.date if survey.births else none,
        survey.births is not None and _lists_latest_first(survey.births),
    )


def _lists_latest_first(births: Births) -> bool:
    """A few thousand births show it."""
    if births.origin is None:
        return False
    steps = np.diff(births.origin[:5000])[np.diff(births.mother[:5000]) == 0]
    return bool(np.sign(steps).sum() < 0)


def _counts(column: Column) -> Vector:
    """Words, and codes with a label such as "6 or more", are no counts."""
    found = column.categories()
    exact = [
        value
        if isinstance(value, float) and 0 <= value < UNKNOWN_COUNT and not OPEN_ENDED.search(name)
        else np.nan
        for value, name in zip(found.values, found.names, strict=True)
    ]
    return np.array([*exact, np.nan])[found.codes]
