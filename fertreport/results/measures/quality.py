"""The rows of the analysis `quality`."""

from fertreport.results.measure import Interval, Measure

AGE_SHARE = Measure("age_share", "proportion", ("design",), scale=100, decimals=1)
WHIPPLE = Measure("whipple", "index", ("design",), decimals=1, interval=Interval.LOG)
MYERS = Measure("myers", "index", ("design",), decimals=1)
AGE_GAP = Measure("age_gap", "proportion", ("share",), scale=100, decimals=1)
SET_ASIDE = Measure("set_aside", "records", ("count",), decimals=0)
