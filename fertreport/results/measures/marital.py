"""The measures, scenarios and flags of the marital analysis."""

from fertreport.results.measure import Interval, Measure

AS_REPORTED, EMPIRICAL, SUPPLIED = "rho=1", "empirical", "matrix"
# None or all of an age group's women gave birth, so its rate is taken as exactly 0 or 1.
BOUNDARY = "boundary"

SINCE_UNION = "since_union"
_METHODS = ("ml", "bayes", "design", SINCE_UNION)

WOMEN = Measure("women", "married women", ("count", "design"), decimals=0)
BIRTHS = Measure("births", "women who gave birth", ("count",), decimals=0)
ASMFR = Measure("asmfr", "births per married woman and year", _METHODS, 1000, 1, Interval.LOG)
TMFR = Measure("tmfr", "children per married woman", _METHODS, interval=Interval.LOG)
ASMFR_DEFT = Measure("asmfr_deft", "ratio", ("design",))
TMFR_DEFT = Measure("tmfr_deft", "ratio", ("design", SINCE_UNION))
EXPOSURE = Measure("exposure", "woman-years since first union", (SINCE_UNION,), decimals=0)
RELATIVE_RISK = Measure("relative_risk", "ratio", ("bayes",))
MISREPORTING = Measure("misreporting", "share of women", ("share",), decimals=3)
COLUMN_SUM = Measure("misreporting_sum", "sum of shares", ("share",), decimals=3)


def matrix_term(reported: str, rebuilt: str) -> str:
    return f"{reported} x {rebuilt}"
