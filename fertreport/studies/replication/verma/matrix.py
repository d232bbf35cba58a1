"""Table 1, the empirical matrix of misreporting."""

import numpy as np

from fertreport.document.table import Column, Number, Row
from fertreport.estimators.arrays import Matrix
from fertreport.estimators.misreporting import (
    VERMA_AGES,
    VERMA_MATRIX,
    cross_ages,
    empirical_matrix,
    rebuilt_age,
)
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import Match, against
from fertreport.studies.replication.nfhs import INDIA
from fertreport.studies.replication.printed import Printed, Sheet, sheet
from fertreport.studies.replication.review import NFHS, Review
from fertreport.studies.replication.verma.stand_ins import STEEP
from fertreport.studies.simulation.demo_survey import demo_histories

AGES = VERMA_AGES.labels
TABLE: Sheet = {
    reported: {("share", true): Printed.of(f"{share:.3f}") for true, share in zip(AGES, row, strict=True)}
    for reported, row in zip(AGES, VERMA_MATRIX, strict=True)
}
STUB = "reported_age"


def review(review: Review, inputs: Inputs) -> None:
    own = None
    if inputs.nfhs:
        run = inputs.nfhs.states
        found = against(
            TABLE,
            lambda row, _, true: run.value(INDIA, "misreporting", f"{row} x {true}", "share", "empirical"),
        )
        own = review.compare("table-1", NFHS, found)
    printed, exact = np.diag(VERMA_MATRIX, -1), np.diag(_from_exact_dates(inputs.settings.seed), -1)
    rows = [
        Row(
            age,
            (
                Number(100 * theirs, 1),
                Number(100 * review.record("table-1", "exact-dates", age, "moved_down", "", ours), 1),
            ),
        )
        for age, theirs, ours in zip(AGES[1:], printed, exact, strict=True)
    ]
    rounding = review.own_table("rounding", STUB, map(Column, review.view.texts("rounding.columns")), rows)
    review.conclude(
        "table-1",
        [own],
        [rounding, review.table("table-1", own, STUB)],
        needs="" if own else NFHS,
        printed=printed.mean(),
        exact=exact.mean(),
    )
    _sums(review)


def _from_exact_dates(seed: int) -> Matrix:
    """The paper's procedure on a made-up survey in which nobody misreports anything."""
    women = demo_histories(seed, share_rounding_age=0)
    women = women[(women["v502"] == 1) & (women["v012"] < VERMA_AGES.edges[-1])]
    first_birth = women.filter(like="b3_").min(axis=1).to_numpy()
    born, marriage, interview, age = (women[name].to_numpy() for name in ("v011", "v509", "v008", "v012"))
    rebuilt = rebuilt_age(born, marriage, first_birth, interview)
    known = ~np.isnan(rebuilt)
    return empirical_matrix(cross_ages(age[known], rebuilt[known].astype(int), VERMA_AGES))


def _sums(review: Review) -> None:
    """Section 3 needs rows and columns that sum to 1. Where columns do not, the matrix moves the total."""
    reach = len(AGES) * TABLE[AGES[0]]["share", AGES[0]].rounding
    matches = [
        Match.of(age, (measure, ""), Printed.exact(1, 3), total, reach)
        for measure, axis in (("row_sum", 1), ("column_sum", 0))
        for age, total in zip(AGES, VERMA_MATRIX.sum(axis=axis), strict=True)
    ]
    tally = review.compare("sums", "table-1", matches)
    before, after = sheet("verma", 3), sheet("verma", 4)
    rises = [
        after[state]["ml", "empirical"].value / before[state]["ml", "rho=1"].value - 1 for state in after
    ]
    ours = review.record("sums", "steep", "Total", "rise", "", (VERMA_MATRIX @ STEEP).sum() / STEEP.sum() - 1)
    review.conclude(
        "sums",
        [tally],
        [review.table("sums", tally, "age_group")],
        rows=tally.of("row_sum"),
        columns=tally.of("column_sum"),
        rises=rises,
        rise=ours,
    )
