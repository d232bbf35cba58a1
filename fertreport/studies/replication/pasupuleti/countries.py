"""The twelve countries' Tables 6 to 8, which follow from Table 11."""

from collections.abc import Iterator
from statistics import fmean

import numpy as np

from fertreport.estimators.birth_order.curve_fits import fit_curves
from fertreport.studies.replication.hfd import Hfd
from fertreport.studies.replication.matching import Match, Values, derived
from fertreport.studies.replication.pasupuleti.curves import (
    AGES,
    PARAMETERS,
    WORLD,
    consequences,
    curve_of,
    model_of,
    orders,
    table,
    totals,
)
from fertreport.studies.replication.printed import only, values_of
from fertreport.studies.replication.review import HFD, Review

STUB = "country"


def review(review: Review, hfd: Hfd | None) -> None:
    _progression(review, hfd)

    or_more = {
        country: {(measure, "4+" if term == "4" else term): each for (measure, term), each in own.items()}
        for country, own in table(7).items()
    }
    sizes = review.compare("table-7", PARAMETERS, derived(or_more, WORLD, consequences))
    last = sizes.where(lambda each: each.term == "4+")
    review.conclude("table-7", [sizes], [review.table("table-7", sizes, STUB)], last=last, ours=sizes)

    ages = review.compare("table-8", PARAMETERS, derived(table(8), WORLD, consequences))
    review.conclude(
        "table-8",
        [ages],
        [review.table("table-8", ages, STUB)],
        slips=[(each, *_origin(each)) for each in ages.differing],
        shortfall=review.record("table-8", "offset", "Total", "shortfall", "", fmean(_shortfalls())),
    )


def _progression(review: Review, hfd: Hfd | None) -> None:
    ratios = review.compare("table-6", PARAMETERS, derived(only(table(6), "ppr"), WORLD, consequences))
    repeats = sum(own["ppr", "4"] == own["ppr", "0"] for own in table(6).values())

    def most_progressing(own: Values) -> Values:
        """Fifth births cannot exceed what the printed TFR leaves after four orders."""
        return {("ppr", "4"): (own["tfr", ""] - totals(own).sum()) / own["c", "4"]}

    with_tfr = {country: WORLD[country] | own for country, own in only(table(6), "tfr").items()}
    bounded = (each._replace(low=0) for each in derived(table(6), with_tfr, most_progressing))
    bounds = review.compare("table-6", "bound", bounded)

    matches = []
    for each in derived(only(table(6), "tfr"), WORLD, consequences):
        if hfd and each.group in hfd.fits:
            higher = hfd.fits[each.group].value(each.group, "c", "5+", "observed")
            matches.append(
                each._replace(ours=each.ours + higher, low=each.low + higher, high=each.high + higher)
            )
    tfr = review.compare("table-6", HFD, matches)
    tables = [
        review.table(key, each, STUB) for key, each in (("table-6", ratios), ("bound", bounds), ("tfr", tfr))
    ]
    needs = "" if hfd and not hfd.absent else HFD
    review.conclude(
        "table-6", [ratios, bounds, tfr], tables, needs=needs, ours=ratios, bounds=bounds, repeats=repeats
    )


def _origin(match: Match) -> tuple[bool, list[str]]:
    """Whether a mean age that does not follow is the curve's mode, and which countries have the same."""
    mode = WORLD[match.group].get(("m", match.term))
    name = match.measure, match.term
    alike = [c for c, own in table(8).items() if c != match.group and own[name] == match.printed]
    return mode is not None and mode.value == match.printed.value, alike


def _shortfalls() -> Iterator[float]:
    """Each Wald curve is cut into completed years of age and fitted again, with age x placed at x."""
    for own in map(values_of, WORLD.values()):
        curves = [curve_of(own, order) for order in orders(own) if model_of(own, order) == "wald"]
        rates = np.array([curve.cdf(AGES.x + 1) - curve.cdf(AGES.x) for curve in curves])
        for curve, fit in zip(curves, fit_curves("wald", AGES, rates), strict=True):
            assert fit is not None
            yield curve.mean - fit.curve.mean
