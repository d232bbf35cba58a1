"""How closely R's rows must agree with ours."""

from math import log

from fertreport.analyses.expectations import Tolerance, usual_tolerance
from fertreport.results.measure import Interval
from fertreport.results.measures.birth_order import CURVES, SELECTED
from fertreport.results.rows import Estimate

FITTED, COUNTED = 1e-4, 1e-8
# A difference, a correlation or the DEFT of two like clusters can be near zero, where the optimisers' last
# digits are a large share of it.
NEAR_ZERO = {
    "children": 1e-6,
    "birth_interval": 1e-4,
    "aic": 1e-4,
    "p_value": 1e-9,
    "corr": 1e-5,
    "deft": 1e-5,
}
# So can a parameter, such as the age at which a gamma curve starts. This is a share of its standard error.
CONVERGED = 1e-5
# Rates that lie exactly on a curve leave standard errors of rounding noise, as a share of the estimate.
EXACT_FIT = 1e-7


def tolerance(row: Estimate, statistic: str) -> Tolerance:
    measure, method = row.key.measure, row.key.method
    if statistic == "n":
        return usual_tolerance(row, statistic)
    if method not in CURVES and method != SELECTED:
        return Tolerance(COUNTED, 1e-10)
    kind = "corr" if measure.startswith("corr_") else "deft" if measure.endswith("_deft") else measure
    of_estimate = CONVERGED * row.se if method in CURVES and row.se > 0 else NEAR_ZERO.get(kind, 1e-13)
    of_se = max(EXACT_FIT * abs(row.estimate), 1e-10)
    if statistic in ("estimate", "se"):
        return Tolerance(FITTED, of_estimate if statistic == "estimate" else of_se)
    # A limit is as uncertain as the distance to it, on the scale on which it was found.
    limit = getattr(row, statistic)
    on_log_scale = row.measure.interval == Interval.LOG and limit > 0 and row.estimate > 0
    distance = limit * log(limit / row.estimate) if on_log_scale else 0
    reach = max(abs(distance), abs(limit - row.estimate))
    return Tolerance(FITTED, max(FITTED * reach, of_estimate, of_se))
