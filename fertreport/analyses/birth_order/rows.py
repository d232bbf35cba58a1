"""One group's fits and derived quantities, as flagged rows of results.csv."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import isnan, nan

import numpy as np
from scipy.special import stdtrit

from fertreport.analyses.birth_order.samples import Period, Sample
from fertreport.analyses.recorder import Recorder, size_flags
from fertreport.estimators.arrays import normal_quantile
from fertreport.estimators.birth_order.curve_fits import Fit
from fertreport.estimators.birth_order.curves import CURVES
from fertreport.estimators.birth_order.orders import (
    OBSERVED,
    QUARTILES,
    SELECTED,
    SUMMARY,
    OrderFits,
    Quantity,
)
from fertreport.results.rows import ONE_CLUSTER
from fertreport.settings.study import Study

FEW_BIRTHS, FIT_FAILED, AT_BOUND = "too-few-births", "fit-failed", "at-bound"
FAIR_FIT, POOR_FIT = "fair-fit", "poor-fit"
IMPOSSIBLE, NOT_ADJUSTED, NO_OPEN_ORDER = "impossible", "not-adjusted", "no-open-order"
PROBABILITIES = ("ppr", "children")
WITH_DESIGN_EFFECT = (*PROBABILITIES, "tfr", "mean_age", "birth_interval")
# A probability is not impossible for being outside [0, 1] by rounding alone.
ROUNDING = 1e-9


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
        self._derived(quantities)
        for at, order in enumerate(self.orders):
            term, rates = str(at + 1), order.observed.rates
            for model, fit in order.fits.items():
                self._curve(at, model, fit)
            for method in (*order.fits, OBSERVED):
                self.record.add_untyped(
                    "chosen", term, method, method == order.selected, flags=self._caveats(at)
                )
            self.record.add_untyped("ss_total", term, OBSERVED, float(rates @ rates), n=len(rates))
            flags = self._size(self._women)
            for age, rate in zip(self.sample.ages.labels, rates, strict=True):
                self.record.add_untyped("asfr", f"{term}:{age}", OBSERVED, rate, n=self._women, flags=flags)
        if cohort := self.sample.cohort:
            self.record.add_untyped("women", "", "total", cohort.weight.sum(), n=self._women)
            for at in range(len(self.orders)):
                self.record.add_untyped(
                    "births", str(at + 1), "total", cohort.weighted_births[at], n=cohort.births[at]
                )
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
            return (AT_BOUND,) * fit.at_bound
        return () if self.study.birth_order.model_of(at + 1) == OBSERVED else (self._why_no_fit(at),)

    def _why_no_fit(self, at: int) -> str:
        return FEW_BIRTHS if too_few_births(self.sample, self.study)[at] else FIT_FAILED

    def _curve(self, at: int, model: str, fit: Fit | None) -> None:
        term, births, names = str(at + 1), self.sample.births[at], ("c", *CURVES[model].parameters)
        if fit is None:
            for name in (*names, "igf"):
                self.record.add_untyped(name, term, model, nan, n=births, flags=[self._why_no_fit(at)])
            return
        flags = (*self._size(births), *(AT_BOUND,) * fit.at_bound)
        t = stdtrit(fit.degrees_of_freedom, 0.5 + self.study.confidence / 2)
        for name, value, se in zip(names, fit.parameters, fit.se, strict=True):
            limits = (value - t * se, value + t * se)
            self.record.add_untyped(name, term, model, value, se, interval=limits, n=births, flags=flags)
        grade = () if fit.igf >= 95 else (FAIR_FIT,) if fit.igf >= 90 else (POOR_FIT,)
        self.record.add_untyped("igf", term, model, fit.igf, n=births, flags=flags + grade)
        values = {"aic": fit.aic, "ss_error": fit.rss}
        values |= zip(SUMMARY[1:], fit.summary(QUARTILES)[1:], strict=True)
        for i, j in combinations(range(len(names)), 2):
            values[f"corr_{names[i]}_{names[j]}"] = fit.correlation[i, j]
        for name, value in values.items():
            self.record.add_untyped(name, term, model, value, n=births, flags=flags)

    def _derived(self, quantities: Sequence[Quantity]) -> None:
        errors = effects = np.full(len(quantities), nan)
        if cohort := self.sample.cohort:
            errors, effects = cohort.errors(self.orders, quantities)
        reach = normal_quantile(self.study.confidence)
        for each, se, effect in zip(quantities, errors, effects, strict=True):
            n = self._base(each)
            flags = [*self._size(n), *self._flags(each)]
            if cohort and isnan(se) and not isnan(each.value):
                flags.append(ONE_CLUSTER)
            limits = np.array([each.value - reach * se, each.value + reach * se])
            if each.measure in PROBABILITIES and IMPOSSIBLE not in flags:
                limits = limits.clip(0, 1)
            name, interval = (each.measure, each.term, each.method), (limits[0], limits[1])
            self.record.add_untyped(*name, each.value, se, interval=interval, n=n, flags=flags)
            if cohort and each.method == SELECTED and each.measure in WITH_DESIGN_EFFECT:
                self.record.add_untyped(f"{each.measure}_deft", each.term, SELECTED, effect, n=n, flags=flags)

    def _base(self, quantity: Quantity) -> float:
        """The unweighted women behind a quantity: those at risk for a ratio, and the mothers for an age."""
        if quantity.measure in ("c", "tfr", "children") or quantity[:2] == ("ppr", "0"):
            return self._women
        return self.sample.births[quantity.orders[0 if quantity.measure == "ppr" else -1]]

    def _flags(self, quantity: Quantity) -> Iterator[str]:
        if quantity.method == SELECTED:
            yield from (flag for at in quantity.orders for flag in self._caveats(at))
        outside = quantity.value < -ROUNDING or quantity.value > 1 + ROUNDING
        if quantity.measure in PROBABILITIES and outside:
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
            self.record.add_untyped("tempo_shift", term, OBSERVED, period.shift[at], flags=flags)
            self.record.add_untyped("c", term, "unadjusted", totals[at])
        self.record.add_untyped("tfr", "", "unadjusted", totals.sum())


def unadjusted(period: Period) -> np.ndarray:
    """The orders with births that the tempo adjustment had to leave as they were."""
    if period.factor is None:
        return np.zeros(len(period.schedule.rates), bool)
    return np.isnan(period.factor) & period.schedule.rates.any(1)
