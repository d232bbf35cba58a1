"""The names and flags under which fits and tests go into `results.csv`."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import isnan, nan, sqrt

import numpy as np
from scipy.special import ndtr

from fertreport.analyses.fecundability.fitting import Fitted
from fertreport.analyses.fecundability.sample import WaitSample
from fertreport.analyses.recorder import Recorder, size_flags
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Vector, normal_quantile
from fertreport.estimators.fecundability.hypotheses import (
    ChiSquare,
    compare_by_likelihood,
    compare_by_wald,
    goodness_of_fit,
    heterogeneity_p,
)
from fertreport.results.measures.fecundability import (
    ALPHA,
    BETA,
    CENSORED,
    CORRELATED,
    CORRELATION,
    EXPECTED,
    GEOMETRIC_LIMIT,
    IMPUTED,
    LOGLIK,
    LR,
    LR_P,
    MEAN_WAIT,
    MODEL_FITS,
    MONTHS_WITH_SHARES,
    OBSERVED,
    PREMARITAL,
    REMOVED,
    SCORE,
    SCORE_P,
    SHAPE,
    THETA,
    WAIT_SHARE,
    WOMEN,
    Hypothesis,
)
from fertreport.results.rows import FEW_CLUSTERS
from fertreport.settings.study import Study


def record_selection(
    records: Sequence[Recorder], sample: WaitSample, grouping: Grouping, counts: Vector
) -> None:
    kinds = len(sample.rules) + 1
    tally = np.bincount(grouping.codes * kinds + sample.removed_by, counts, len(records) * kinds)
    codes = grouping.codes[sample.record]
    waiting = np.bincount(codes, counts[sample.record] * sample.censored, len(records))
    for record, women, still in zip(records, tally.reshape(-1, kinds), waiting, strict=True):
        record.add(WOMEN, women.sum(), term="all", method=sample.method)
        for rule, removed in zip(sample.rules, women, strict=False):
            record.add(REMOVED, removed, term=rule, method=sample.method)
        record.add(WOMEN, women[-1], term="kept", method=sample.method)
        if sample.method == CENSORED:
            record.add(WOMEN, still, term="waiting", method=sample.method)


def record_doubts(
    records: Sequence[Recorder],
    sample: WaitSample,
    grouping: Grouping,
    survey: Survey,
    limits: tuple[int, int],
) -> None:
    """Of the married women with usable dates, the shares who conceived first and whose date was imputed."""
    rule = sample.rules.index("premarital")
    married = sample.removed_by >= rule
    shares = {PREMARITAL: (sample.removed_by == rule, married)}
    if (complete := survey.complete_dates.get("marriage")) is not None:
        shares[IMPUTED] = (married & (complete == 0), married & ~np.isnan(complete))
    for measure, masks in shares.items():
        counts, bases = (np.bincount(grouping.codes[mask], minlength=len(records)) for mask in masks)
        for record, count, n in zip(records, counts, bases, strict=True):
            if n:
                record.add(measure, count / n, n=n, flags=size_flags(n, limits))


def record_fit(record: Recorder, fitted: Fitted, at: int, term: str, study: Study) -> None:
    n, fits, waits = fitted.women[at], fitted.fits, fitted.waits
    theta, shape, quantile = float(fits.theta[at]), float(fits.shape[at]), normal_quantile(study.confidence)
    plain = (*size_flags(n, study.limits.women), *fitted.flags(at))
    of_fit = (*plain, GEOMETRIC_LIMIT) if shape == 0 else plain
    of_moments = (*plain, GEOMETRIC_LIMIT) if waits and waits.at_limit[at] else plain
    add = partial(record.add, term=term, n=n, support=fitted.support(at))
    by_design = fitted.weighted and study.intervals == "design"

    def cut_at_zero(value: float, se: float) -> tuple[float, float]:
        return nan if isnan(se) else max(value - quantile * se, 0), value + quantile * se

    for method, own in fitted.thetas.items():
        flags = {"geometric": plain, "moments": of_moments}.get(method, of_fit)
        interval = None if by_design else (own.lower[at], own.upper[at])
        add(THETA, own.theta[at], own.se[at], method=method, interval=interval, flags=flags)
    if waits:
        mean, se = waits.mean[at], fitted.mean_se[at]
        add(MEAN_WAIT, mean, se, interval=None if by_design else cut_at_zero(mean, se), flags=plain)
        add(ALPHA, waits.alpha[at], method="moments", flags=of_moments)
        add(BETA, waits.beta[at], method="moments", flags=of_moments)

    size, covariance = 1 / shape if shape else nan, fits.covariance[at]
    alpha, beta = theta * size, (1 - theta) * size
    for measure, value, gradient in (
        (ALPHA, alpha, np.array([size, -alpha * size])),
        (BETA, beta, np.array([-size, -beta * size])),
        (SHAPE, shape, np.array([0, 1 if shape else nan])),
    ):
        se = np.sqrt(np.abs(gradient @ covariance @ gradient))
        add(measure, value, se, method=fitted.method, interval=cut_at_zero(value, se), flags=of_fit)
    add(LOGLIK, fits.loglik[at], method=fitted.method, flags=of_fit)
    if not term:
        spread = sqrt(covariance[0, 0] * covariance[1, 1]) if shape else 0
        correlation = covariance[0, 1] / spread if spread else nan
        add(CORRELATION, correlation, term=CORRELATED, method=fitted.method, flags=of_fit)


def record_tests(record: Recorder, fitted: Fitted, at: int, limits: tuple[int, int]) -> None:
    """Weights leave no true likelihood, so a weighted sample gets the score test alone."""
    n, method, fits = fitted.women[at], fitted.method, fitted.fits
    flags = (*size_flags(n, limits), *fitted.flags(at))
    has_fit = not isnan(fits.theta[at])
    score = fitted.score[at] if has_fit else nan
    record.add(SCORE, score, method=method, n=n, support=fitted.support(at), flags=flags)
    record.add(SCORE_P, ndtr(-score), method=method, n=n, support=fitted.support(at), flags=flags)
    if fitted.weighted:
        return
    record.add(LR, fits.lr[at], method=method, n=n, flags=flags)
    record.add(LR_P, float(heterogeneity_p(fits.lr[at])), method=method, n=n, flags=flags)
    test = ChiSquare()
    if has_fit:
        fit = goodness_of_fit(fitted.tables[at : at + 1], fits.distribution(at), method == CENSORED)
        test = fit.test
        for term, observed, expected in zip(
            _class_terms(fit.starts), fit.observed, fit.expected, strict=True
        ):
            record.add(OBSERVED, observed, term=term, method=method, n=n, flags=flags)
            record.add(EXPECTED, expected, term=term, method=method, n=n, flags=flags)
    _record_test(record, MODEL_FITS, "", method, test, n, flags)


def record_shares(record: Recorder, fitted: Fitted, at: int, limits: tuple[int, int]) -> None:
    n = fitted.women[at]
    flags = (*size_flags(n, limits), *fitted.flags(at))
    for month, share in enumerate(fitted.observed_shares(at)[:MONTHS_WITH_SHARES].tolist()):
        record.add(WAIT_SHARE, share, term=str(month), method=fitted.method, n=n, flags=flags)


def record_comparison(
    record: Recorder,
    hypothesis: Hypothesis,
    term: str,
    fitted: Fitted,
    among: Integers,
    limits: tuple[int, int],
) -> None:
    """Compares those of the tables `among` whose estimates are large enough to print."""
    fits = fitted.fits
    usable = fits.se > 0 if fitted.weighted else ~np.isnan(fits.theta)
    among = among[usable[among] & (fitted.women[among] >= limits[0])]
    if fitted.weighted:
        test = compare_by_wald(fits.theta[among], fits.se[among])
    else:
        test = compare_by_likelihood(fitted.tables[among], fits.loglik[among])
    supports = [support for at in among if (support := fitted.support(at))]
    n, flags = (
        fitted.women[among].sum(),
        (FEW_CLUSTERS,) if any(map(record.has_few_clusters, supports)) else (),
    )
    _record_test(record, hypothesis, term, fitted.method, test, n, flags)
    if fitted.weighted and hypothesis.design_p:
        p = test.design_p(min((each.freedom for each in supports), default=nan))
        record.add(hypothesis.design_p, p, term=term, method=fitted.method, n=n, flags=flags)


def _record_test(
    record: Recorder,
    hypothesis: Hypothesis,
    term: str,
    method: str,
    test: ChiSquare,
    n: float,
    flags: tuple[str, ...],
) -> None:
    for measure, value in (
        (hypothesis.statistic, test.statistic),
        (hypothesis.df, test.df),
        (hypothesis.p, test.p),
    ):
        if measure:
            record.add(measure, value, term=term, method=method, n=n, flags=flags)


def _class_terms(starts: tuple[int, ...]) -> list[str]:
    closed = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in pairwise(starts)]
    return [*closed, f"{starts[-1]}+"]
