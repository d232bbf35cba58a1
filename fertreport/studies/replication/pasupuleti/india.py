"""India and its regions: Tables 1 to 4, 9 and 10, and Figures 1, 2, 4 and 5."""

from collections.abc import Callable

import numpy as np

from fertreport.estimators.birth_order.parity import family_size
from fertreport.studies.replication.matching import Tally, Values, against, derived
from fertreport.studies.replication.pasupuleti.curves import (
    INDIA,
    PARAMETERS,
    consequences,
    errors_in_proportion,
    fitted,
    table,
    totals,
)
from fertreport.studies.replication.pasupuleti.figures import curves_figure, dendrogram
from fertreport.studies.replication.printed import Printed, Sheet, only
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.review import NFHS, Review

STUB = "region"


def review(review: Review, run: Reanalysis | None) -> None:
    runs, needs = (dict.fromkeys(INDIA, run), "") if run else ({}, NFHS)

    def from_file(exhibit: str, printed: Sheet, ours: Callable[[str, str, str], float]) -> Tally | None:
        return review.compare(exhibit, NFHS, against(printed, ours)) if run else None

    def selected(group: str, measure: str, term: str) -> float:
        return runs[group].value(group, measure, term, "selected")

    fits = from_file("table-1", table(1), fitted(runs))
    review.conclude("table-1", [fits], [review.table("table-1", fits, STUB)], needs=needs)

    follow = {}
    for number, printed in {2: table(2), 3: _with_six_or_more(table(3)), 4: table(4)}.items():
        exhibit = f"table-{number}"
        ours = follow[number] = review.compare(exhibit, PARAMETERS, derived(printed, INDIA, consequences))
        slip = review.compare(exhibit, "slip", derived(table(number), INDIA, _with_slips))
        own = from_file(exhibit, printed, selected)
        tables = [review.table(exhibit, each, STUB) for each in (ours, slip if number == 3 else None, own)]
        review.conclude(exhibit, [ours, own], tables, ours=ours, slip=slip, c=INDIA["India"]["c", "1"].value)

    variances = review.compare("table-9", PARAMETERS, derived(table(9), INDIA, consequences))
    refits = from_file("table-9", table(9), fitted(runs))
    tables = [review.table("variances", variances, STUB), review.table("table-9", refits, STUB, "order")]
    review.conclude("table-9", [variances, refits], tables, needs=needs, ours=variances)

    ratios = review.compare("table-10", "proportion", errors_in_proportion(table(10), INDIA))
    errors = from_file("table-10", table(10), fitted(runs, "se"))
    shown = review.table(
        "errors", errors or ratios, STUB, "order", number=10, model=review.curve_name("wald")
    )
    review.conclude("table-10", [ratios, errors], [shown], wording="errors", ours=ratios, example=None)

    review.conclude("figure-1", [follow[4], variances], [curves_figure(review, "figure-1", INDIA)])
    dendrogram(review)
    women = from_file(
        "figure-4", only(table("text"), "women"), lambda g, m, t: runs[g].value(g, m, t, "total", part="n")
    )
    review.conclude("figure-4", [women], [review.table("figure-4", women, STUB)], needs=needs)
    review.conclude("figure-5", [refits], [curves_figure(review, "figure-5", INDIA, runs)], needs=needs)


def _with_slips(own: Values) -> Values:
    """Tables 2 and 3 if c₁ serves again as c₇, and each c is taken for a progression ratio."""
    c = np.append(totals(own), own["c", "1"])
    sizes = [*map(str, range(len(c))), f"{len(c)}+"]
    children = zip(sizes, family_size(np.cumprod(c)).children, strict=True)
    return {("tfr", ""): c.sum(), **{("children", size): share for size, share in children}}


def _with_six_or_more(printed: Sheet) -> Sheet:
    """Six curves cannot part six children from seven, so Table 3's last two columns are added up."""
    pooled: Sheet = {}
    for group, own in printed.items():
        *kept, (_, six), (_, more) = own.items()
        both = Printed(six.value + more.value, six.decimals, six.rounding + more.rounding)
        pooled[group] = dict(kept) | {("children", "6+"): both}
    return pooled
