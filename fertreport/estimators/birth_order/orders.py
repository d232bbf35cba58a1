"""One population's rates by birth order: its curves, the choice among them, and all that follows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from fertreport.estimators.arrays import Mask, Matrix, Vector, divide
from fertreport.estimators.birth_order.curve_fits import Fit, fit_curves
from fertreport.estimators.birth_order.parity import family_size, family_size_gradients
from fertreport.estimators.birth_order.schedules import AgeCells, Observed

AUTO, OBSERVED, SELECTED = "auto", "observed", "selected"
ALWAYS_FITTED = ("wald", "pk1")
QUARTILES = np.array([0.25, 0.5, 0.75])
SUMMARY = ("c", "mean_age", "age_variance", "age_q1", "median_age", "age_q3")


@dataclass(frozen=True, eq=False)
class OrderFits:
    """`fits` has None for a curve that failed or was not tried. `selected` is a curve, or `observed`.

    `rivals` are the fits that another sample might have selected.
    """

    observed: Observed
    fits: dict[str, Fit | None]
    selected: str
    rivals: tuple[Fit, ...] = ()


class Quantity(NamedTuple):
    """`orders` are those it rests on, counted from 0.

    `gradient` is in the rates, order after order. It ends with the jump that each rival fit would bring.
    """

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
        rivals = (each for fit in offered for each in (fit, *fit.runners_up) if each is not fits[selected])
        orders.append(OrderFits(Observed(cells, rates[at]), fits, selected, tuple(rivals)))
    return orders


def derive(orders: Sequence[OrderFits], higher: Vector) -> Iterator[Quantity]:
    """Totals, ages, family size and intervals. `higher` holds the rates of all later orders together."""
    k, width = len(orders), orders[0].observed.cells.width
    first_rival = np.cumsum([(k + 1) * len(width), *(len(order.rivals) for order in orders)])

    def placed(gradient: Matrix, order: int) -> Matrix:
        whole = np.zeros((len(gradient), first_rival[-1]))
        whole[:, order * len(width) : (order + 1) * len(width)] = gradient
        return whole

    observed, selected = [], []
    for at, order in enumerate(orders):
        seen = order.observed
        values = np.array([seen.total, seen.mean, seen.variance, *seen.quantile(QUARTILES)])
        gradient = placed(seen.gradient(QUARTILES), at)
        observed.append((values, gradient))
        if fit := order.fits.get(order.selected):
            values, gradient = fit.summary(QUARTILES), placed(fit.gradient(QUARTILES), at)
            for column, rival in enumerate(order.rivals, first_rival[at]):
                gradient[:, column] = rival.summary(QUARTILES) - values
        selected.append((values, gradient))

    rest = Quantity("c", f"{k + 1}+", OBSERVED, float(higher @ width), placed(width[None], k)[0], ())
    yield rest
    yield from _consequences(OBSERVED, observed, rest)
    yield from _consequences(SELECTED, selected, rest)


def _consequences(
    method: str, summaries: Sequence[tuple[Vector, Matrix]], rest: Quantity
) -> Iterator[Quantity]:
    """From each order's `SUMMARY` with its gradients, and the total of the later orders."""
    k, everything = len(summaries), tuple(range(len(summaries)))
    for at, summary in enumerate(summaries):
        for measure, value, gradient in zip(SUMMARY, *summary, strict=True):
            yield Quantity(measure, str(at + 1), method, float(value), gradient, (at,))
    values, gradients = (np.stack(each, axis=1) for each in zip(*summaries, strict=True))
    (c, mean), (by_c, by_mean) = values[:2], gradients[:2]

    family, (by_ppr, by_children) = family_size(c, rest.value), family_size_gradients(c, by_c)
    yield Quantity("tfr", "", method, family.tfr, by_c.sum(0) + rest.gradient, everything)
    for i in range(k):
        pair = everything[max(i - 1, 0) : i + 1]
        yield Quantity("ppr", str(i), method, family.ppr[i], by_ppr[i], pair)
        yield Quantity("children", str(i), method, family.children[i], by_children[i], pair)
    yield Quantity("children", f"{k}+", method, family.children[k], by_children[k], (k - 1,))
    for i in range(1, k):
        gap, by_gap = mean[i] - mean[i - 1], by_mean[i] - by_mean[i - 1]
        yield Quantity("birth_interval", f"{i}-{i + 1}", method, gap, by_gap, (i - 1, i))
    if k > 1:
        gap, by_gap = (mean[-1] - mean[0]) / (k - 1), (by_mean[-1] - by_mean[0]) / (k - 1)
        yield Quantity("birth_interval", "", method, gap, by_gap, (0, k - 1))


def choice_variance(orders: Sequence[OrderFits], jumps: Matrix, gap_se: Vector) -> Vector:
    """What the choice among fits adds to the variance of quantities with these `jumps` (one per rival).

    Linearisation holds the curve and PK-1's interval fixed, and can then miss half the standard error. Each
    rival's odds of winning in another sample follow from its gap in AIC and that gap's standard error.
    """
    gaps = np.array([rival.aic - best.aic for best, rival in _contests(orders)])
    chance = ndtr(-divide(gaps, gap_se, np.inf))
    odds, order = chance / (1 - chance), np.repeat(range(len(orders)), [len(each.rivals) for each in orders])
    return jumps**2 @ (odds / (1 + np.bincount(order, odds)[order]))


def gap_gradients(orders: Sequence[OrderFits]) -> Matrix:
    """Derivatives in the rates of each rival's AIC less that of the selected fit."""
    owners = [at for at, order in enumerate(orders) for _ in order.rivals]
    whole = np.zeros((len(owners), len(orders) + 1, len(orders[0].observed.rates)))
    for row, (best, rival) in enumerate(_contests(orders)):
        whole[row, owners[row]] = rival.aic_gradient - best.aic_gradient
    return whole.reshape(len(owners), whole.shape[1] * whole.shape[2])


def _contests(orders: Sequence[OrderFits]) -> list[tuple[Fit, Fit]]:
    return [
        (best, rival) for each in orders if (best := each.fits.get(each.selected)) for rival in each.rivals
    ]
