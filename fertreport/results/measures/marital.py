"""The measures, scenarios and flags of the marital analysis."""

from fertreport.results.measure import Interval, Measure

AS_REPORTED, EMPIRICAL, SUPPLIED = "rho=1", "empirical", "matrix"
# None or all of an age group's women gave birth, so its rate is taken as exactly 0 or 1.
BOUNDARY = "boundary"

_METHODS = ("ml", "bayes", "design")

WOMEN = Measure("women", "married women", ("count", "design"), decimals=0)
BIRTHS = Measure("births", "women who gave birth", ("count",), decimals=0)
ASMFR = Measure("asmfr", "births per married woman and year", _METHODS, 1000, 1, Interval.NORMAL)
TMFR = Measure("tmfr", "children per married woman", _METHODS, interval=Interval.NORMAL)
ASMFR_DEFT = Measure("asmfr_deft", "ratio", ("design",))
TMFR_DEFT = Measure("tmfr_deft", "ratio", ("design",))
RELATIVE_RISK = Measure("relative_risk", "ratio", ("bayes",))
MISREPORTING = Measure("misreporting", "share of women", ("share",), decimals=3)
COLUMN_SUM = Measure("misreporting_sum", "sum of shares", ("share",), decimals=3)


def matrix_term(reported: str, rebuilt: str) -> str:
    return f"{reported} x {rebuilt}"
