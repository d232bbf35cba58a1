"""The estimates and tests that the study follows, and the runs of the analyses that give them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fertreport.data.survey import Survey
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures import (
    birth_order,
    childbearing,
    fecundability,
    history,
    marital,
    nuptiality,
    preferences,
    rates,
)
from fertreport.results.rows import Estimate, Results
from fertreport.studies.simulation.coverage.sampling import HALF, HALVES, MEAN_CHANCE, Samples


@dataclass(frozen=True, eq=False)
class Run:
    """One analysis of one form of the samples, with `settings` by dotted keys.

    A run `in_halves` compares the two halves of a sample, and so takes the samples one at a time.
    """

    analysis: str
    survey: Callable[[Samples], Survey] = Samples.all_women
    settings: Mapping[str, Any] = field(default_factory=dict)
    in_halves: bool = False


@dataclass(frozen=True)
class Target:
    """One row of a run. `name` is its scenario in the study's results, and its key in the wording.

    `truth` is given where the census is not needed. A test is a p-value, or an interval that should hold it.
    """

    name: str
    run: Run
    measure: Measure
    term: str = ""
    method: str | None = None
    scenario: str = ""
    half: Group | None = None
    truth: float | None = None

    def row(self, results: Results, sample: Group) -> Estimate | None:
        return results.get(self.half or sample, self.measure, self.term, self.method, self.scenario)


_THREE_ORDERS = {"birth_order.orders": 3, "birth_order.model": "observed"}
_NO_AGES: dict[str, Any] = {"fecundability.marriage_ages": []}
_WEIGHTED = {"fecundability.weighted": True}

RATES = Run("rates")
HISTORY = Run("history")
HALVES_HISTORY = Run(
    "history", Samples.recent_births, {"history.reference": {HALF: HALVES[0]}}, in_halves=True
)
NUPTIALITY = Run("nuptiality")
CHILDBEARING = Run("childbearing")
PREFERENCES = Run("preferences")
MARITAL = Run("marital", settings={"marital.rho": [1], "marital.draws": 1000})
ORDERS = Run("birth_order", settings=_THREE_ORDERS)
WIVES_RATES = Run("rates", Samples.ever_married)
WIVES_HISTORY = Run("history", Samples.ever_married, {"history.periods": 1})
WIVES_NUPTIALITY = Run("nuptiality", Samples.ever_married)
WIVES_CHILDBEARING = Run("childbearing", Samples.ever_married)
WIVES_ORDERS = Run("birth_order", Samples.ever_married, _THREE_ORDERS)
WAITS = Run("fecundability", Samples.varied_couples)
WEIGHTED_WAITS = Run("fecundability", Samples.varied_couples, _WEIGHTED)
HALVES_WAITS = Run("fecundability", Samples.varied_couples, _NO_AGES, in_halves=True)
WEIGHTED_HALVES_WAITS = Run("fecundability", Samples.varied_couples, _NO_AGES | _WEIGHTED, in_halves=True)
ALIKE_WAITS = Run("fecundability", Samples.alike_couples, _NO_AGES)
WEIGHTED_ALIKE_WAITS = Run("fecundability", Samples.alike_couples, _NO_AGES | _WEIGHTED)

_SECOND_HALF = Group(HALF, HALVES[1])
_CENSORED = fecundability.CENSORED

ESTIMATES = (
    Target("tfr", RATES, rates.TFR),
    Target("wanted_tfr", RATES, rates.WANTED_TFR),
    Target("gfr", RATES, rates.GFR),
    Target("asfr_15", RATES, rates.ASFR, "15-19"),
    Target("asfr_40", RATES, rates.ASFR, "40-44"),
    Target("ever_born", RATES, rates.COMPLETED.value, "40-49"),
    Target("birth_interval", HISTORY, history.BIRTH_INTERVAL),
    Target("age_at_first_birth", HISTORY, history.FIRST_BIRTH.median, "25-49"),
    Target("age_at_childbearing", HISTORY, history.AGE_AT_CHILDBEARING),
    Target("married_before_18", NUPTIALITY, nuptiality.MARRIED_BEFORE_18),
    Target("age_at_marriage", NUPTIALITY, nuptiality.FIRST_MARRIAGE.median, "25-49"),
    Target("begun_childbearing", CHILDBEARING, childbearing.BEGUN_CHILDBEARING),
    Target("wants_no_more", PREFERENCES, preferences.WANTS_NO_MORE),
    Target("ideal_children", PREFERENCES, preferences.MEAN_IDEAL),
    Target("tmfr_since_union", MARITAL, marital.TMFR, "20-44", marital.SINCE_UNION, marital.AS_REPORTED),
    Target("tmfr_design", MARITAL, marital.TMFR, "20-44", "design", marital.AS_REPORTED),
    Target("tmfr_ml", MARITAL, marital.TMFR, "20-44", "ml", marital.AS_REPORTED),
    Target("pace", WAITS, fecundability.THETA, method=_CENSORED, truth=MEAN_CHANCE),
    Target("pace_weighted", WEIGHTED_WAITS, fecundability.THETA, method=_CENSORED, truth=MEAN_CHANCE),
    Target("family_size", ORDERS, birth_order.TFR),
    Target("childless", ORDERS, birth_order.CHILDREN, "0"),
    Target("progression", ORDERS, birth_order.PPR, "2"),
    Target("mean_age_first", ORDERS, birth_order.MEAN_AGE, "1"),
    Target("wives_tfr", WIVES_RATES, rates.TFR),
    Target("wives_asfr_15", WIVES_RATES, rates.ASFR, "15-19"),
    Target("wives_ever_born", WIVES_RATES, rates.COMPLETED.value, "40-49"),
    Target("wives_age_at_first_birth", WIVES_HISTORY, history.FIRST_BIRTH.median, "25-49"),
    Target("wives_married_before_18", WIVES_NUPTIALITY, nuptiality.MARRIED_BEFORE_18),
    Target("wives_begun_childbearing", WIVES_CHILDBEARING, childbearing.BEGUN_CHILDBEARING),
    Target("wives_family_size", WIVES_ORDERS, birth_order.TFR),
    Target("wives_childless", WIVES_ORDERS, birth_order.CHILDREN, "0"),
)

TESTS = (
    Target("trend", HISTORY, history.PARTIAL_TFR_CHANGE_P, "15-29", scenario=history.versus("0-4", "15-19")),
    Target(
        "rate_ratio",
        HALVES_HISTORY,
        history.RATE_RATIO,
        history.versus(*HALVES[::-1]),
        half=_SECOND_HALF,
        truth=1,
    ),
    Target(
        "tfr_difference",
        HALVES_HISTORY,
        history.TFR_DIFFERENCE_P,
        history.versus(HALVES[1]),
        "design",
        half=_SECOND_HALF,
    ),
    Target("groups_waits", HALVES_WAITS, fecundability.BETWEEN_GROUPS_P, HALF, _CENSORED),
    Target(
        "groups_waits_weighted", WEIGHTED_HALVES_WAITS, fecundability.BETWEEN_GROUPS_DESIGN_P, HALF, _CENSORED
    ),
    Target("ages_waits", WAITS, fecundability.BETWEEN_AGES_P, method=_CENSORED),
    Target("ages_waits_weighted", WEIGHTED_WAITS, fecundability.BETWEEN_AGES_DESIGN_P, method=_CENSORED),
    Target("model_fits", WAITS, fecundability.GOODNESS_P, method=_CENSORED),
    Target("alike_lr", ALIKE_WAITS, fecundability.LR_P, method=_CENSORED),
    Target("alike_score", ALIKE_WAITS, fecundability.SCORE_P, method=_CENSORED),
    Target("alike_score_weighted", WEIGHTED_ALIKE_WAITS, fecundability.SCORE_P, method=_CENSORED),
)
