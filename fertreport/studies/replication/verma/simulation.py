"""Table 2, from its own rows for ρ = 1 and against our run of the same study."""

from dataclasses import replace
from functools import partial

from fertreport.document.table import Column, Number, Row, Table
from fertreport.estimators.marital import BirthCounts, maximum_likelihood
from fertreport.estimators.misreporting import uniform_matrix
from fertreport.results.measures.marital import RELATIVE_RISK
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import Match, Values, derived
from fertreport.studies.replication.printed import Name, Printed, sheet, values_of
from fertreport.studies.replication.reanalysis import simulated
from fertreport.studies.replication.review import Review
from fertreport.studies.replication.verma.stand_ins import (
    BAYES,
    STAND_IN,
    check_posterior,
    farthest,
    ml_of,
    of_size,
    posterior_matches,
    rho_of,
)
from fertreport.studies.simulation import measures
from fertreport.studies.simulation.marital import SIMULATION, MaritalStudySettings
from fertreport.studies.simulation.study import scenario_name
from fertreport.studies.simulation.tables import Scenario

TABLE, EXHIBIT, EXACT, STUB = sheet("verma", 2), "table-2", "rho=1", "design"
SIZES_IN_TEXT = (50, 100)
# Posterior draws for each repeated sample. Their noise adds a thousandth to the Bayes risk.
SAMPLE_DRAWS = 1000


def review(review: Review, inputs: Inputs) -> None:
    settings = inputs.settings
    limits, bayes, firsts = list[Match](), list[Match](), []
    for design, own in TABLE.items():
        terms = [term for measure, term in own if measure == "ml"]
        others = {name: each for name, each in own.items() if name[1] != EXACT}
        limits += derived({design: others}, TABLE, partial(_ml_under_misreporting, design, terms))
        candidates = _stand_ins(design, values_of(own))
        for term in terms:
            matrix = uniform_matrix(rho_of(term), _design(design)[0])
            bayes += posterior_matches(design, term, own, candidates, matrix, settings)
            firsts.append((design, term, candidates[0], matrix))
    ml, posterior = review.compare(EXHIBIT, "rho=1", limits), review.compare(EXHIBIT, STAND_IN, bayes)
    for first in firsts:
        check_posterior(review, *first, settings)
    tables = [
        review.table(key, each, STUB, "rho", number=2) for key, each in (("ml", ml), ("bayes", posterior))
    ]
    review.conclude(
        EXHIBIT,
        [ml, posterior],
        [*tables, _against_our_study(review, inputs)],
        ml=ml,
        bayes=posterior,
        risks=posterior.of(BAYES[-1]).matches,
        farthest=max(map(farthest, TABLE.values())),
    )

    sizes = sorted({_design(design)[1] for design in TABLE})
    pairs = zip(SIZES_IN_TEXT, sizes, strict=True)
    stated = [Match.of("Total", ("size", str(at)), Printed.exact(a), b) for at, (a, b) in enumerate(pairs, 1)]
    review.conclude("sizes", [review.compare("sizes", "table-2", stated)], text=SIZES_IN_TEXT, table=sizes)


def _design(name: str) -> tuple[int, int]:
    """The groups, and the women in each."""
    groups, women = (int(part.partition("=")[2]) for part in name.split())
    return groups, women


def _stand_ins(design: str, own: Values) -> list[BirthCounts]:
    return of_size(*_design(design), *ml_of(own, EXACT))


def _ml_under_misreporting(design: str, terms: list[str], own: Values) -> Values:
    """These depend on the rates only through Σp and Σp², both of which the row for ρ = 1 gives."""
    counts, found = _stand_ins(design, own)[0], dict[Name, float]()
    for term in terms:
        total = maximum_likelihood(counts, uniform_matrix(rho_of(term), len(counts.women))).total
        found |= {
            ("ml", term): total.estimate,
            ("ml_lower", term): total.lower,
            ("ml_upper", term): total.upper,
        }
    return found


def _against_our_study(review: Review, inputs: Inputs) -> Table:
    """The paper's random rates are not printed, so only what does not turn on them is set side by side."""
    ours = inputs.settings
    settings = MaritalStudySettings(
        samples=ours.samples, seed=ours.seed, draws=min(ours.draws, 500_000), sample_draws=SAMPLE_DRAWS
    )
    view, rows = replace(review.view, results=simulated(review, SIMULATION, settings, inputs.executor)), []
    for design, own in TABLE.items():
        groups, women = _design(design)
        for rho in settings.rho:
            term, study = scenario_name(rho=rho), Scenario(view, scenario_name(groups=groups, rho=rho))
            cells = (
                Number(own["bayes", term].value - own["ml", term].value, 3),
                Number(
                    study.value(measures.TMFR, women, "bayes") - study.value(measures.TMFR, women, "ml"), 3
                ),
                Number(own["relative_risk", term].value, 1),
                *(
                    Number(study.value(name, women, "bayes"), 2)
                    for name in (RELATIVE_RISK, measures.TRUE_RELATIVE_RISK)
                ),
            )
            rows.append(Row(f"{review.group(design)}, {review.label('rho', term)}", cells))
    gap, risk, repeated = review.view.texts("study.columns")
    sides = review.view.wording.each("replicate.sides")
    columns = [*(Column(side, name) for name in (gap, risk) for side in sides), Column(repeated, risk)]
    return review.own_table("study", STUB, columns, rows)
