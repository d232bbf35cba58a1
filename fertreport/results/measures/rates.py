"""The measures of current fertility."""

from typing import NamedTuple

from fertreport.results.measure import Interval, Measure

METHODS = ("ratio", "corrected")
GFR_TERM = "15-44 (GFR)"

ASFR = Measure("asfr", "births per woman-year", METHODS, 1000, 1, Interval.LOG)
TFR = Measure("tfr", "children per woman", (*METHODS, "jackknife"), 1, 2, Interval.LOG)
GFR = Measure("gfr", "births per woman-year", METHODS, 1000, 1, Interval.LOG)
GRR = Measure("grr", "daughters per woman", METHODS, 1, 2, Interval.LOG)
NRR = Measure("nrr", "daughters per woman", METHODS, 1, 2, Interval.LOG)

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
        Measure(f"{rate.name}_deft", "ratio of standard errors", ("ratio",)),
    )


RATES = {rate.name: _with_errors(rate) for rate in (ASFR, TFR, GFR, GRR, NRR)}


def pair_term(younger: str, older: str) -> str:
    """The term of a mean product error."""
    return f"{younger} x {older}"
