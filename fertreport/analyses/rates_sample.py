"""A survey or a counts table, as the design and tallies that the rates estimator takes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fertreport.analyses.window import current_window
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers
from fertreport.estimators.design import Design
from fertreport.estimators.exposure import AgeGroups, tally
from fertreport.estimators.rates import GFR_AGES, Tallies, tally_last_year, tally_window
from fertreport.settings.rates import RatesSettings


@dataclass(frozen=True)
class RatesSample:
    """`record` is the row of the data that each unit of the design comes from."""

    design: Design
    tallies: Tallies
    record: Integers
    last_year: bool
    has_sex: bool
    gfr_terms: tuple[str, ...]
    unknown_sex: int = 0


def rates_sample(data: Dataset, settings: RatesSettings) -> RatesSample:
    if isinstance(data, Counts):
        refuse_end(settings)
        return _from_counts(data, settings)
    assert isinstance(data, Survey)
    return _from_survey(data, settings)


def refuse_end(settings: RatesSettings) -> None:
    if settings.end:
        cause = "a table has no dates, so its period cannot be moved."
        raise InputError("setting rates.end", cause, "Leave it out, or use a survey with birth histories.")


def _from_survey(survey: Survey, settings: RatesSettings) -> RatesSample:
    births = survey.births
    assert births is not None
    ages = AgeGroups.regular(*settings.ages, settings.width)
    last_year = settings.exposure == "last-year"
    window = current_window(survey, settings)
    recent = window.holds(births.mother, births.date)
    mother, date, female = births.mother[recent], births.date[recent], births.female[recent]
    if last_year:
        tallies = tally_last_year(survey.age, mother, female, ages)
    else:
        tallies = tally_window(survey.born, mother, date, female, window, ages)
    unknown = int((~births.sex_known[recent]).sum())
    # Without women of 45-49, those of 15-49 would be those of 15-44 under another name.
    gfr_terms = tuple(GFR_AGES) if survey.age.max() > 45 else ("",)
    has_sex = bool(births.sex_known.any())
    return RatesSample(survey.design, tallies, np.arange(len(survey)), last_year, has_sex, gfr_terms, unknown)


def births_tally(survey: Survey, settings: RatesSettings, chosen: Integers) -> sparse.csr_array:
    """Some of the births of the current window, by woman and age group as the rates count them."""
    assert survey.births is not None
    ages, mother = AgeGroups.regular(*settings.ages, settings.width), survey.births.mother[chosen]
    when = survey.interview[mother] if settings.exposure == "last-year" else survey.births.date[chosen]
    return tally(mother, ages.index((when - survey.born[mother]) // 12), len(survey), len(ages))


def _from_counts(counts: Counts, settings: RatesSettings) -> RatesSample:
    units, edges = counts.units, set(counts.ages.edges)
    tallies = tally_last_year(units.age, units.mother, units.female, ages_of_table(counts.ages, settings))
    gfr_terms = tuple(term for term, ages in GFR_AGES.items() if set(ages.edges) <= edges)
    return RatesSample(counts.design, tallies, units.record, True, counts.daughters is not None, gfr_terms)


def ages_of_table(own: AgeGroups, settings: RatesSettings) -> AgeGroups:
    """The table's own groups, unless the settings ask for others that can be made from them."""
    given = settings.model_fields_set
    first, last = settings.ages if "ages" in given else (own.edges[0], own.edges[-1] - 1)
    edges = (
        range(first, last + 1, settings.width)
        if "width" in given
        else [e for e in own.edges if first < e <= last]
    )
    wanted = {first, *edges, last + 1}
    if not wanted <= set(own.edges):
        cause = f"the table's age groups ({', '.join(own.labels)}) cannot be regrouped so."
        raise InputError(
            "settings rates.ages and rates.width", cause, "Leave them out to use the table's own."
        )
    return AgeGroups(tuple(sorted(wanted)))
