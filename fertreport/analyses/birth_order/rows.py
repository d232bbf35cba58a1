"""One group's fits and derived quantities, as flagged rows of results.csv."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from math import isnan, nan

import numpy as np
from scipy.special import stdtrit

from fertreport.analyses.birth_order.limits import is_impossible, own_limits, rests_on_factors
from fertreport.analyses.birth_order.samples import Period, Sample
from fertreport.analyses.recorder import Recorder, size_flags
from fertreport.estimators.birth_order.curve_fits import Fit
from fertreport.estimators.birth_order.orders import QUARTILES, OrderFits, Quantity
from fertreport.results.measures import birth_order as measures
from fertreport.results.measures.birth_order import (
    AGE_SUMMARY,
    AT_BOUND,
    CHILDREN,
    FAIR_FIT,
    FEW_BIRTHS,
    FIT_FAILED,
    IMPOSSIBLE,
    NO_OPEN_ORDER,
    NOT_ADJUSTED,
    OBSERVED,
    ON_FACTORS,
    POOR_FIT,
    PPR,
    SELECTED,
    TFR,
    UNADJUSTED,
    C,
)
from fertreport.results.rows import ONE_CLUSTER
from fertreport.settings.study import Study

DERIVED = {each.name: each for each in (C, TFR, PPR, CHILDREN, *AGE_SUMMARY, measures.BIRTH_INTERVAL)}
GOOD_IGF, FAIR_IGF = 95, 90


def too_few_births(sample: Sample, study: Study) -> np.ndarray:
    """Each birth of an order is one woman's, so the limit for women serves."""
    return (sample.births < study.limits.women[0]) | ~sample.rates.any(1)


