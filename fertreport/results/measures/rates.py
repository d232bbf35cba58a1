"""The measures of current fertility."""

from typing import NamedTuple

from fertreport.results.measure import Interval, Measure

METHODS = ("ratio", "corrected")
# For each term of the GFR, that of its woman-years.
GFR_EXPOSURE_TERMS = {"": "15-44 (GFR)", "15-49": "15-49 (GFR)"}
ADOLESCENT = "15-19"
SHORT_HISTORY = "short-history"
DEFT_UNIT = "ratio of standard errors"

ASFR = Measure("asfr", "births per woman-year", METHODS, 1000, 1, Interval.LOG)
TFR = Measure("tfr", "children per woman", (*METHODS, "jackknife"), 1, 2, Interval.LOG)
GFR = Measure("gfr", "births per woman-year", METHODS, 1000, 1, Interval.LOG)
GRR = Measure("grr", "daughters per woman", METHODS, 1, 2, Interval.LOG)
NRR = Measure("nrr", "daughters per woman", METHODS, 1, 2, Interval.LOG)
CBR = Measure("cbr", "births per person a year", ("ratio",), 1000, 1, Interval.LOG)
WANTED_TFR = Measure("wanted_tfr", "children per woman", ("ratio",), 1, 2, Interval.LOG)
WANTED_TFR_DEFT = Measure("wanted_tfr_deft", DEFT_UNIT, ("ratio",))
WANTED_EXPOSURE = Measure("wanted_exposure", "weighted woman-years", ("total",), decimals=1)

BIRTHS = Measure("births", "weighted births", ("total",), decimals=1)
EXPOSURE = Measure("exposure", "weighted woman-years", ("total",), decimals=1)
WOMEN = Measure("women", "women", ("count",), decimals=0)
CLUSTERS = Measure("clusters", "clusters", ("count",), decimals=0)
ASFR_MPE = Measure("asfr_mpe", f"({ASFR.unit})²", METHODS, 1e6, 2)


class RateMeasures(NamedTuple):
    """A rate, with the measures of its bias, mean square error and design effect."""

    rate: Measure
    bias: Measure
    mse: Measure
    deft: Measure


def _with_errors(rate: Measure) -> RateMeasures:
    decimals = 4 if rate.scale == 1 else 2
    return RateMeasures(
        rate,
        Measure(f"{rate.name}_bias", rate.unit, ("ratio",), rate.scale, decimals),
        Measure(f"{rate.name}_mse", f"({rate.unit})²", METHODS, rate.scale**2, decimals),
        Measure(f"{rate.name}_deft", DEFT_UNIT, ("ratio",)),
    )


RATES = {rate.name: _with_errors(rate) for rate in (ASFR, TFR, GFR, GRR, NRR)}


class MeanMeasures(NamedTuple):
    """A mean or a share, with the measures of its design effect and its weighted number of women."""

    value: Measure
    deft: Measure
    women: Measure


def _with_base(value: Measure) -> MeanMeasures:
    women = Measure(f"{value.name}_women", "weighted women", ("total",), decimals=0)
    return MeanMeasures(value, Measure(f"{value.name}_deft", DEFT_UNIT, value.methods), women)


PREGNANT = _with_base(Measure("pregnant", "share of women", ("proportion",), 100, 1, Interval.LOGIT))
COMPLETED = _with_base(Measure("ever_born", "children per woman", ("mean",), 1, 2, Interval.LOG))


def pair_term(younger: str, older: str) -> str:
    """The term of a mean product error."""
    return f"{younger} x {older}"
