"""The estimates for Uttar Pradesh, and the equations behind them."""

import numpy as np
from scipy.special import digamma

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.estimates import posterior_theta
from fertreport.results.details.fecundability import SHARPEST_ALPHA
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import Match, Tally, Values, against, derived
from fertreport.studies.replication.printed import Printed, only, sheet
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.review import NFHS, Review

STATE, STUB = "Uttar Pradesh", "quantity"
TEXT, AGES = sheet("maheshwari", "text"), sheet("maheshwari", "ages")
OWN = {measure: each for (measure, _), each in TEXT[STATE].items()}
COUNTS = ("women", "women_kept", "months_waited")
FITTED = BetaGeometric.from_alpha_beta(OWN["alpha_ml"].value, OWN["beta_ml"].value)
SUMS = "sums"
# A central difference with this step in β is good to far more digits than are compared.
STEP, DERIVATIVE_ERROR = 1e-2, 1e-6


def review(review: Review, inputs: Inputs) -> None:
    run, needs = (inputs.nfhs.uttar_pradesh, "") if inputs.nfhs else (None, NFHS)
    given = {STATE: {(m, ""): Printed.exact(each.value) if m in COUNTS else each for m, each in OWN.items()}}

    follow = only(TEXT, "mean_wait", "beta_moments", "theta_moments", "theta_ml", "theta_bayes")
    estimates = review.compare("estimates", SUMS, derived(follow, given, _estimates))
    review.conclude("estimates", [estimates], [review.listing("estimates", estimates, STUB)])
    geometric = review.compare("geometric", SUMS, derived(only(TEXT, "theta_geometric"), given, _estimates))
    review.conclude("geometric", [geometric], first=geometric.matches[0])
    names = ("women_kept", "months_waited", "alpha_moments", "alpha_ml", "beta_ml")
    review.check("check_estimates", {name: OWN[name].value for name in names}, review.computed(STATE, SUMS))

    sample = None
    if run:
        wanted = {STATE: {name: each for name, each in TEXT[STATE].items() if name[0] != "theta_geometric"}}
        sample = review.compare("sample", NFHS, against(wanted, lambda _, *name: _from_file(run, *name)))
    review.conclude("sample", [sample], [review.listing("sample", sample, STUB)], needs=needs)

    _score(review, inputs.settings.seed)
    _posterior(review, estimates)

    months = review.compare("table-ages", "moments", derived(only(AGES, "months"), AGES, _months))
    by_age = (
        review.compare("table-ages", NFHS, against(AGES, lambda _, *n: _from_file(run, *n))) if run else None
    )
    tables = [
        review.table(key, each, "age_at_marriage", "age")
        for key, each in (("months", months), ("table-ages", by_age))
    ]
    slips = [(each, 1 / AGES[STATE]["theta_moments", each.term].value) for each in months.differing]
    review.conclude("table-ages", [months, by_age], tables, needs=needs, ours=months, slips=slips)
    thetas = by_age.of("theta_ml") if by_age else None
    review.conclude("figure-9", [thetas], [_densities(review, run)], needs=needs)


def _estimates(own: Values) -> Values:
    n, total = own["women_kept", ""], own["months_waited", ""]
    alpha, beta, by_moments = own["alpha_ml", ""], own["beta_ml", ""], own["alpha_moments", ""]
    moments = BetaGeometric.from_alpha_beta(by_moments, total / n * (by_moments - 1))
    found = {
        "mean_wait": total / n,
        "theta_geometric": 1 / (1 + total / n),
        "beta_moments": moments.beta,
        "theta_moments": moments.theta,
        "theta_ml": BetaGeometric.from_alpha_beta(alpha, beta).theta,
        "theta_bayes": float(posterior_theta(n, total, alpha, beta).theta),
    }
    return {(measure, ""): value for measure, value in found.items()}


def _months(own: Values) -> Values:
    """Equation 1's mean wait, at the moment estimate."""
    return {
        ("months", term): BetaGeometric(theta).mean
        for (m, term), theta in own.items()
        if m == "theta_moments"
    }


