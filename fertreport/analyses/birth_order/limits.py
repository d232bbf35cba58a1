"""Where a cohort's confidence limits depart from those that its measures declare."""

from collections.abc import Sequence
from math import isnan, nan

from fertreport.estimators.arrays import normal_quantile
from fertreport.estimators.birth_order.cohort import Cohort
from fertreport.estimators.birth_order.orders import OrderFits, Quantity
from fertreport.estimators.intervals import (
    Limits,
    Support,
    all_or_none_limits,
    logit_limits,
    plain_limits,
    t_quantile,
)
from fertreport.results.measures.birth_order import CHILDREN, IMPOSSIBLE, OBSERVED, ON_FACTORS, PPR, C
from fertreport.results.rows import ONE_CLUSTER
from fertreport.settings.study import Study

PROBABILITIES = (PPR.name, CHILDREN.name)
# A probability is not impossible for being outside [0, 1] by rounding alone.
ROUNDING = 1e-9
# An interval that leaves out this share of the variance still covers 92% of the time, in place of 95%.
MOST_FROM_FACTORS = 0.2


def is_impossible(quantity: Quantity) -> bool:
    return quantity.measure in PROBABILITIES and (quantity.value < -ROUNDING or quantity.value > 1 + ROUNDING)


def rests_on_factors(quantity: Quantity, cohort: Cohort, orders: Sequence[OrderFits]) -> bool:
    """Whether this is the share with, or without, a birth of some order, and the never married are much of
    those without. Their number comes from the household listing, whose error the women's file cannot give.
    """
    if quantity.measure not in (C.name, *PROBABILITIES) or len(quantity.orders) != 1:
        return False
    without = 1 - orders[quantity.orders[0]].observed.total
    return cohort.never_married > max(MOST_FROM_FACTORS * without, ROUNDING)


def own_limits(
    quantity: Quantity, se: float, support: Support, n: float, flags: Sequence[str], study: Study
) -> Limits | None:
    """None where the measure's declared limits serve."""
    value, is_probability = quantity.value, quantity.measure in PROBABILITIES
    if study.intervals == "normal":
        limits = plain_limits(value, normal_quantile(study.confidence) * se)
        return _clipped(limits) if is_probability and IMPOSSIBLE not in flags else limits
    if isnan(se) or {IMPOSSIBLE, ON_FACTORS, ONE_CLUSTER} & set(flags):
        return nan, nan
    # The observed total of one order is a share of women too.
    is_observed_share = quantity.measure == C.name and quantity.method == OBSERVED and bool(quantity.orders)
    if not (is_probability or (is_observed_share and value <= 1 + ROUNDING)):
        return None
    if min(value, 1 - value) < ROUNDING:
        return all_or_none_limits(value, n, study.confidence)
    reach = t_quantile(support.freedom, study.confidence) * se
    # Nothing holds a curve's area below 1, so its error does not shrink near there as the logit's would.
    return logit_limits(value, reach) if quantity.method == OBSERVED else _clipped(plain_limits(value, reach))


def _clipped(limits: Limits) -> Limits:
    lower, upper = limits
    return min(max(lower, 0), 1), min(max(upper, 0), 1)
