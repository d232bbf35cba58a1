"""What the reports of the simulation studies share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import log

from fertreport.document.figure import Axis
from fertreport.document.table import Number
from fertreport.report.cells import Part, cell
from fertreport.report.view import View
from fertreport.results.groups import TOTAL
from fertreport.results.measure import Measure

# Labels closer than this share of an axis would touch.
LEAST_GAP = 0.075


@dataclass(frozen=True)
class Scenario:
    """One scenario's rows, whose term is the sample size."""

    view: View
    name: str = ""

    def cell(
        self, measure: Measure, n: int, method: str, part: Part = "estimate", decimals: int | None = None
    ) -> Number:
        return cell(self.view.results.get(TOTAL, measure, str(n), method, self.name), part, decimals)

    def scaled(
        self, measure: Measure, n: int, method: str, scale: float, decimals: int, part: Part = "estimate"
    ) -> Number:
        """For a table that chooses its own power of ten."""
        return Number(scale * self.value(measure, n, method, part), decimals)

    def value(self, measure: Measure, n: int, method: str, part: Part = "estimate") -> float:
        """In the unit of `results.csv`."""
        row = self.view.results.get(TOTAL, measure, str(n), method, self.name)
        assert row, f"the study has no {measure.name} for {self.name} and {n}"
        return float(getattr(row, part))


def written(view: View, value: float) -> str:
    """A setting with just the decimals that it has."""
    decimals = max(0, -int(Decimal(repr(value)).normalize().as_tuple().exponent))
    return view.wording.number(value, decimals)


def span(view: View, values: Iterable[float], decimals: int, key: str = "simulate.span") -> str:
    """The least and the greatest, or one figure if they round alike."""
    ordered, number = sorted(values), view.wording.number
    low, high = ordered[0], ordered[-1]
    same = number(low, decimals) == number(high, decimals)
    return view.wording(key, low=low, high=high, decimals=decimals, same=same)


def percent_span(view: View, shares: Iterable[float], decimals: int) -> str:
    return span(view, (100 * share for share in shares), decimals, "simulate.percent_span")


def size_axis(view: View, label: str, sizes: Sequence[int]) -> Axis:
    """A logarithmic axis that names as many of the sizes as have room."""
    named = [sizes[0]]
    for n in sizes[1:]:
        if log(n / named[-1]) >= LEAST_GAP * log(sizes[-1] / sizes[0]):
            named.append(n)
    return Axis(label, tuple((n, written(view, n)) for n in named), log=True)
