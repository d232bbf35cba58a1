"""What the reports of the simulation studies share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import log

from fertreport.document.figure import Axis
from fertreport.document.numbers import number_text
from fertreport.document.table import Number
from fertreport.report.view import View, cell_untyped
from fertreport.results.groups import TOTAL

# Labels closer than this share of an axis would touch.
LEAST_GAP = 0.075


@dataclass(frozen=True)
class Scenario:
    """One scenario's rows, whose term is the sample size."""

    view: View
    name: str = ""

    def cell(
        self, measure: str, n: int, method: str, decimals: int, part: str = "estimate", scale: float = 1
    ) -> Number:
        return cell_untyped(
            self.view.results.get_untyped(TOTAL, measure, str(n), method, self.name), decimals, part, scale
        )

    def value(self, measure: str, n: int, method: str, part: str = "estimate") -> float:
        return self.cell(measure, n, method, 0, part).value


def written(view: View, value: float) -> str:
    """A setting with just the decimals that it has."""
    decimals = max(0, -int(Decimal(repr(value)).normalize().as_tuple().exponent))
    return number_text(value, decimals, view.settings.report.decimal_comma)


def span(view: View, values: Iterable[float], decimals: int, scale: float = 1, unit: str = "") -> str:
    """The least and the greatest, as in "91% to 95%", or one figure if they round alike."""
    ordered, comma = sorted(values), view.settings.report.decimal_comma
    ends = (number_text(scale * ordered[at], decimals, comma) + unit for at in (0, -1))
    return " to ".join(dict.fromkeys(ends))


def size_axis(view: View, label: str, sizes: Sequence[int]) -> Axis:
    """A logarithmic axis that names as many of the sizes as have room."""
    named = [sizes[0]]
    for n in sizes[1:]:
        if log(n / named[-1]) >= LEAST_GAP * log(sizes[-1] / sizes[0]):
            named.append(n)
    return Axis(f"{label} (log scale)", tuple((n, written(view, n)) for n in named), log=True)
