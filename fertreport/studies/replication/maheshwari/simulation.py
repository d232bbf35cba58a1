"""Tables 1 to 8 and Figures 1 to 8, against our own run of the same study."""

from collections.abc import Iterator
from math import hypot, sqrt

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.table import Column, Number, Row
from fertreport.results.groups import TOTAL
from fertreport.results.rows import Estimate, Results
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import CHANCE, Match, Tally
from fertreport.studies.replication.printed import Name, Printed, sheet
from fertreport.studies.replication.reanalysis import simulated
from fertreport.studies.replication.review import Review
from fertreport.studies.simulation.fecundability import PAPER_PAIRS, SIMULATION, FecundabilityStudySettings
from fertreport.studies.simulation.measures import AVERAGE, BIAS, MSE
from fertreport.studies.simulation.wait_samples import METHODS, Pair

PAIRS = dict(enumerate((Pair(*pair) for pair in PAPER_PAIRS), 1))
TABLES = {number: sheet("maheshwari", number)[pair.scenario] for number, pair in PAIRS.items()}
SIZES = list(dict.fromkeys(size for _, size in TABLES[1]))
PAPER_SAMPLES = 5000
SUMMARIES = {each.name: each for each in (AVERAGE, BIAS, MSE)}
# The list of designs gives β = 1.40 for θ = 0.125, and Figure 7's caption gives θ = 0.01.
LISTED_BETA, LISTED_THETA, CAPTION_THETA = 1.40, Printed.of("0.125"), Printed.of("0.01")


def review(review: Review, inputs: Inputs) -> None:
    settings = FecundabilityStudySettings(samples=inputs.settings.samples, seed=inputs.settings.seed)
    results = simulated(review, SIMULATION, settings, inputs.executor)
    errors = {}
    for number, pair in PAIRS.items():
        exhibit, own = f"table-{number}", TABLES[number]
        tally = review.compare(exhibit, "simulated", _matches(results, pair, own))
        errors[number] = _of_kind(tally, "mse")
        biases, squares = (
            review.compare(exhibit, name, matches)
            for name, matches in (("identity", _biases(pair, own)), ("bound", _squares(pair, own)))
        )
        average = sum(each.value for (m, _), each in own.items() if m.startswith("average")) / 3 / len(SIZES)
        shown = [
            review.table(kind, _of_kind(tally, kind), "women", "size", pair=pair, number=number)
            for kind in ("average", "bias", "mse")
        ]
        review.conclude(
            exhibit,
            [tally, biases, squares],
            shown,
            wording="simulated",
            pair=pair,
            ours=tally,
            biases=biases,
            squares=squares,
            copy_of=[other for other in PAIRS if other < number and TABLES[other] == own],
            nearest=min((each.theta for each in PAIRS.values()), key=lambda theta: abs(theta - average)),
        )
    for number, pair in PAIRS.items():
        figure = _errors_figure(review, number, errors[number])
        review.conclude(f"figure-{number}", [errors[number]], [figure], wording="plotted", pair=pair)

    listed = [
        Match.of(PAIRS[1].scenario, ("theta", "list"), LISTED_THETA, Pair(PAIRS[1].alpha, LISTED_BETA).theta),
        Match.of(PAIRS[7].scenario, ("theta", "caption"), CAPTION_THETA, PAIRS[7].theta),
    ]
    review.conclude(
        "designs", [review.compare("designs", "design", listed)], listed=listed[0], caption=listed[1]
    )
    _ranking(review, results)


def _of_kind(tally: Tally, kind: str) -> Tally:
    return tally.of(*(f"{kind}_{method}" for method in METHODS))


def _row(results: Results, pair: Pair, measure: str, size: str) -> Estimate:
    name, _, method = measure.partition("_")
    row = results.get(TOTAL, SUMMARIES[name], size, method, pair.scenario)
    assert row is not None
    return row


def _matches(results: Results, pair: Pair, own: dict[Name, Printed]) -> Iterator[Match]:
    """Both studies have Monte Carlo error. The paper's follows from ours and its number of samples."""
    for name, printed in own.items():
        row = _row(results, pair, *name)
        reach = CHANCE * row.se * sqrt(1 + row.n / PAPER_SAMPLES)
        yield Match.of(pair.scenario, name, printed, row.estimate, reach)


def _biases(pair: Pair, own: dict[Name, Printed]) -> Iterator[Match]:
    """A bias is the average less θ."""
    for method in METHODS:
        for size in SIZES:
            average, name = own[f"average_{method}", size], (f"bias_{method}", size)
            yield Match.of(pair.scenario, name, own[name], average.value - pair.theta, average.rounding)


def _squares(pair: Pair, own: dict[Name, Printed]) -> Iterator[Match]:
    """A mean square error is at least the square of the bias, and here at most 1."""
    for method in METHODS:
        for size in SIZES:
            bias, name = own[f"bias_{method}", size], (f"mse_{method}", size)
            least = (abs(bias.value) - bias.rounding) ** 2
            yield Match(pair.scenario, *name, own[name], bias.value**2, least, 1)


def _errors_figure(review: Review, number: int, errors: Tally) -> Figure:
    sizes = [float(size) for size in SIZES]
    panels = []
    for at, side in enumerate(review.view.wording.each("replicate.sides")):
        lines = []
        for series, method in enumerate(METHODS):
            values = [
                1e6 * (each.printed.value, each.ours)[at] for each in errors.of(f"mse_{method}").matches
            ]
            lines.append(Line(sizes, values, review.label(f"mse_{method}"), series, markers=True))
        panels.append(Panel(tuple(lines), side))
    y = Axis(
        review.view.text("axes.mse"),
        tuple((tick, review.view.wording.number(tick)) for tick in (1, 10, 100, 1000)),
        log=True,
    )
    return review.view.figure(
        "plotted",
        panels,
        Axis(review.view.text("axes.size")),
        y,
        columns=2,
        height=1.5,
        pair=PAIRS[number],
        number=number,
    )


def _ranking(review: Review, results: Results) -> None:
    """The printed tables never put Bayes behind ML. Ours do so only where the gap is beyond chance."""
    matches, rows = [], []
    for number, pair in PAIRS.items():
        ratios = []
        for size in SIZES:
            bayes, ml = (_row(results, pair, f"mse_{method}", size) for method in ("bayes", "ml"))
            ratios.append(
                review.record("ranking", "ratio", pair.scenario, "mse", size, bayes.estimate / ml.estimate)
            )
            gap, reach = bayes.estimate - ml.estimate, CHANCE * hypot(bayes.se, ml.se)
            if TABLES[number]["mse_bayes", size].value <= TABLES[number]["mse_ml", size].value:
                # The claim is that the gap is zero or less, so any lower gap bears it out.
                high = max(gap + reach, 0)
                matches.append(
                    Match(pair.scenario, "mse_gap", size, Printed.exact(0), gap, gap - reach, high)
                )
        target = (pair.alpha - 1) / (pair.alpha + pair.beta - 1)
        review.record("ranking", "ratio", pair.scenario, "bayes_limit", "", target)
        cells = (Number(pair.theta, 4), Number(target, 4), *(Number(ratio, 2) for ratio in ratios))
        rows.append(Row(review.view.text("ranking.row", pair=pair), cells))
    tally = review.compare("ranking", "simulated", matches)
    *fixed, spanner = review.view.texts("ranking.columns")
    columns = [*map(Column, fixed), *(Column(size, spanner) for size in SIZES)]
    review.conclude(
        "ranking", [tally], [review.own_table("ranking", "parameters", columns, rows)], ours=tally
    )
