"""Women with their birth histories. Dates are century-month codes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fertreport.data.answers import Members, Question
from fertreport.data.dataset import Dataset
from fertreport.data.domain import Domain
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.estimators.design import Design


@dataclass(frozen=True, eq=False)
class Births:
    """Live births, sorted by mother and then by date. `mother` is a row of the survey.

    `origin` is where the file has each: its slot among the columns of births, or its row in a file of births.
    """

    mother: Integers
    date: Integers
    female: Mask
    sex_known: Mask
    complete: Vector | None = None
    origin: Integers | None = None
    answers: Mapping[Question, Vector] = field(default_factory=dict)

    @cached_property
    def order(self) -> Integers:
        """1 for a mother's first birth. Twins follow one another."""
        position = np.arange(len(self.mother))
        starts = np.diff(self.mother, prepend=-1) != 0
        return position - np.maximum.accumulate(np.where(starts, position, 0)) + 1

    def of(self, women: Integers) -> tuple[Integers, Integers]:
        """The births of some women: their rows here, and each one's mother as a position in `women`."""
        first = np.searchsorted(self.mother, women.astype(self.mother.dtype))
        counts = np.searchsorted(self.mother, women.astype(self.mother.dtype), side="right") - first
        mother = np.repeat(np.arange(len(women)), counts)
        return np.arange(len(mother)) + (first - (np.cumsum(counts) - counts))[mother], mother

    def within(self, domain: Domain) -> "Births":
        rows, mother = self.of(domain.rows)
        return replace(replace(self, **Domain(domain.group, rows).cut(self)), mother=mother.astype(np.int32))


@dataclass(frozen=True)
class Choices:
    """What reading settled where the settings were silent.

    `layout` is "dhs", "mics" or "ipums". `pooled_by` tells surveys apart; `stratum` starts with it.
    """

    layout: str | None = None
    stratum: tuple[str, ...] = ()
    cluster: str | None = None
    pooled_by: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey(Dataset):
    """One entry for each woman. An optional column is None if the file lacks it, and NaN where she does.

    `all_women_factors` is empty unless only ever-married women were interviewed. Its keys are `by`
    columns, with "" for the total, and its values are plain multipliers.
    `calendar_offset` is the number of months to add to a date to make it Gregorian.
    `history_months` is how far back from the interview every birth is known, and None for whole lives.
    `first_births_known` is false where a history that is not whole may lack the first birth.
    `answers` are those behind the standard tables, and `indicators` each woman's value for an office's own.
    `countries` holds DHS's two-letter code for each country in the file, and is empty if the file has none.
    `complete_dates` ("born", "marriage") and `births.complete` are 1 if reported, 0 if imputed, or NaN.
    """

    design: Design
    interview: Integers
    born: Integers
    births: Births | None
    marriage: Vector | None = None
    cohabitation: Vector | None = None
    first_conception: Vector | None = None
    currently_married: Mask | None = None
    all_women_factors: Mapping[str, Vector] = field(default_factory=dict)
    calendar_offset: int = 0
    history_months: int | None = None
    first_births_known: bool = True
    countries: tuple[str, ...] = ()
    complete_dates: Mapping[str, Vector] = field(default_factory=dict)
    answers: Mapping[Question, Vector] = field(default_factory=dict)
    indicators: Mapping[str, Vector] = field(default_factory=dict)
    members: Members | None = None
    choices: Choices = Choices()

    def __len__(self) -> int:
        return len(self.born)

    @cached_property
    def age(self) -> Integers:
        """Completed years at the interview."""
        return (self.interview - self.born) // 12

    @cached_property
    def first_birth(self) -> Vector:
        dates = np.full(len(self), np.nan)
        if self.births is not None:
            first = self.births.order == 1
            dates[self.births.mother[first]] = self.births.date[first]
        return dates

    def all_women_factor(self, by: str) -> Vector | None:
        return self.all_women_factors.get(by, self.all_women_factors.get(""))
