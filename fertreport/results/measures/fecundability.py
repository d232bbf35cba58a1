"""The measures and flags of the fecundability analysis."""

from typing import NamedTuple

from fertreport.results.measure import Interval, Measure

# A sample is named by the method that fits it by maximum likelihood.
ML, CENSORED = "ml", "censored"
SAMPLES = (ML, CENSORED)

GEOMETRIC_LIMIT = "geometric-limit"
EQUAL_WAITS = "equal-waits"
NO_WOMEN = "no-women"
NO_CONCEPTIONS = "no-conceptions"
NOT_IDENTIFIED = "not-identified"

CORRELATED = "theta x shape"
# With fewer at risk, one conception makes a spike in the Kaplan–Meier shares.
LEAST_AT_RISK = 10
MONTHS_WITH_SHARES = 60

WOMEN = Measure("women", "women", SAMPLES, decimals=0)
REMOVED = Measure("removed", "women", SAMPLES, decimals=0)
PREMARITAL = Measure("premarital_share", "share of married women", ("share",), 100, 0)
IMPUTED = Measure("imputed_share", "share of married women", ("share",), 100, 0)
THETA = Measure(
    "theta", "chance in a month", (*SAMPLES, "geometric", "moments", "bayes"), 1, 4, Interval.LOGIT
)
MEAN_WAIT = Measure("mean_wait", "months", ("observed",), decimals=1, interval=Interval.LOG)
ALPHA = Measure("alpha", "parameter", (*SAMPLES, "moments"), interval=Interval.OWN)
BETA = Measure("beta", "parameter", (*SAMPLES, "moments"), interval=Interval.OWN)
SHAPE = Measure("shape", "parameter", SAMPLES, decimals=4, interval=Interval.OWN)
LOGLIK = Measure("loglik", "log-likelihood", SAMPLES)
CORRELATION = Measure("correlation", "correlation", SAMPLES, decimals=3)
OBSERVED = Measure("observed", "conceptions", SAMPLES, decimals=0)
EXPECTED = Measure("expected", "conceptions", SAMPLES, decimals=1)
WAIT_SHARE = Measure("wait_share", "share of women", SAMPLES, 100, 1)

SCORE = Measure("score", "statistic", SAMPLES)
SCORE_P = Measure("score_p", "p-value", SAMPLES, decimals=4)
LR = Measure("lr", "statistic", SAMPLES)
LR_P = Measure("lr_p", "p-value", SAMPLES, decimals=4)
GOODNESS = Measure("goodness_of_fit", "statistic", SAMPLES)
GOODNESS_DF = Measure("goodness_of_fit_df", "degrees of freedom", SAMPLES, decimals=0)
GOODNESS_P = Measure("goodness_of_fit_p", "p-value", SAMPLES, decimals=4)
BETWEEN_AGES = Measure("between_ages", "statistic", SAMPLES)
BETWEEN_AGES_DF = Measure("between_ages_df", "degrees of freedom", SAMPLES, decimals=0)
BETWEEN_AGES_P = Measure("between_ages_p", "p-value", SAMPLES, decimals=4)
BETWEEN_GROUPS = Measure("between_groups", "statistic", SAMPLES)
BETWEEN_GROUPS_DF = Measure("between_groups_df", "degrees of freedom", SAMPLES, decimals=0)
BETWEEN_GROUPS_P = Measure("between_groups_p", "p-value", SAMPLES, decimals=4)
# Of a weighted comparison, against F on the design's degrees of freedom.
BETWEEN_AGES_DESIGN_P = Measure("between_ages_design_p", "p-value", SAMPLES, decimals=4)
BETWEEN_GROUPS_DESIGN_P = Measure("between_groups_design_p", "p-value", SAMPLES, decimals=4)


class Hypothesis(NamedTuple):
    """The measures of one test."""

    statistic: Measure
    df: Measure | None
    p: Measure
    design_p: Measure | None = None

    def quoted_p(self, by_design: bool) -> Measure:
        return self.design_p if by_design and self.design_p else self.p


ALIKE_BY_LIKELIHOOD = Hypothesis(LR, None, LR_P)
ALIKE_BY_SCORE = Hypothesis(SCORE, None, SCORE_P)
MODEL_FITS = Hypothesis(GOODNESS, GOODNESS_DF, GOODNESS_P)
AGES_ALIKE = Hypothesis(BETWEEN_AGES, BETWEEN_AGES_DF, BETWEEN_AGES_P, BETWEEN_AGES_DESIGN_P)
GROUPS_ALIKE = Hypothesis(BETWEEN_GROUPS, BETWEEN_GROUPS_DF, BETWEEN_GROUPS_P, BETWEEN_GROUPS_DESIGN_P)
