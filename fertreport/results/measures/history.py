"""The measures drawn from birth histories, and the terms of their rows."""

from fertreport.results.measure import Interval, Measure

MARRIED = "married"
NO_BIRTHS = "no-births"
NOT_ESTIMABLE = "not-estimable"
NOT_REACHED = "not-reached"

PARITIES = (*map(str, range(10)), "10+")
INTERVAL_BANDS = ("7-17", "18-23", "24-35", "36-47", "48-59", "60+")

DEFT_UNIT = "ratio of standard errors"

ASFR = Measure("asfr", "births per woman-year", ("ratio",), 1000, 0, Interval.LOG)
ASFR_DEFT = Measure("asfr_deft", DEFT_UNIT, ("ratio",))
EXPOSURE = Measure("exposure", "weighted woman-years", ("total",), decimals=0)
PARTIAL_TFR = Measure("partial_tfr", "children per woman", ("ratio",), interval=Interval.LOG)

EVER_BORN = Measure("ever_born", "children per woman", ("mean",), interval=Interval.LOG)
EVER_BORN_DEFT = Measure("ever_born_deft", DEFT_UNIT, ("mean",))
EVER_BORN_SHARE = Measure("ever_born_share", "share of women", ("proportion",), 100, 1)
WOMEN = Measure("women", "weighted women", ("total",), decimals=0)

INTERVAL_SHARE = Measure("birth_interval_share", "share of births", ("proportion",), 100, 1, Interval.LOGIT)
BIRTH_INTERVAL = Measure("birth_interval", "months", ("median",), 1, 1, Interval.OWN)
AGE_AT_FIRST_BIRTH = Measure("age_at_first_birth", "years", ("median",), 1, 1, Interval.OWN)
AGE_AT_FIRST_BIRTH_DEFT = Measure("age_at_first_birth_deft", DEFT_UNIT, ("median",))
AGE_AT_CHILDBEARING = Measure("age_at_childbearing", "years", ("mean",), interval=Interval.PLAIN)

RATE_RATIO = Measure("rate_ratio", "ratio", ("poisson",), interval=Interval.LOG)
TFR_DIFFERENCE = Measure("tfr_difference", "children per woman", ("ratio",), interval=Interval.PLAIN)
TFR_DIFFERENCE_DF = Measure("tfr_difference_df", "degrees of freedom", ("t",), decimals=0)
TFR_DIFFERENCE_P = Measure("tfr_difference_p", "probability", ("t", "holm"), decimals=4)


def versus(name: str, other: str | None = "rest") -> str:
    """The term of a comparison."""
    return f"{name} vs {other}"


def within(outer: str, inner: str) -> str:
    """The term of one cell of a distribution, such as women of 20-24 with two children."""
    return f"{outer}: {inner}"
