"""The rows of the analysis `quality`."""

from fertreport.results.measure import Interval, Measure

AGE_SHARE = Measure("age_share", "proportion", ("design",), scale=100, decimals=1)
WHIPPLE = Measure("whipple", "index", ("design",), decimals=1, interval=Interval.LOGIT)
MYERS = Measure("myers", "index", ("design",), decimals=1)
AGE_GAP = Measure("age_gap", "proportion", ("share",), scale=100, decimals=1)
SET_ASIDE = Measure("set_aside", "records", ("count",), decimals=0)

BIRTHS_IN_YEAR = Measure("births_in_year", "weighted births", ("design",), decimals=0)
YEAR_RATIO = Measure("year_ratio", "per 100", ("design",), decimals=0, interval=Interval.LOG)
SEX_RATIO = Measure("sex_ratio", "boys per 100 girls", ("design",), decimals=0, interval=Interval.LOG)
DISPLACED = Measure("displaced", "proportion", ("design",), scale=100, decimals=1, interval=Interval.PLAIN)
COMPLETE_DATES = Measure(
    "complete_dates", "proportion", ("design",), scale=100, decimals=1, interval=Interval.LOGIT
)
# The term of `displaced` for the start of the current rates' window. Its other terms are years.
WINDOW = "window"
# The terms of `complete_dates`.
DATES = ("born", "marriage", "births")
