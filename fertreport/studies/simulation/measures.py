"""What the simulation studies measure. In a summary over samples, `se` is the Monte Carlo error."""

from fertreport.results.measure import Interval, Measure

TRUTH = "truth"
_ESTIMATORS = ("ml", "bayes", "moments", "ratio", "corrected")


def _summary(name: str, unit: str, scale: float = 1, decimals: int = 4) -> Measure:
    return Measure(name, unit, _ESTIMATORS, scale, decimals, Interval.NORMAL)


AVERAGE = _summary("average", "as the estimate")
BIAS = _summary("bias", "as the estimate")
ESTIMATED_BIAS = _summary("estimated_bias", "as the estimate")
MSE = _summary("mse", "the estimate's, squared")
ESTIMATED_MSE = _summary("estimated_mse", "the estimate's, squared")
WIDTH = _summary("width", "as the estimate", decimals=3)
TRUE_RELATIVE_RISK = _summary("true_relative_risk", "ratio", decimals=3)
COVERAGE = _summary("coverage", "share of samples", 100, 1)
NO_INTERVAL = _summary("no_interval", "share of samples", 100, 1)
NO_HETEROGENEITY = _summary("no_heterogeneity", "share of samples", 100, 1)
INCOMPLETE = _summary("incomplete", "share of samples", 100, 1)

# Of the population, or of one sample.
TFR = Measure("tfr", "children per woman", (TRUTH, "ratio", "corrected"), interval=Interval.NORMAL)
TFR_BIAS = Measure("tfr_bias", "children per woman", ("ratio",))
ASMFR = Measure("asmfr", "chance of a birth", (TRUTH,), decimals=3)
TMFR = Measure("tmfr", "children per woman", (TRUTH, "ml", "bayes"), decimals=3, interval=Interval.OWN)
THETA = Measure("theta", "chance in a month", (TRUTH, "moments", "ml", "bayes"), interval=Interval.OWN)