def _from_file(run: Reanalysis, measure: str, term: str) -> float:
    match measure:
        case "women" | "women_kept":
            return run.value(STATE, "women", "all" if measure == "women" else "kept", "ml")
        case "mean_wait":
            return run.value(STATE, measure, term, "observed")
        case "months_waited":
            return _from_file(run, "women_kept", term) * _from_file(run, "mean_wait", term)
        case "months":
            return 1 / _from_file(run, "theta_moments", term) - 1
    name, _, method = measure.partition("_")
    return run.value(STATE, name, term, method)


def _score(review: Review, seed: int) -> None:
    """Equations 6 and 7 against the slope of the log-likelihood, on waits drawn from the printed fit."""
    n, alpha, beta = int(OWN["women_kept"].value), FITTED.alpha, FITTED.beta
    x = FITTED.draw(n, seed)

    def slope(in_alpha: float, in_beta: float) -> float:
        ends = (BetaGeometric.from_alpha_beta(alpha + s * in_alpha, beta + s * in_beta) for s in (1, -1))
        above, below = (np.log(each.probability(x)).sum() for each in ends)
        return float((above - below) / (2 * (in_alpha + in_beta)))

    shared = n * digamma(alpha + beta) - digamma(x + alpha + beta + 1).sum()
    by_alpha, by_beta = shared + n * (digamma(alpha + 1) - digamma(alpha)), shared + digamma(x + beta).sum()
    slopes = slope(STEP * alpha / beta, 0), slope(0, STEP)

    def match(term: str, formula: float, ours: float) -> Match:
        return Match.of(STATE, ("score", term), Printed.exact(formula, 4), ours, DERIVATIVE_ERROR)

    printed = [match("6", by_alpha, slopes[0]), match("7", by_beta + n * digamma(beta), slopes[1])]
    tally = review.compare("equations-6-7", "slope", printed)
    mended = review.compare("equations-6-7", "mended", [match("7", by_beta - n * digamma(beta), slopes[1])])
    review.conclude(
        "equations-6-7", [tally], [review.listing("equations-6-7", tally, "equation")], mended=mended, n=n
    )
    waits, women = np.unique(x, return_counts=True)
    arguments = {"table": {"wait": waits, "women": women}, "alpha": alpha, "beta": beta}
    review.check("check_score", arguments, review.computed(STATE, "slope"), slack=DERIVATIVE_ERROR)


def _posterior(review: Review, estimates: Tally) -> None:
    n, total = OWN["women_kept"].value, OWN["months_waited"].value
    first, second = n + FITTED.alpha, total + FITTED.beta - n
    ours = estimates.at(STATE, "theta_bayes")
    matches = [
        ours._replace(measure=measure, printed=Printed.exact(value, ours.printed.decimals))
        for measure, value in (("posterior_mean", first / (first + second)), ("theta_star", first / second))
    ]
    tally = review.compare("equation-11", "posterior", matches)
    review.conclude("equation-11", [tally], [review.listing("equation-11", tally, STUB)], result=ours)


def _densities(review: Review, run: Reanalysis | None) -> Figure:
    """The printed fit for all ages, and with the survey our fit for each age at marriage."""
    models = {review.view.text("figure-9.printed"): FITTED}
    terms = list(dict.fromkeys(term for _, term in AGES[STATE])) if run else []
    left_out = []
    for term in terms:
        assert run
        alpha, beta = (run.value(STATE, name, term, "ml") for name in ("alpha", "beta"))
        if alpha <= SHARPEST_ALPHA:
            models[review.view.text("figure-9.label", term=term)] = BetaGeometric.from_alpha_beta(alpha, beta)
        else:
            left_out.append(term)
    chance = np.linspace(0.001, max(2.5 * each.theta for each in models.values()), 250).clip(max=0.999)
    lines = tuple(
        Line(chance, each.fecundability_density(chance), name, at)
        for at, (name, each) in enumerate(models.items())
    )
    x, y = (Axis(review.view.text(f"axes.{key}"), from_zero=True) for key in ("chance", "density"))
    return review.view.figure("figure-9", [Panel(lines)], x, y, height=2.1, left_out=left_out)
