"""The measures drawn from birth histories, and the terms of their rows."""

from fertreport.results.measure import Interval, Measure
from fertreport.results.measures.exact_age import EventMeasures

MARRIED = "married"
NO_BIRTHS = "no-births"
NOT_ESTIMABLE = "not-estimable"

PARITIES = (*map(str, range(10)), "10+")
INTERVAL_BANDS = ("7-17", "18-23", "24-35", "36-47", "48-59", "60+")
# The kinds of birth by which intervals are given. Their rows have scenarios such as "order: 2-3".
INTERVAL_KINDS = {
    "age": ("15-19", "20-29", "30-39", "40-49"),
    "sex": ("male", "female"),
    "survival": ("living", "dead"),
    "order": ("2-3", "4-6", "7+"),
}

DEFT_UNIT = "ratio of standard errors"

ASFR = Measure("asfr", "births per woman-year", ("ratio",), 1000, 0, Interval.LOG)
ASFR_DEFT = Measure("asfr_deft", DEFT_UNIT, ("ratio",))
EXPOSURE = Measure("exposure", "weighted woman-years", ("total",), decimals=0)
PARTIAL_TFR = Measure("partial_tfr", "children per woman", ("ratio",), interval=Interval.LOG)
PARTIAL_TFR_CHANGE = Measure("partial_tfr_change", "children per woman", ("ratio",), interval=Interval.PLAIN)
PARTIAL_TFR_CHANGE_P = Measure("partial_tfr_change_p", "probability", ("design",), decimals=4)

EVER_BORN = Measure("ever_born", "children per woman", ("mean",), interval=Interval.LOG)
EVER_BORN_DEFT = Measure("ever_born_deft", DEFT_UNIT, ("mean",))
EVER_BORN_SHARE = Measure("ever_born_share", "share of women", ("proportion",), 100, 1)
LIVING = Measure("living_children", "children per woman", ("mean",), interval=Interval.LOG)
LIVING_DEFT = Measure("living_children_deft", DEFT_UNIT, ("mean",))
WOMEN = Measure("women", "weighted women", ("total",), decimals=0)

INTERVAL_SHARE = Measure("birth_interval_share", "share of births", ("proportion",), 100, 1, Interval.LOGIT)
BIRTH_INTERVAL = Measure("birth_interval", "months", ("median",), 1, 1, Interval.OWN)
BIRTH_INTERVAL_DEFT = Measure("birth_interval_deft", DEFT_UNIT, ("median",))
INTERVALS = Measure("birth_intervals", "weighted births", ("total",), decimals=0)
FIRST_BIRTH = EventMeasures.named("first_birth", WOMEN)
AGE_AT_CHILDBEARING = Measure("age_at_childbearing", "years", ("mean",), interval=Interval.PLAIN)

RATE_RATIO = Measure("rate_ratio", "ratio", ("poisson",), interval=Interval.LOG)
TFR_DIFFERENCE = Measure("tfr_difference", "children per woman", ("ratio",), interval=Interval.PLAIN)
# "t" and "holm" count clusters as equals. The "design" methods allow for their sizes, as intervals do.
TFR_DIFFERENCE_DF = Measure("tfr_difference_df", "degrees of freedom", ("t", "design"), decimals=0)
TFR_DIFFERENCE_P = Measure(
    "tfr_difference_p", "probability", ("t", "holm", "design", "design-holm"), decimals=4
)


def versus(name: str, other: str | None = "rest") -> str:
    """The term of a comparison."""
    return f"{name} vs {other}"


def within(outer: str, inner: str) -> str:
    """The term of one cell of a distribution, such as women of 20-24 with two children."""
    return f"{outer}: {inner}"
