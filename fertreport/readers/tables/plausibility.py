"""Rates and totals that no population has had, which show that a table is not what it was taken for.

The highest well-known fertility, the Hutterites', was about 10 children a woman and 12 a married
woman, with 0.55 births a year at its peak and 0.06 at 45-49. The lowest in any territory is about 0.6.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Vector, split_rows
from fertreport.readers.tables.table import Table

Reject = Callable[[Mask, str, str], None]
# No population has so many children per woman, and none has so few per 1,000 women.
MOST_PER_WOMAN, LEAST_PER_THOUSAND = 15, 300
HIGHEST_TOTAL, HIGHEST_MARITAL_TOTAL, LOWEST_TOTAL = 10.5, 13, 0.45
HIGHEST_RATE, HIGHEST_AT_THE_ENDS = 0.6, 0.15
# A change in timing can lift one order's period total above 1, as after a war, but not by more than this.
HIGHEST_ORDER_TOTAL = 1.4
# Of a sample, only what lies this many standard errors beyond a limit is beyond doubt.
MARGIN = 3


@dataclass(frozen=True, eq=False)
class Rates:
    """One entry for each cell. `unit` numbers the schedules, in which orders may share an age."""

    unit: Integers
    first: Integers
    last: Integers
    value: Vector
    reject: Reject

    @property
    def totals(self) -> Vector:
        return np.bincount(self.unit, self.value * (self.last - self.first + 1)).astype(float)


def refuse_cumulative(rates: Rates) -> None:
    """True rates fall after the thirties."""
    for cells in split_rows(rates.unit, rates.unit.max() + 1):
        ages, at = np.unique(rates.last[cells], return_inverse=True)
        steps = np.diff(np.bincount(at, rates.value[cells]))
        if len(ages) >= 4 and ages[-1] >= 39 and (steps >= -1e-9).all() and steps.sum() > 0:
            rates.reject(
                np.arange(len(rates.unit)) == cells[np.argmax(rates.last[cells])],
                f"the rates never fall with age, and stand at {{cell}} at {ages[-1]}. "
                "So they are cumulative, as children ever born are.",
                "Give the rate at each age: its rise from the age before, over the years between the two.",
            )


def read_base(table: Table, rates: Rates, stated: float | None, in_title: float | None) -> float:
    """The number of women that the rates are for: 1 or 1,000, unless a head states another."""
    refuse_cumulative(rates)
    cure = "Give all rates per woman, or all per 1,000 women."
    base = stated or _guessed_base(table, rates, in_title, cure)
    rates.reject(rates.value > base, "{cell} is more than one birth a year for each woman.", cure)
    totals = rates.totals / base
    rates.reject(
        (totals > MOST_PER_WOMAN)[rates.unit] & (rates.value > 0),
        f"{{cell}} is in a schedule that adds up to {totals.max():.3g} children for each woman, which no "
        "population has had.",
        "Give yearly rates at each age, and not cumulative rates, percentages or numbers of births.",
    )
    table.choose(units={**table.reading.units, "rate": 1 / base})
    if base != 1:
        table.note("rates_per", women=int(base))
    return base


def _guessed_base(table: Table, rates: Rates, in_title: float | None, cure: str) -> float:
    """Rates per 1,000 show in the totals. One wild cell must not rescale the table, so it takes several."""
    totals = rates.totals
    large = (totals > MOST_PER_WOMAN) & (np.bincount(rates.unit, rates.value > 1) >= 3)
    if large[totals > 0].mean() <= 0.5:
        return 1
    if in_title and in_title > 1:
        return in_title
    odd = (totals < MOST_PER_WOMAN) | (np.median(totals[large]) < LEAST_PER_THOUSAND)
    cause = "{cell} is in a schedule whose total is too low for rates per 1,000 women."
    rates.reject(odd[rates.unit] & (rates.value > 0), cause, cure)
    if np.allclose(np.bincount(rates.unit, rates.value)[large], 100, atol=0.6):
        cause = "{cell} and the rest of its schedule add up to 100, so they are shares and not rates."
        rates.reject(large[rates.unit], cause, cure)
    # Where fertility is truly so low, very few mothers are under 20.
    early = rates.value[rates.last < 20].sum() / rates.value.sum()
    if np.median(totals[large]) < 900 and early > 0.05:
        table.caution("per_hundred", total=np.median(totals[large]) / 1000)
    return 1000


def screen_schedule(
    table: Table,
    first: Integers,
    last: Integers,
    rate: Vector,
    women: Vector | None = None,
    whole: bool = True,
) -> bool:
    """Cautions against one schedule, and says if it did.

    `women` makes it a sample, perhaps of wives. `whole` says that it holds births of all orders.
    """
    widths = last - first + 1
    total, peak = (
        float(rate @ widths),
        np.where((last < 15) | (first >= 45), HIGHEST_AT_THE_ENDS, HIGHEST_RATE),
    )
    highest, rate_margin, high_margin, low_margin = HIGHEST_TOTAL, np.zeros(len(rate)), 0.0, 0.0
    if women is not None:
        # The variances are those at the limits, so that an age with two women raises no alarm.
        highest, rate_margin = HIGHEST_MARITAL_TOTAL, MARGIN * np.sqrt(peak * (1 - peak) / women) + 1 / women
        high_margin = MARGIN * np.sqrt((widths**2 * 0.25 / women).sum())
        low_margin = MARGIN * np.sqrt((widths**2 * 0.03 / women).sum())
    spans_most_births = first.min() <= 20 and last.max() >= 39 and widths.sum() >= 20
    if total - high_margin > highest:
        table.caution("high_total", total=total)
    elif whole and spans_most_births and total + low_margin < LOWEST_TOTAL:
        table.caution("low_total", total=total)
    elif (high := rate - rate_margin > peak).any():
        at = int(high.argmax())
        ages = str(first[at]) if first[at] == last[at] else f"{first[at]}-{last[at]}"
        table.caution("high_rate", ages=ages, rate=1000 * rate[at])
    else:
        return False
    return True
