"""The rows of the coverage study. The scenario is a target's name, and the term the number of clusters."""

from fertreport.results.measure import Interval, Measure

UNMARKED, ALL = "unmarked", "all"

COVERAGE = Measure("coverage", "share of samples", (UNMARKED, ALL), 100, 1, Interval.LOGIT)
REJECTION = Measure("rejection", "share of samples", (UNMARKED, ALL), 100, 1, Interval.LOGIT)
MARKED = Measure("marked", "share of samples", (ALL,), 100, 0, Interval.LOGIT)
TRUTH = Measure("truth", "as the estimate", ("census",), decimals=3)
IMPOSSIBLE = Measure("impossible_limits", "intervals", (ALL,), decimals=0)
