"""The kinds of measure that the standard tables are made of, and the terms of their rows."""

from fertreport.results.measure import Interval, Measure

FIVE_YEAR_AGES = {f"{low}-{low + 4}": (low, low + 4) for low in range(15, 50, 5)}


def share(name: str, of: str = "women", decimals: int = 1) -> Measure:
    return Measure(name, f"share of {of}", ("proportion",), 100, decimals, Interval.LOGIT)


def weighted(name: str, of: str = "women") -> Measure:
    """The weighted size of a denominator."""
    return Measure(name, f"weighted {of}", ("total",), decimals=0)


def deft_of(measure: Measure) -> Measure:
    return Measure(f"{measure.name}_deft", "ratio of standard errors", measure.methods)


def term_of(part: str, category: str = "") -> str:
    """`part` is an age group or the like, and is empty for the total."""
    return ": ".join(filter(None, (part, category)))
