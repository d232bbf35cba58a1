"""The rows of the analysis `birth_order`, and the flags that only it uses."""

from itertools import combinations

from fertreport.results.measure import Interval, Measure

OBSERVED, SELECTED, UNADJUSTED = "observed", "selected", "unadjusted"
CURVES = ("wald", "pk1", "gamma", "beta")
_DERIVED = (OBSERVED, SELECTED)
_ANY = (*_DERIVED, *CURVES)

FEW_BIRTHS, FIT_FAILED, AT_BOUND = "too-few-births", "fit-failed", "at-bound"
FAIR_FIT, POOR_FIT = "fair-fit", "poor-fit"
IMPOSSIBLE, NOT_ADJUSTED, NO_OPEN_ORDER = "impossible", "not-adjusted", "no-open-order"
ON_FACTORS = "rests-on-factors"
# Why a group has no schedule. Each is also a key of the wording.
NO_WOMEN, SHORT_HISTORY = "no-women", "short-history"
NOT_POOLED, NO_SUCH_YEAR = "not-pooled", "no-such-year"

C = Measure("c", "births per woman", (*_ANY, UNADJUSTED), decimals=3, interval=Interval.LOG)
TFR = Measure("tfr", "children per woman", (*_DERIVED, UNADJUSTED), interval=Interval.LOG)
PPR = Measure("ppr", "proportion", _DERIVED, decimals=3, interval=Interval.LOGIT)
CHILDREN = Measure("children", "proportion", _DERIVED, decimals=3, interval=Interval.LOGIT)
MEAN_AGE = Measure("mean_age", "years", _ANY, interval=Interval.PLAIN)
AGE_VARIANCE = Measure("age_variance", "square years", _ANY, interval=Interval.LOG)
AGE_Q1 = Measure("age_q1", "years", _ANY, interval=Interval.PLAIN)
MEDIAN_AGE = Measure("median_age", "years", _ANY, interval=Interval.PLAIN)
AGE_Q3 = Measure("age_q3", "years", _ANY, interval=Interval.PLAIN)
BIRTH_INTERVAL = Measure("birth_interval", "years", _DERIVED, interval=Interval.PLAIN)
AGE_SUMMARY = (MEAN_AGE, AGE_VARIANCE, AGE_Q1, MEDIAN_AGE, AGE_Q3)
DEFT = {
    each: Measure(f"{each.name}_deft", "ratio", _DERIVED)
    for each in (PPR, CHILDREN, TFR, MEAN_AGE, BIRTH_INTERVAL)
}

ASFR = Measure("asfr", "births per woman-year", (OBSERVED,), scale=1000, decimals=1)
WOMEN = Measure("women", "weighted women", ("total",), decimals=0)
BIRTHS = Measure("births", "weighted births", ("total",), decimals=0)
TEMPO_SHIFT = Measure("tempo_shift", "years per year", (OBSERVED,), decimals=3)

CHOSEN = Measure("chosen", "0 or 1", (OBSERVED, *CURVES), decimals=0)
IGF = Measure("igf", "per cent", CURVES, decimals=1)
AIC = Measure("aic", "index", CURVES, decimals=1)
SS_TOTAL = Measure("ss_total", "squared rates", (OBSERVED,))
SS_MODEL = Measure("ss_model", "squared rates", CURVES)
SS_ERROR = Measure("ss_error", "squared rates", CURVES)
DF_MODEL = Measure("df_model", "count", CURVES, decimals=0)
DF_ERROR = Measure("df_error", "count", CURVES, decimals=0)
F_VALUE = Measure("f_value", "ratio", CURVES, decimals=1)
P_VALUE = Measure("p_value", "probability", CURVES, decimals=4)


def _parameter(name: str, unit: str, *curves: str, decimals: int = 2) -> Measure:
    return Measure(name, unit, curves, decimals=decimals, interval=Interval.OWN)


LAMBDA, MU = _parameter("lambda", "years", "wald", decimals=1), _parameter("mu", "years", "wald")
M, SIGMA1, SIGMA2 = (_parameter(name, "years", "pk1") for name in ("m", "sigma1", "sigma2"))
SHAPE, SCALE = _parameter("shape", "number", "gamma"), _parameter("scale", "years", "gamma")
ALPHA, BETA = _parameter("alpha", "number", "beta"), _parameter("beta", "number", "beta")
START, END = _parameter("start", "years", "gamma", "beta"), _parameter("end", "years", "beta")
PARAMETERS = {
    "wald": (C, LAMBDA, MU),
    "pk1": (C, M, SIGMA1, SIGMA2),
    "gamma": (C, SHAPE, SCALE, START),
    "beta": (C, ALPHA, BETA, START, END),
}
CORRELATION = {
    (first, second): Measure(f"corr_{first.name}_{second.name}", "correlation", CURVES, decimals=3)
    for parameters in PARAMETERS.values()
    for first, second in combinations(parameters, 2)
}
