"""The bias, MSE and coverage of Bhattacharyya's plain and corrected TFR as the sample grows."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fertreport.analyses.expectations import Check, expect
from fertreport.analyses.rates.checks import TOLERANCE
from fertreport.analyses.recorder import Recorder
from fertreport.document.figure import Axis, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Column, Row
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, normal_quantile
from fertreport.executor import Executor
from fertreport.report.view import View, cell_untyped
from fertreport.results.groups import TOTAL, Group
from fertreport.settings.study import CommonSettings
from fertreport.studies.simulation.known_population import Population, uneven_population
from fertreport.studies.simulation.study import (
    Samples,
    Simulated,
    Simulation,
    Sizes,
    mean_and_error,
    refuse_past,
)
from r_bridge import RCall

NAME = "stratified"
METHODS = {"ratio": "Plain", "corrected": "Corrected"}
MOST_SAMPLES = 2_000_000


class StratifiedSettings(CommonSettings):
    """`sizes` are women sampled in each stratum."""

    samples: Samples = 5000
    sizes: Sizes = (50, 100, 200, 400, 800, 1600)


class StratifiedSimulation(Simulation[StratifiedSettings]):
    name = NAME
    settings = StratifiedSettings

    def simulate(self, settings: StratifiedSettings, executor: Executor) -> Simulated:
        refuse_past(settings.samples * len(settings.sizes), MOST_SAMPLES, "samples")
        if settings.sizes[-1] > (smallest := uneven_population().sizes.min()):
            cause = f"the smallest stratum has only {smallest:,.0f} women."
            raise InputError("setting sizes", cause, "Ask for no more than that from each stratum.")
        return Simulated.joined(executor.map(partial(_one_size, settings), settings.sizes, "Simulating"))

    def blocks(self, view: View, settings: StratifiedSettings) -> Iterator[Block]:
        get, population = partial(view.results.get_untyped, TOTAL), uneven_population()
        yield Paragraph(view.text("intro", population=population))
        tables = {
            "bias": [("bias", "estimate", "Bias", 4), ("bias", "se", "MC error", 4)],
            "mse": [
                ("mse", "estimate", "Real", 4),
                ("mse", "se", "MC error", 4),
                ("estimated_mse", "estimate", "Estimated", 4),
            ],
            "coverage": [("coverage", "estimate", "Coverage", 3), ("coverage", "se", "MC error", 3)],
        }
        for key, shown in tables.items():
            layout = [(method, *each) for method in METHODS for each in shown]
            if key == "bias":
                layout.insert(2, ("ratio", "estimated_bias", "estimate", "Estimated", 4))
            columns = [Column(label, METHODS[method]) for method, _, _, label, _ in layout]
            rows = [
                Row(
                    str(n),
                    tuple(
                        cell_untyped(get(name, str(n), method), digits, part)
                        for method, name, part, _, digits in layout
                    ),
                )
                for n in settings.sizes
            ]
            short = [
                n for n in settings.sizes if cell_untyped(get("incomplete", str(n), "ratio"), 0).value > 0
            ]
            yield view.table(
                key, "Women a stratum", columns, rows, notes=[view.text("incomplete", sizes=short)]
            )

        def line(series: int, method: str) -> Line:
            values = [cell_untyped(get("bias", str(n), method), 0).value for n in settings.sizes]
            return Line(settings.sizes, values, METHODS[method], series, markers=True)

        x = Axis("Women sampled in each stratum", tuple((n, str(n)) for n in settings.sizes), log=True)
        yield view.figure(
            "figure", [Panel(tuple(map(line, (0, 1), METHODS)))], x, Axis("Bias, children per woman")
        )

    def findings(self, view: View, settings: StratifiedSettings) -> Iterator[str]:
        for n in dict.fromkeys((settings.sizes[0], settings.sizes[-1])):
            values = {
                f"{method}_{name}": cell_untyped(
                    view.results.get_untyped(TOTAL, name, str(n), method), 0
                ).value
                for method in METHODS
                for name in ("bias", "mse", "coverage")
            }
            yield view.text("finding", n=n, **values)


def _one_size(settings: StratifiedSettings, size: int) -> Simulated:
    population = uneven_population()
    samples = population.draw(size, settings.samples, np.random.default_rng([settings.seed, size]))
    summaries = [population.estimate(sample) for sample in samples]
    first_order, quantile = population.first_order_error(samples), normal_quantile(settings.confidence)
    record = Recorder(NAME, TOTAL, settings.confidence)
    record.add_untyped("tfr", str(size), "truth", population.tfr)
    for method, pairs in {
        "ratio": [(each.estimate, each.se) for each in summaries],
        "corrected": [(each.corrected, each.corrected_se) for each in summaries],
    }.items():
        estimate, se = np.array(pairs).T
        error = estimate - population.tfr
        measures = {
            "average": estimate,
            # Taking away a term whose mean is zero leaves the bias, and far less noise.
            "bias": error - first_order,
            "mse": error**2,
            "estimated_mse": se**2,
            "coverage": np.abs(error) <= quantile * se + 1e-12,
        }
        if method == "ratio":
            measures["estimated_bias"] = np.array([each.bias for each in summaries])
            measures["incomplete"] = (samples.sum(axis=(1, 2)) == 0).any(axis=1)
        for measure, values in measures.items():
            record.add_untyped(measure, str(size), method, *mean_and_error(values), n=settings.samples)

    first = Recorder(NAME, Group("sample", f"first of n={size}"), settings.confidence)
    first.add_untyped("tfr", "", "ratio", summaries[0].estimate, summaries[0].se)
    first.add_untyped("tfr", "", "corrected", summaries[0].corrected, summaries[0].corrected_se)
    first.add_untyped("tfr_bias", "", "ratio", summaries[0].bias)
    check = Check(_r_call(population, samples[0]), expect(first.rows, TOLERANCE))
    return Simulated([*record.rows, *first.rows], [check])


def _r_call(population: Population, sample: Integers) -> RCall:
    stratum, age = np.indices(population.women.shape).reshape(2, -1)
    table = {
        "age": np.array(population.ages.edges)[age],
        "women": sample.sum(axis=1).ravel(),
        "births": sample[:, 1].ravel(),
        "daughters": np.zeros(len(age)),
        "stratum": stratum,
    }
    strata = {
        "stratum": np.unique(stratum),
        "clusters": sample.sum(axis=(1, 2)),
        "population": population.sizes,
    }
    ages = {"edges": population.ages.edges, "terms": population.ages.labels}
    return RCall(
        "rates.R", "check_counts", {"table": table, "strata": strata, "life_table": None, **ages}, ("survey",)
    )


SIMULATION = StratifiedSimulation()
