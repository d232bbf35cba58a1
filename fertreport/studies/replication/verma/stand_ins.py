"""Counts that give a printed ML estimate and interval, and what the paper's posterior makes of them.

The paper prints no counts. But its posterior of the total hardly depends on them beyond that estimate and
interval, which is shown by trying very different age patterns.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fertreport.estimators.arrays import Matrix, Vector, normal_quantile
from fertreport.estimators.marital import BirthCounts, draw_posterior, maximum_likelihood, relative_risk
from fertreport.studies.replication.matching import CHANCE, Match, Values
from fertreport.studies.replication.printed import Name, Printed, values_of
from fertreport.studies.replication.review import Review
from fertreport.studies.replication.settings import ReplicateSettings

STAND_IN = "stand-in"
BAYES = ("bayes", "bayes_lower", "bayes_upper", "relative_risk")
# Made-up marital rates from 15-19 to 40-44: one falls steeply with age, and one does not fall at all.
STEEP, FLAT = np.array([0.28, 0.26, 0.14, 0.06, 0.025, 0.01]), np.ones(6)
WIDTH = 5


def rho_of(term: str) -> float:
    return float(term.removeprefix("rho="))


def ml_of(own: Values, term: str) -> tuple[float, float]:
    """The estimate and its variance."""
    return own["ml", term], ((own["ml_upper", term] - own["ml_lower", term]) / 2 / normal_quantile(0.95)) ** 2


def of_pattern(pattern: Vector, matrix: Matrix, total: float, variance: float) -> BirthCounts:
    """Equally many women in each five-year group, with rates in proportion to `pattern`."""
    rates = pattern * total / (WIDTH * matrix @ pattern).sum()
    mixed = matrix @ rates
    women = WIDTH**2 * (mixed * (1 - mixed)).sum() / variance
    return BirthCounts.of(women, women * rates, WIDTH)


def of_size(groups: int, women: int, total: float, variance: float) -> list[BirthCounts]:
    """Groups of width 1 whose rates take two values, for each split that keeps them between 0 and 1."""
    mean = total / groups
    spread = np.sqrt(mean * (1 - mean) - women * variance / groups)
    found = []
    for low in range(1, groups):
        odds = np.sqrt(low / (groups - low))
        rates = mean + spread * np.repeat([-1 / odds, odds], [low, groups - low])
        if ((rates > 0) & (rates < 1)).all():
            found.append(BirthCounts.of(women, women * rates, 1))
    return found


def monte_carlo_allowance(measure: str, se: float, risk: float, draws: int) -> float:
    """The ends of a shortest interval settle more slowly than a mean does, as the cube root of the draws."""
    if measure == "relative_risk":
        return CHANCE * risk * (2 / draws) ** 0.5
    return CHANCE * se / draws ** (1 / 2 if measure == "bayes" else 1 / 3)


def posterior_matches(
    group: str,
    term: str,
    own: dict[Name, Printed],
    candidates: Sequence[BirthCounts],
    matrix: Matrix,
    settings: ReplicateSettings,
) -> Iterator[Match]:
    """Ours is from the first of the `candidates`, and its range covers them all."""
    rng = np.random.default_rng([settings.seed, *f"{group} {term}".encode()])
    results = []
    for counts in candidates:
        bayes = draw_posterior(counts, rng, settings.draws).total(matrix)
        risk = relative_risk(maximum_likelihood(counts, matrix).total, bayes)
        results.append((bayes.estimate, bayes.lower, bayes.upper, risk))
    for measure, values in zip(BAYES, np.array(results).T.tolist(), strict=True):
        reach = monte_carlo_allowance(measure, bayes.se, risk, settings.draws)
        if measure != "relative_risk":
            # The counts were made from the rounded estimate and limits.
            reach += own["ml", term].rounding * (1 if measure == "bayes" else 2)
        yield Match(
            group, measure, term, own[measure, term], values[0], min(values) - reach, max(values) + reach
        )


def check_posterior(
    review: Review, group: str, term: str, counts: BirthCounts, matrix: Matrix, settings: ReplicateSettings
) -> None:
    rows = [row for row in review.computed(group, STAND_IN) if row.key.term == term]
    arguments = {
        "counts": {"women": counts.women, "births": counts.births, "width": counts.widths},
        "mixing": matrix.ravel(order="F"),
        "term": term,
        "draws": settings.draws,
        "seed": settings.seed % 2**31,
    }
    review.check(
        "check_posterior", arguments, (r for r in rows if r.key.measure in ("bayes", "relative_risk"))
    )


def farthest(own: dict[Name, Printed]) -> float:
    """The most ML standard errors by which a printed Bayes estimate lies from the ML one."""
    values = values_of(own)
    pairs = ((values[name], ml_of(values, name[1])) for name in own if name[0] == "bayes")
    return max(abs(bayes - ml) / variance**0.5 for bayes, (ml, variance) in pairs)
