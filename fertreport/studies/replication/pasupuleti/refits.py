"""The twelve countries' fits: Tables 5, 11 and 12, and Figures 3 and 6."""

from collections.abc import Mapping
from math import isnan, nan

from fertreport.document.table import Column, Number, Row, Table
from fertreport.estimators.birth_order.curve_fits import Fit, evaluate
from fertreport.studies.replication.hfd import STATED_YEARS, YEARS, Hfd
from fertreport.studies.replication.matching import Match, Tally, Values, against, derived
from fertreport.studies.replication.pasupuleti.curves import (
    PARAMETERS,
    WORLD,
    consequences,
    errors_in_proportion,
    fitted,
    model_of,
    observed,
    orders,
    parameters_of,
    table,
)
from fertreport.studies.replication.pasupuleti.figures import curves_figure
from fertreport.studies.replication.printed import Sheet, values_of
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.review import HFD, Review, pair

STUB = "country"
# The database revises its rates, so a refit this near to the print is told apart from the rest.
NEAR = 0.005


def review(review: Review, hfd: Hfd | None) -> None:
    runs, needs = hfd.fits if hfd else {}, "" if hfd and not hfd.absent else HFD

    def present(printed: Sheet) -> Sheet:
        return {country: printed[country] for country in runs}

    _goodness_of_fit(review, runs, needs)

    moments = review.compare("table-11", PARAMETERS, derived(table(11), WORLD, consequences))
    refits = review.compare("table-11", HFD, against(present(WORLD), fitted(runs)))
    wald = refits.where(lambda each: _is_wald(each) and not isnan(each.ours))
    far = wald.where(lambda each: each.differs and each.gap > NEAR).matches
    review.conclude(
        "table-11",
        [moments, refits],
        [
            review.table("moments", moments, STUB, "order"),
            review.table("table-11", wald, STUB, "order", model=review.curve_name("wald")),
            review.table(
                "table-11",
                refits.where(lambda each: not _is_wald(each)),
                STUB,
                "order",
                model=review.curve_name("pk1"),
            ),
        ],
        needs=needs,
        ours=moments,
        wald=wald,
        near=wald.compared - len(far),
        limit=NEAR,
        far={each.group: max(other.gap for other in far if other.group == each.group) for each in far},
        years=[_years(review, c, run, refits) for c, run in hfd.stated.items()] if hfd else [],
    )
    _tempo(review, hfd)

    ratios = review.compare("table-12", "proportion", errors_in_proportion(table(12), WORLD))
    errors = review.compare("table-12", HFD, against(present(table(12)), fitted(runs, "se")))
    parts = {"wald": errors.where(_is_wald), "pk1": errors.where(lambda each: not _is_wald(each))}
    shown = [
        review.table("errors", each, STUB, "order", number=12, model=review.curve_name(model))
        for model, each in (parts if runs else {"wald": ratios}).items()
    ]
    review.conclude(
        "table-12",
        [ratios, errors],
        shown,
        wording="errors",
        ours=ratios,
        example=next((each for each in errors.differing if each[:3] == ("Netherlands", "c", "1")), None),
        same_models=all(own.keys() == WORLD[country].keys() for country, own in table(12).items()),
    )
    review.conclude("figure-3", [moments], [curves_figure(review, "figure-3", WORLD)])
    review.conclude("figure-6", [refits], [curves_figure(review, "figure-6", WORLD, runs)], needs=needs)


def _is_wald(match: Match) -> bool:
    return model_of(WORLD[match.group], match.term) == "wald"


def _goodness_of_fit(review: Review, runs: Mapping[str, Reanalysis], needs: str) -> None:
    """Table 5 against the IGF of the printed curve, and of our best curve of each kind."""
    matches: list[Match] = []
    for country, run in runs.items():

        def at_printed(own: Values, country: str = country, run: Reanalysis = run) -> Values:
            return {("igf", order): _igf(own, order, run, country) for order in orders(own)}

        matches += derived({country: table(5)[country]}, WORLD, at_printed)
    tally = review.compare("table-5", HFD, matches)
    rows, of_pk1, improved = [], [], []
    for each in matches:
        wald, pk1 = (runs[each.group].value(each.group, "igf", each.term, model) for model in ("wald", "pk1"))
        if _is_wald(each):
            if each.differs and Match.of(each.group, ("igf", each.term), each.printed, pk1).agrees:
                of_pk1.append(each)
        else:
            # PK-1 has a local minimum between every two ages.
            m = runs[each.group].value(each.group, "m", each.term, "pk1")
            if pk1 > each.high and m // 1 != WORLD[each.group]["m", each.term].value // 1:
                improved.append((each, pk1))
        cells = (
            review.curve_name(model_of(WORLD[each.group], each.term)),
            *pair(each),
            Number(wald, 1),
            Number(pk1, 1),
        )
        rows.append(Row(f"{each.group}, {review.label('order', each.term)}", cells))
    model, *others = review.view.texts("table-5.columns")
    columns = [Column(model, text=True), *map(Column, others)]
    shown = review.own_table("table-5", STUB, columns, rows) if rows else None
    review.conclude("table-5", [tally], [shown], needs=needs, of_pk1=of_pk1, improved=improved)


def _igf(own: Values, order: str, run: Reanalysis, country: str) -> float:
    if (seen := observed(run, country, order)) is None:
        return nan
    model, theta = model_of(own, order), parameters_of(own, order)
    residuals = seen.rates - evaluate(model, seen.cells, theta[None])[0][0]
    return Fit(model, seen.cells, seen.rates, theta, theta, theta, float(residuals @ residuals)).igf


def _years(review: Review, country: str, run: Reanalysis, refits: Tally) -> dict[str, object]:
    """The largest gap in the Wald parameters, in the year that we use and in the year that the text gives."""
    stated = review.compare(
        "table-11", "stated-year", against({country: WORLD[country]}, fitted({country: run}))
    )
    ours, theirs = (
        max(each.gap for each in tally.matches if each.group == country and _is_wald(each))
        for tally in (refits, stated)
    )
    return {"country": country, "used": (YEARS[country], ours), "stated": (STATED_YEARS[country], theirs)}


def _tempo(review: Review, hfd: Hfd | None) -> None:
    """The text says that the rates were adjusted for tempo. First births, which it moves most, show if so."""
    runs, adjusted = (hfd.fits, hfd.adjusted) if hfd else ({}, {})
    first = {country: {("c", "1"): WORLD[country]["c", "1"]} for country in runs}
    plain = review.compare("tempo", "unadjusted", against(first, fitted(runs)))
    tally = review.compare("tempo", "adjusted", against({c: first[c] for c in adjusted}, fitted(adjusted)))
    nearer = sum(plain.at(*each[:3]).gap < each.gap for each in tally.matches)
    shown: Table | None = None
    if runs:
        after = {each.group: each for each in tally.matches}
        rows = [
            Row(c, (Number(values_of(first[c])["c", "1"], 3), Number(each.ours, 3), pair(after.get(c))[1]))
            for c, each in zip(first, plain.matches, strict=True)
        ]
        shown = review.own_table("tempo", STUB, map(Column, review.view.texts("tempo.columns")), rows)
    review.conclude(
        "tempo",
        [tally],
        [shown],
        needs="" if len(adjusted) == len(WORLD) else "neighbours",
        nearer=nearer,
        plain=plain,
        near=sum(each.gap <= 0.01 for each in plain.matches),
    )
