"""A survey or a counts table, as the design and tallies that the rates estimator takes."""

from dataclasses import dataclass

import numpy as np

from fertreport.analyses.window import current_window
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers
from fertreport.estimators.design import Design
from fertreport.estimators.exposure import AgeGroups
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
    has_gfr: bool = True
    unknown_sex: int = 0


def rates_sample(data: Dataset, settings: RatesSettings) -> RatesSample:
    if isinstance(data, Counts):
        if settings.end:
            cause = "a table of counts has no dates, so its period cannot be moved."
            raise InputError(
                "setting rates.end", cause, "Leave it out, or use a survey with birth histories."
            )
        return _from_counts(data, settings)
    assert isinstance(data, Survey)
    return _from_survey(data, settings)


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
    has_sex = bool(births.sex_known.any())
    return RatesSample(survey.design, tallies, np.arange(len(survey)), last_year, has_sex, True, unknown)


def counts_design(counts: Counts) -> Design:
    """Each row as three kinds of identical women: with no birth, with a son, and with a daughter."""
    daughters = np.zeros(len(counts.women)) if counts.daughters is None else counts.daughters
    copies = np.concatenate([counts.women - counts.births, counts.births - daughters, daughters])
    return Design.without_replacement(np.tile(counts.stratum, 3), counts.population, copies)


def _from_counts(counts: Counts, settings: RatesSettings) -> RatesSample:
    rows = len(counts.women)
    record = np.tile(np.arange(rows), 3)
    mother = np.arange(rows, 3 * rows)
    first_age = np.array(counts.ages.edges)[counts.age[record]]
    tallies = tally_last_year(first_age, mother, mother >= 2 * rows, _ages_of_table(counts.ages, settings))
    has_gfr = set(GFR_AGES.edges) <= set(counts.ages.edges)
    return RatesSample(counts_design(counts), tallies, record, True, counts.daughters is not None, has_gfr)


def _ages_of_table(own: AgeGroups, settings: RatesSettings) -> AgeGroups:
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
