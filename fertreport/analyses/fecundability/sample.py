"""Who is in each of the two samples, and how long each woman waited."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.estimators.fecundability.wait_tables import WaitTables
from fertreport.results.measures.fecundability import (
    CENSORED,
    ML,
)
from fertreport.settings.fecundability import FecundabilitySettings

GESTATION = 9
AGES = (15, 49)


@dataclass(frozen=True, eq=False)
class WaitSample:
    """`removed_by` is, for each record, the first of `rules` to remove it, or their number if none does.

    The other arrays cover the records kept. `term` indexes the terms: 0 if the age at marriage is unknown.
    """

    method: str
    rules: tuple[str, ...]
    removed_by: Integers
    record: Integers
    wait: Integers
    censored: Mask
    term: Integers

    def cells(self, grouping: Grouping, terms: int) -> Integers:
        return grouping.codes[self.record].astype(np.int64) * terms + self.term

    def tables(self, grouping: Grouping, terms: int, weights: Vector) -> WaitTables:
        """For each group in turn, a table of all its women and then one for each age at marriage."""
        count = len(grouping.names) * terms
        tables = WaitTables.tally(
            self.cells(grouping, terms), count, self.wait, self.censored, weights[self.record]
        )
        for part in (tables.conceived, tables.waiting):
            if part is not None:
                part[::terms] = part.reshape(len(grouping.names), terms, -1).sum(axis=1)
        return tables


def marriage_terms(data: Dataset, settings: FecundabilitySettings) -> tuple[str, ...]:
    """The empty term, for all women, and then the groups of age at marriage."""
    edges = settings.marriage_ages
    if not edges or (isinstance(data, Waits) and data.age_at_marriage is None):
        return ("",)
    middle = [f"{low}-{high - 1}" if high > low + 1 else str(low) for low, high in pairwise(edges)]
    return ("", f"<{edges[0]}", *middle, f"{edges[-1]}+")


def wait_samples(data: Dataset, settings: FecundabilitySettings) -> list[WaitSample]:
    if isinstance(data, Survey):
        return _from_survey(data, settings)
    assert isinstance(data, Waits)
    age = np.full(len(data.wait), np.nan) if data.age_at_marriage is None else data.age_at_marriage
    censored = data.censored & (data.count > 0)
    rules = _condition(data)
    if not (censored & ~rules.get("condition", np.False_)).any():
        return [_select(ML, rules, data.wait, censored, _term(age, settings))]
    rules["no-exposure"] = censored & (data.wait == 0)
    return [_select(CENSORED, rules, data.wait, censored, _term(age, settings))]


def _condition(data: Dataset) -> dict[str, Mask]:
    """The rule of `fecundability.where`, if that is set."""
    meets = data.meets.get("fecundability")
    return {} if meets is None else {"condition": ~meets}


def _from_survey(survey: Survey, settings: FecundabilitySettings) -> list[WaitSample]:
    marriage, interview = survey.marriage, survey.interview
    assert marriage is not None
    # A birth in the month of the interview shows a conception 9 months before, so only 8 months are unseen.
    conception, seen_until = survey.first_birth - GESTATION, interview - (GESTATION - 1)
    if survey.first_conception is not None:
        conception = np.where(np.isnan(survey.first_conception), conception, survey.first_conception)
        seen_until = interview
    impossible = conception > interview - (GESTATION if survey.first_conception is None else 0)
    wait, waiting = conception - marriage, np.isnan(conception)
    married = ~np.isnan(marriage) if survey.currently_married is None else survey.currently_married
    shared = {
        "age": (survey.age < AGES[0]) | (survey.age > AGES[1]),
        "not-married": ~married,
        **_condition(survey),
        "bad-dates": ~((marriage <= interview) & (marriage >= survey.born)) | impossible,
        "premarital": wait < 0,
    }
    conceived = {
        "not-conceived": waiting,
        "long-wait": wait > settings.longest_wait,
        "early-conception": interview - conception > settings.months,
    }
    recent = {
        "early-marriage": interview - marriage > settings.months,
        "no-exposure": waiting & (seen_until <= marriage),
    }
    wait, term = (
        np.where(waiting, seen_until - marriage, wait),
        _term((marriage - survey.born) // 12, settings),
    )
    return [
        _select(ML, shared | conceived, wait, waiting, term),
        _select(CENSORED, shared | recent, wait, waiting, term),
    ]


def _term(age: Vector, settings: FecundabilitySettings) -> Integers:
    known = ~np.isnan(age) & bool(settings.marriage_ages)
    return np.where(known, 1 + np.searchsorted(settings.marriage_ages, age, "right"), 0)


def _select(
    method: str, rules: dict[str, Mask], wait: Vector | Integers, censored: Mask, term: Integers
) -> WaitSample:
    removed_by = np.argmax([*rules.values(), np.ones(len(wait), bool)], axis=0)
    kept = np.flatnonzero(removed_by == len(rules))
    return WaitSample(
        method, tuple(rules), removed_by, kept, wait[kept].astype(np.int64), censored[kept], term[kept]
    )
