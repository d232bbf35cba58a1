"""Bhattacharyya's paper has no tables. Its equations are evaluated as printed, on a known population."""

import numpy as np

from fertreport.document.table import Column, Number, Row
from fertreport.estimators.arrays import Integers, Matrix
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import Match
from fertreport.studies.replication.printed import Printed
from fertreport.studies.replication.review import DIFFERS_MARK, Review
from fertreport.studies.simulation.known_population import Population, uneven_population
from fertreport.studies.simulation.study import mean_and_error

GROUP = "Made-up population"
PER_STRATUM, SAMPLES = 400, 50_000
# The age groups x and y of the examples: 20-24 and 25-29.
X, Y = 1, 2
# Years lived in each age group, out of one girl born. Every birth is counted as a girl's.
YEARS_LIVED = np.array([4.7, 4.65, 4.6, 4.55, 4.5, 4.4, 4.3])
# Each exhibit's equations, and what they give.
EXHIBITS = {
    "equations-5-7": {"5": "bias", "7": "mpe"},
    "equation-6": {"6": "mse"},
    "equations-8-10": {"8": "bias", "9": "mse", "10": "mpe"},
    "equation-21": {"21": "tfr_mse"},
    "equation-24": {"24": "nrr_mse"},
    "equation-25": {"25": "nrr_mse"},
    "appendix-2": {"A2": "women"},
}
OF_THE_POPULATION = ("5", "6", "7", "A2")


def review(review: Review, inputs: Inputs) -> None:
    population = uneven_population()
    samples = population.draw(PER_STRATUM, SAMPLES, np.random.default_rng(inputs.settings.seed))
    kinds = np.stack([population.women - population.births, population.births], axis=1)
    # The sample that mirrors the population turns each estimator into the quantity that it estimates.
    counts = {"population": kinds * (PER_STRATUM / population.sizes)[:, None, None], "sample": samples[0]}
    printed = {name: as_printed(population, each) for name, each in counts.items()}
    ours = {name: _ours(population, each) for name, each in counts.items()}
    simulated = _simulated(population, samples)

    rows = []
    for exhibit, equations in EXHIBITS.items():
        basis = "population" if next(iter(equations)) in OF_THE_POPULATION else "sample"
        matches = [
            Match.of(GROUP, (measure, number), Printed.exact(printed[basis][number]), ours[basis][measure])
            for number, measure in equations.items()
        ]
        tally = review.compare(exhibit, basis, matches)
        for each in matches:
            mean, error = simulated[each.measure]
            review.record(exhibit, "simulated", GROUP, each.measure, each.term, mean, error)
            numbers = (each.printed.value, each.ours, mean)
            marks = (DIFFERS_MARK if each.differs else "", "", "")
            cells = [Number(n, 3, "scientific", note=mark) for n, mark in zip(numbers, marks, strict=True)]
            rows.append(Row(review.label(each.measure, each.term), (*cells, Number(error, 0, "scientific"))))
        columns = map(Column, review.view.texts("values.columns"))
        last = exhibit == list(EXHIBITS)[-1]
        table = review.own_table("values", "equation", columns, rows, samples=SAMPLES) if last else None
        review.conclude(
            exhibit, [tally], [table], first=matches[0], simulated=simulated[matches[0].measure][0]
        )

    for basis, each in counts.items():
        stratum, age = np.indices(population.women.shape).reshape(2, -1) + 1
        table_of = {
            "stratum": stratum,
            "age": age,
            "women": each.sum(1).ravel(),
            "births": each[:, 1].ravel(),
        }
        own = review.computed(GROUP, basis)
        arguments = {"counts": table_of, "sizes": population.sizes, "x": X + 1, "y": Y + 1}
        arguments |= {"lived": YEARS_LIVED, "scenario": basis, "terms": [row.key.term for row in own]}
        review.check("check_stratified", arguments | {"measures": [row.key.measure for row in own]}, own)


def as_printed(population: Population, sample: Matrix | Integers) -> dict[str, float]:
    """The equations term by term, by their numbers. `sample` is strata × (without, with a birth) × ages."""
    size, taken = population.sizes[:, None], sample.sum(axis=(1, 2))[:, None]
    k = size**2 * (size - taken) / (taken * (size - 1))
    women, births = sample.sum(axis=1) / taken, sample[:, 1] / taken
    f, b = (size * women).sum(0), (size * births).sum(0)
    rate = b / f

    def term(share: Matrix, other: Matrix) -> Matrix:
        return (k * share * (1 - other)).sum(0)

    of_women, joint = term(women, women) / f**2, term(births, women) / (f * b)
    bias = rate * (of_women - joint)
    mse = rate**2 * (term(births, births) / b**2 + of_women - 2 * joint)
    # The four products of equation 10 are those of this difference with itself.
    difference = births / b - women / f
    errors = -np.outer(rate, rate) * ((k * difference).T @ difference)
    np.fill_diagonal(errors, mse)
    nrr = YEARS_LIVED @ errors @ YEARS_LIVED - (YEARS_LIVED @ bias) ** 2
    return {
        **dict.fromkeys(("5", "8"), bias[X]),
        "6": (rate**2 * (term(women, births) / b**2 + of_women - joint))[X],
        **dict.fromkeys(("7", "10"), errors[X, Y]),
        "9": mse[X],
        "21": 25 * (errors.sum() - bias.sum() ** 2),
        "24": 2 * nrr,
        "25": nrr,
        "A2": taken[0, 0] * births[0, X],
    }


def _ours(population: Population, sample: Matrix | Integers) -> dict[str, float]:
    ratios = population.ratios(sample)
    tfr = ratios.summary(population.ages.widths * 1.0)
    return {
        "bias": ratios.bias[X],
        "mse": ratios.mse[X, X],
        "mpe": ratios.mse[X, Y],
        "tfr_mse": tfr.corrected_mse,
        "nrr_mse": ratios.summary(YEARS_LIVED).corrected_mse,
        "women": sample[0, :, X].sum(),
    }


def _simulated(population: Population, samples: Integers) -> dict[str, tuple[float, float]]:
    """What repeated samples give, with no formula for any error."""
    totals = (samples * population.sizes[:, None, None]).sum(axis=1) / PER_STRATUM
    women = population.women.sum(axis=0)
    truth = population.births.sum(axis=0) / women
    error = totals[:, 1] / totals.sum(axis=1) - truth
    # Taking away a term whose mean is zero leaves the bias, and far less noise.
    first_order = (totals[:, 1] - truth * totals.sum(axis=1)) / women
    values = {
        "bias": (error - first_order)[:, X],
        "mse": error[:, X] ** 2,
        "mpe": error[:, X] * error[:, Y],
        "tfr_mse": (error @ population.ages.widths) ** 2,
        "nrr_mse": (error @ YEARS_LIVED) ** 2,
        "women": samples[:, 0, :, X].sum(axis=1),
    }
    return {name: mean_and_error(each) for name, each in values.items()}