@dataclass(frozen=True, eq=False)
class GroupRows:
    record: Recorder
    study: Study
    sample: Sample
    orders: Sequence[OrderFits]

    def add_all(self, quantities: Sequence[Quantity]) -> None:
        add, cohort = self.record.add, self.sample.cohort
        flags, support = self._size(self._women), cohort.supports[0] if cohort else None
        self._derived(quantities)
        for at, order in enumerate(self.orders):
            term, rates = str(at + 1), order.observed.rates
            for model, fit in order.fits.items():
                self._curve(at, model, fit)
            for method in (*order.fits, OBSERVED):
                add(
                    measures.CHOSEN,
                    method == order.selected,
                    term=term,
                    method=method,
                    flags=self._caveats(at),
                )
            add(measures.SS_TOTAL, float(rates @ rates), term=term, n=len(rates))
            for age, rate in zip(self.sample.ages.labels, rates, strict=True):
                add(measures.ASFR, rate, term=f"{term}:{age}", n=self._women, support=support, flags=flags)
        if cohort:
            add(measures.WOMEN, cohort.weight.sum(), n=self._women)
            for at in range(len(self.orders)):
                add(measures.BIRTHS, cohort.weighted_births[at], term=str(at + 1), n=cohort.births[at])
        if period := self.sample.period:
            self._tempo(period)

    @property
    def _women(self) -> float:
        return len(self.sample.cohort.rows) if self.sample.cohort else nan

    def _size(self, n: float) -> tuple[str, ...]:
        return size_flags(n, self.study.limits.women)

    def _caveats(self, at: int) -> tuple[str, ...]:
        """What a reader of this order's selected values should know."""
        order = self.orders[at]
        if fit := order.fits.get(order.selected):
            return (AT_BOUND,) if fit.at_bound else ()
        return () if self.study.birth_order.model_of(at + 1) == OBSERVED else (self._why_no_fit(at),)

    def _why_no_fit(self, at: int) -> str:
        return FEW_BIRTHS if too_few_births(self.sample, self.study)[at] else FIT_FAILED

    def _curve(self, at: int, model: str, fit: Fit | None) -> None:
        births, parameters = self.sample.births[at], measures.PARAMETERS[model]
        add = partial(self.record.add, term=str(at + 1), method=model, n=births)
        if fit is None:
            for measure in (*parameters, measures.IGF):
                add(measure, nan, flags=[self._why_no_fit(at)])
            return
        flags = [*self._size(births), AT_BOUND] if fit.at_bound else [*self._size(births)]
        t = stdtrit(fit.degrees_of_freedom, 0.5 + self.study.confidence / 2)
        for measure, value, se in zip(parameters, fit.parameters, fit.se, strict=True):
            add(measure, value, se, interval=(value - t * se, value + t * se), flags=flags)
        grade = [] if fit.igf >= GOOD_IGF else [FAIR_FIT] if fit.igf >= FAIR_IGF else [POOR_FIT]
        add(measures.IGF, fit.igf, flags=flags + grade)
        values = {measures.AIC: fit.aic, measures.SS_ERROR: fit.rss}
        values |= zip(AGE_SUMMARY, fit.summary(QUARTILES)[1:], strict=True)
        for i, j in combinations(range(len(parameters)), 2):
            values[measures.CORRELATION[parameters[i], parameters[j]]] = fit.correlation[i, j]
        values |= {
            measures.SS_MODEL: fit.explained,
            measures.DF_MODEL: len(parameters),
            measures.DF_ERROR: fit.degrees_of_freedom,
            measures.F_VALUE: fit.f_value,
            measures.P_VALUE: fit.p_value,
        }
        for measure, value in values.items():
            add(measure, value, flags=flags)

    def _derived(self, quantities: Sequence[Quantity]) -> None:
        errors = effects = np.full(len(quantities), nan)
        if cohort := self.sample.cohort:
            errors, effects = cohort.errors(self.orders, quantities)
        for each, se, effect in zip(quantities, errors, effects, strict=True):
            base, measure = _base(each), DERIVED[each.measure]
            n = self.sample.births[base - 1] if base else self._women
            flags = [*self._size(n), *self._flags(each)]
            support, interval = None, None
            if cohort:
                support = cohort.supports[base]
                if (isnan(se) or support.clusters < 2) and not isnan(each.value):
                    flags.append(ONE_CLUSTER)
                if rests_on_factors(each, cohort, self.orders):
                    flags.append(ON_FACTORS)
                interval = own_limits(each, se, support, n, flags, self.study)
            add = partial(
                self.record.add, term=each.term, method=each.method, support=support, n=n, flags=flags
            )
            add(measure, each.value, se, interval=interval)
            if cohort and measure in measures.DEFT:
                add(measures.DEFT[measure], effect)

    def _flags(self, quantity: Quantity) -> Iterator[str]:
        if quantity.method == SELECTED:
            yield from (flag for at in quantity.orders for flag in self._caveats(at))
        if is_impossible(quantity):
            yield IMPOSSIBLE
        if period := self.sample.period:
            with_higher = quantity.measure == "tfr" or not quantity.orders
            if with_higher and not period.schedule.open_ended:
                yield NO_OPEN_ORDER
            if unadjusted(period)[slice(None) if with_higher else list(quantity.orders)].any():
                yield NOT_ADJUSTED

    def _tempo(self, period: Period) -> None:
        if period.shift is None:
            return
        totals = period.schedule.rates @ period.schedule.ages.widths
        for at, term in enumerate(period.schedule.orders):
            flags = [NOT_ADJUSTED] if unadjusted(period)[at] else []
            self.record.add(measures.TEMPO_SHIFT, period.shift[at], term=term, flags=flags)
            self.record.add(C, totals[at], term=term, method=UNADJUSTED)
        self.record.add(TFR, totals.sum(), method=UNADJUSTED)


def _base(quantity: Quantity) -> int:
    """The order whose mothers are behind a quantity: those at risk for a ratio. It is 0 for all women."""
    if quantity.measure in (C.name, TFR.name, CHILDREN.name) or quantity[:2] == (PPR.name, "0"):
        return 0
    return 1 + quantity.orders[0 if quantity.measure == PPR.name else -1]


def unadjusted(period: Period) -> np.ndarray:
    """The orders with births that the tempo adjustment had to leave as they were."""
    if period.factor is None:
        return np.zeros(len(period.schedule.rates), bool)
    return np.isnan(period.factor) & period.schedule.rates.any(1)
