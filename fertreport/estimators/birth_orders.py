"""One population's rates by birth order: its curves, the choice among them, and all that follows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fertreport.estimators.arrays import Mask, Matrix, Vector
from fertreport.estimators.curve_fits import Fit, fit_curves
from fertreport.estimators.order_schedules import AgeCells, Observed
from fertreport.estimators.parity import family_size, family_size_gradients

AUTO, OBSERVED, SELECTED = "auto", "observed", "selected"
ALWAYS_FITTED = ("wald", "pk1")
QUARTILES = np.array([0.25, 0.5, 0.75])
SUMMARY = ("c", "mean_age", "age_variance", "age_q1", "median_age", "age_q3")


@dataclass(frozen=True, eq=False)
class OrderFits:
    """`fits` has None for a curve that failed or was not tried. `selected` is a curve, or `observed`."""

    observed: Observed
    fits: dict[str, Fit | None]
    selected: str


class Quantity(NamedTuple):
    """`gradient` is in the rates, order after order. `orders` are those it rests on, counted from 0."""

    measure: str
    term: str
    method: str
    value: float
    gradient: Vector
    orders: tuple[int, ...]


def fit_orders(
    cells: AgeCells,
    rates: Matrix,
    wanted: Sequence[str],
    models: Sequence[str] = ALWAYS_FITTED,
    enough: Mask | None = None,
) -> list[OrderFits]:
    """Fit `models` to the first rows of `rates`, one row for each choice in `wanted`.

    An order that has not `enough` births, or whose wanted curve fails, is served by its observed rates.
    """
    rates = rates[: len(wanted)]
    tried = rates if enough is None else rates * enough[:, None]
    by_model = {model: fit_curves(model, cells, tried) for model in models}
    orders = []
    for at, choice in enumerate(wanted):
        fits = {model: by_model[model][at] for model in models}
        offered = [fit for name in (ALWAYS_FITTED if choice == AUTO else [choice]) if (fit := fits.get(name))]
        selected = min(offered, key=lambda fit: fit.aic).model if offered else OBSERVED
        orders.append(OrderFits(Observed(cells, rates[at]), fits, selected))
    return orders


def derive(orders: Sequence[OrderFits], higher: Vector) -> Iterator[Quantity]:
    """Totals, ages, family size and intervals. `higher` holds the rates of all later orders together."""
    k, width = len(orders), orders[0].observed.cells.width
    everything = tuple(range(k))

    def placed(gradient: Matrix, order: int) -> Matrix:
        whole = np.zeros((len(gradient), k + 1, len(width)))
        whole[:, order] = gradient
        return whole.reshape(len(gradient), -1)

    summaries, gradients = [], []
    for at, order in enumerate(orders):
        seen = order.observed
        values = np.array([seen.total, seen.mean, seen.variance, *seen.quantile(QUARTILES)])
        gradient = placed(seen.gradient(QUARTILES), at)
        yield from _summary(OBSERVED, at, values, gradient)
        if fit := order.fits.get(order.selected):
            values, gradient = fit.summary(QUARTILES), placed(fit.gradient(QUARTILES), at)
        yield from _summary(SELECTED, at, values, gradient)
        summaries.append(values)
        gradients.append(gradient)
    (c, mean), (by_c, by_mean) = np.array(summaries).T[:2], np.stack(gradients, axis=1)[:2]

    rest, by_rest = float(higher @ width), placed(width[None], k)[0]
    family, (by_ppr, by_children) = family_size(c, rest), family_size_gradients(c, by_c)
    yield Quantity("c", f"{k + 1}+", OBSERVED, rest, by_rest, ())
    seen_total = sum(order.observed.total for order in orders) + rest
    yield Quantity("tfr", "", OBSERVED, seen_total, np.tile(width, k + 1), ())
    yield Quantity("tfr", "", SELECTED, family.tfr, by_c.sum(0) + by_rest, everything)
    for i in range(k):
        pair = everything[max(i - 1, 0) : i + 1]
        yield Quantity("ppr", str(i), SELECTED, family.ppr[i], by_ppr[i], pair)
        yield Quantity("children", str(i), SELECTED, family.children[i], by_children[i], pair)
    yield Quantity("children", f"{k}+", SELECTED, family.children[k], by_children[k], (k - 1,))
    for i in range(1, k):
        gap, by_gap = mean[i] - mean[i - 1], by_mean[i] - by_mean[i - 1]
        yield Quantity("birth_interval", f"{i}-{i + 1}", SELECTED, gap, by_gap, (i - 1, i))
    if k > 1:
        gap, by_gap = (mean[-1] - mean[0]) / (k - 1), (by_mean[-1] - by_mean[0]) / (k - 1)
        yield Quantity("birth_interval", "", SELECTED, gap, by_gap, (0, k - 1))


def _summary(method: str, order: int, values: Vector, gradients: Matrix) -> Iterator[Quantity]:
    for measure, value, gradient in zip(SUMMARY, values, gradients, strict=True):
        yield Quantity(measure, str(order + 1), method, float(value), gradient, (order,))
