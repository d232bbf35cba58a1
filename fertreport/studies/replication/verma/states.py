"""The eight states: Tables 3 and 4, Figure 1 and Theorem 2."""

from functools import partial

import numpy as np

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.estimators.arrays import Matrix
from fertreport.estimators.marital import draw_posterior
from fertreport.estimators.misreporting import VERMA_AGES, VERMA_MATRIX, uniform_matrix
from fertreport.report.cells import Part
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import Match, Tally, Values, derived
from fertreport.studies.replication.nfhs import women_interviewed
from fertreport.studies.replication.printed import Sheet, only, sheet, values_of
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.review import NFHS, Review
from fertreport.studies.replication.verma.stand_ins import (
    BAYES,
    FLAT,
    STAND_IN,
    STEEP,
    check_posterior,
    farthest,
    ml_of,
    monte_carlo_allowance,
    of_pattern,
    posterior_matches,
    rho_of,
)

TABLES = {3: sheet("verma", 3), 4: sheet("verma", 4)}
EXACT, EMPIRICAL, STUB = "rho=1", "empirical", "state"
PARTS: dict[str, Part] = {"": "estimate", "lower": "lower", "upper": "upper"}
ML = ("ml", "ml_lower", "ml_upper")


def review(review: Review, inputs: Inputs) -> None:
    run, needs = (inputs.nfhs.states, "") if inputs.nfhs else (None, NFHS)
    from_file: dict[int, Tally] = {}
    for number, table in TABLES.items():
        exhibit, by = f"table-{number}", "rho" if number == 3 else "matrix"
        posterior = _posterior(review, exhibit, table, inputs)
        tables = [review.table("bayes", posterior, STUB, by, number=number)]
        if run:
            own = from_file[number] = review.compare(exhibit, NFHS, _from_file(run, table))
            parts = (("ml", own.of("women", *ML)), ("bayes", own.of(*BAYES)))
            tables += [review.table(key, each, STUB, by, number=number) for key, each in parts]
        on_limit = [
            (state, term)
            for state, each in table.items()
            for measure, term in each
            if measure == "bayes" and each[measure, term].value == each["bayes_lower", term].value
        ]
        review.conclude(
            exhibit,
            [posterior, from_file.get(number)],
            tables,
            needs=needs,
            wording="states",
            bayes=posterior,
            example=posterior.of("bayes").where(lambda each: each.group == "Uttar Pradesh").matches[0],
            risks=posterior.of(BAYES[-1]).matches,
            farthest=max(map(farthest, table.values())),
            on_limit=list(dict.fromkeys(state for state, _ in on_limit)),
        )
    bayes = from_file[3].of("bayes") if run else None
    review.conclude("figure-1", [bayes], [_schedules(review, run) if run else None], needs=needs)
    _theorem(review, inputs)


def _matrix(term: str) -> Matrix:
    return VERMA_MATRIX if term == EMPIRICAL else uniform_matrix(rho_of(term), len(VERMA_AGES))


def _posterior(review: Review, exhibit: str, table: Sheet, inputs: Inputs) -> Tally:
    matches, firsts = list[Match](), []
    for state, own in table.items():
        values = values_of(own)
        for term in (term for measure, term in own if measure == "ml"):
            matrix = _matrix(term)
            candidates = [of_pattern(pattern, matrix, *ml_of(values, term)) for pattern in (STEEP, FLAT)]
            matches += posterior_matches(state, term, own, candidates, matrix, inputs.settings)
            firsts.append((state, term, candidates[0], matrix))
    tally = review.compare(exhibit, STAND_IN, matches)
    for first in firsts:
        check_posterior(review, *first, inputs.settings)
    return tally


def _from_file(run: Reanalysis, table: Sheet) -> list[Match]:
    matches, draws = [], run.job.study.marital.draws
    for state, own in table.items():
        for (measure, term), printed in own.items():
            total = partial(run.value, state, "tmfr", "", scenario=term)
            risk, reach = run.value(state, "relative_risk", "", "bayes", term), 0.0
            if measure in BAYES:
                reach = monte_carlo_allowance(measure, total("bayes", part="se"), risk, draws)
            method, _, part = measure.partition("_")
            others = {"women": float(women_interviewed(run, state)), "relative_risk": risk}
            ours = others[measure] if measure in others else total(method, part=PARTS[part])
            matches.append(Match.of(state, (measure, term), printed, ours, reach))
    return matches


def _theorem(review: Review, inputs: Inputs) -> None:
    """The total under each ρ should be the one under ρ = 1, by either method."""

    def unchanged(own: Values) -> Values:
        return {(measure, term): own[measure, EXACT] for measure, term in own if term != EXACT}

    totals = only(TABLES[3], "ml", "bayes")
    tally = review.compare("theorem-2", "rho=1", derived(totals, totals, unchanged))
    counts = of_pattern(STEEP, _matrix(EXACT), *ml_of(values_of(TABLES[3]["Bihar"]), EXACT))
    posterior = draw_posterior(counts, np.random.default_rng(inputs.settings.seed), inputs.settings.draws)
    moved = max(
        np.abs(posterior.totals(_matrix(each.term)) - posterior.totals()).max() for each in tally.matches
    )
    review.conclude(
        "theorem-2",
        [tally],
        [review.table("theorem-2", tally, STUB, "rho")],
        ml=tally.of("ml"),
        bayes=tally.of("bayes"),
        moved=review.record("theorem-2", "draws", "Total", "largest_change", "", moved),
    )


def _schedules(review: Review, run: Reanalysis) -> Figure | None:
    middles, panels = np.array(VERMA_AGES.edges[:-1]) + 2, []
    for state in TABLES[3]:
        lines = []
        for series, rho in enumerate(run.job.study.marital.rho):
            term = f"rho={rho:g}"
            rates = [run.value(state, "asmfr", age, "bayes", term) for age in VERMA_AGES.labels]
            lines.append(Line(middles, rates, review.label("rho", term), series, markers=True))
        if not np.isnan(lines[0].y).all():
            panels.append(Panel(tuple(lines), state))
    x = Axis(review.view.text("axes.age"), tuple(zip(middles, VERMA_AGES.labels, strict=True))[::2])
    y = Axis(review.view.text("axes.probability"), from_zero=True)
    return review.view.figure("figure-1", panels, x, y, columns=3, height=1.5) if panels else None
