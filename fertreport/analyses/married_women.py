"""A survey or a counts table, as the women whom the marital and quality analyses count."""

from dataclasses import dataclass

import numpy as np

from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.estimators.design import Design
from fertreport.estimators.exposure import Window
from fertreport.estimators.misreporting import rebuilt_age
from fertreport.settings.marital import MaritalSettings


@dataclass(frozen=True, eq=False)
class Women:
    """One entry for each unit of the design: a survey's woman, or identical women of a table's row.

    `record` is the unit's row of the data. In a table, `age` is the first of the row's age group.
    """

    design: Design
    record: Integers
    age: Integers
    married: Mask
    gave_birth: Mask

    @property
    def copies(self) -> Vector:
        return self.design.copies[self.design.cluster]


def women_of(data: Dataset) -> Women:
    if isinstance(data, Counts):
        units = data.units
        return Women(data.design, units.record, units.age, np.ones(len(units.age), bool), units.gave_birth)
    assert isinstance(data, Survey)
    gave_birth = np.zeros(len(data), bool)
    if births := data.births:
        gave_birth[births.mother[Window.before(data.interview, 12).holds(births.mother, births.date)]] = True
    married = np.zeros(len(data), bool) if data.currently_married is None else data.currently_married
    return Women(data.design, np.arange(len(data)), data.age, married, gave_birth)


def rebuilt_ages(data: Dataset, settings: MaritalSettings) -> tuple[Integers, Integers]:
    """The rows of the married women whose age can be rebuilt, and those ages."""
    if not isinstance(data, Survey) or data.marriage is None or data.currently_married is None:
        return np.zeros(0, int), np.zeros(0, int)
    midpoint = settings.rebuild == "midpoint"
    ages = rebuilt_age(
        data.born, data.marriage, data.first_birth, data.interview, data.cohabitation, midpoint
    )
    in_range = (data.age >= settings.ages[0]) & (data.age <= settings.ages[1])
    rows = np.flatnonzero(data.currently_married & in_range & ~np.isnan(ages))
    return rows, ages[rows].astype(int)
