"""The range of each axis, its ticks, and where on the page a value falls."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np

from fertreport.document.figure import Areas, Axis, Bars, Figure, Intervals, Line, Mark, Rule, Values, Vector
from fertreport.document.numbers import number_text

MARGIN = 0.04
# Rows of names have this much room beyond the first and the last.
ROW_MARGIN = 0.6
STEPS = (1, 2, 2.5, 5, 10)
SMALLEST_GROUPED = 10_000


@dataclass(frozen=True)
class Scale:
    """`low` and `high` are the ends of the axis: their logarithms, if it is logarithmic."""

    axis: Axis
    low: float
    high: float

    def shares(self, values: Values) -> Vector:
        """How far along the axis each value lies, from 0 to 1. NaN where there is no value."""
        shares = (_straightened(values, self.axis) - self.low) / (self.high - self.low)
        return 1 - shares if self.axis.downward else shares

    def ticks(self, most: int, decimal_comma: bool) -> list[tuple[float, str]]:
        """As (share, label). `most` limits those that the figure does not name itself."""
        ticks = self.axis.ticks
        if ticks is None:
            values = (
                _log_ticks(self.low, self.high, most) if self.axis.log else _ticks(self.low, self.high, most)
            )
            ticks = tuple(zip(values, _labels(values, self.axis.log, decimal_comma), strict=True))
        shares = self.shares([value for value, _ in ticks])
        placed = zip(shares.tolist(), (label for _, label in ticks), strict=True)
        return sorted((share, label) for share, label in placed if -1e-9 <= share <= 1 + 1e-9)


def scales_of(figure: Figure) -> tuple[Scale, Scale]:
    """All panels share them."""
    marks = [mark for panel in figure.panels for mark in panel.marks]
    across = [values for mark in marks for values in _across(mark)]
    up = [values for mark in marks for values in _up(mark)]
    estimates_across = [mark.x for mark in marks if not isinstance(mark, Areas | Rule)]
    estimates_up = [mark.y for mark in marks if not isinstance(mark, Areas | Rule)]
    on_bars = any(isinstance(mark, Bars) for mark in marks)
    return (
        _scale(figure.x, across, estimates_across, figure.x.from_zero),
        _scale(figure.y, up, estimates_up, figure.y.from_zero or on_bars),
    )


def _across(mark: Mark) -> Iterator[Values]:
    match mark:
        case Rule():
            yield [mark.x]
        case Areas():
            yield from (ring[:, 0] for rings in mark.outlines for ring in map(np.asarray, rings))
        case Bars():
            yield from (np.asarray(mark.x, float) + side * mark.width / 2 for side in (-1, 1))
        case Intervals():
            yield from (mark.x, mark.lower, mark.upper)
        case _:
            yield mark.x


def _up(mark: Mark) -> Iterator[Values]:
    if isinstance(mark, Areas):
        yield from (ring[:, 1] for rings in mark.outlines for ring in map(np.asarray, rings))
    elif not isinstance(mark, Rule):
        yield mark.y
    if isinstance(mark, Bars):
        yield [0.0]
    if isinstance(mark, Line) and mark.lower is not None and mark.upper is not None:
        yield from (mark.lower, mark.upper)


def _straightened(values: Values, axis: Axis) -> Vector:
    """A logarithmic axis puts zero and less at minus infinity."""
    array = np.asarray(values, float)
    if not axis.log:
        return array
    with np.errstate(divide="ignore"):
        return np.log10(np.maximum(array, 0))


def _finite(extents: list[Values], axis: Axis) -> Vector:
    values = np.concatenate([np.empty(0), *(_straightened(each, axis) for each in extents)])
    return values[np.isfinite(values)]


def _scale(axis: Axis, extents: list[Values], estimates: list[Values], from_zero: bool) -> Scale:
    values = _finite([*extents, [value for value, _ in axis.ticks or ()]], axis)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if axis.downward and axis.ticks:
        return Scale(axis, low - ROW_MARGIN, high + ROW_MARGIN)
    # An interval may be cut off at zero. An estimate never is.
    if from_zero and not axis.log and _finite(estimates, axis).min(initial=0) >= 0:
        return Scale(axis, 0, high * (1 + MARGIN) if high > 0 else 1)
    is_one_value = high - low <= 1e-9 * abs(high)
    margin = (0.05 * abs(high) or 0.5) if is_one_value else MARGIN * (high - low)
    return Scale(axis, low - margin, high + margin)


def _ticks(low: float, high: float, most: int) -> list[float]:
    least_step = (high - low) / most
    power = 10.0 ** floor(log10(least_step))
    # Steps of 2.5 would put halves on an axis of years or ages.
    steps = [step * power for step in STEPS if step * power != 2.5]
    step = next(step for step in steps if step >= least_step * (1 - 1e-9))
    ticks = [at * step for at in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]
    return ticks if len(ticks) > 1 else _ticks(low, high, most + 1)


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    if high - low < 1:
        return _ticks(10**low, 10**high, most)
    powers = range(floor(low), ceil(high) + 1)
    ticks = [
        each * 10.0**power for power in powers for each in (1, 2, 5) if low <= log10(each) + power <= high
    ]
    if len(ticks) <= most:
        return ticks
    return [10.0**power for power in powers if low <= power <= high][:: ceil((high - low) / most)]


def _labels(values: list[float], log: bool, decimal_comma: bool) -> list[str]:
    decimals = [_decimals(value) for value in values]
    if not log:
        decimals = [max(decimals)] * len(values)
    labels = [number_text(value, each, decimal_comma) for value, each in zip(values, decimals, strict=True)]
    if max(map(abs, values), default=0) >= SMALLEST_GROUPED:
        return labels
    # These may be years, which take no separator.
    separator = "\u202f" if decimal_comma else ","
    return [label.replace(separator, "") for label in labels]


def _decimals(value: float) -> int:
    return len(np.format_float_positional(value, precision=10, fractional=False, trim="-").partition(".")[2])
