"""What one woman adds to each estimate of fecundability, from which the design gives its standard error.

Each function takes the place of one table in a batch and the waits of that table's women. The weighted total
of the values it returns has the estimate's variance, with weights on the scale of the table.
"""

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector
from fertreport.estimators.fecundability.estimates import Fecundability
from fertreport.estimators.fecundability.fit import WaitFits
from fertreport.estimators.fecundability.wait_tables import WaitTables


def fit_influence(fits: WaitFits, at: int, waits: Integers, censored: Mask) -> Matrix:
    """Women × (θ, s): each woman's score times the inverse information."""
    return _scores(fits.theta[at], fits.shape[at], waits, censored) @ fits.covariance[at]


def heterogeneity_influence(tables: WaitTables, at: int, waits: Integers, censored: Mask) -> Vector:
    """Each woman's score for s at the geometric fit, less the part that estimating θ absorbs."""
    at_risk = tables.at_risk[at]
    theta = tables.conceptions[at] / at_risk.sum()
    mean_month = at_risk @ tables.months / at_risk.sum()
    return _scores(theta, 0, waits, censored) @ np.array([theta * mean_month, 1])


def closed_form_influence(found: Fecundability, at: int, waits: Integers) -> dict[str, Vector]:
    """For the mean wait (`observed`) and the geometric, moment and Bayes estimates, with the prior fixed."""
    moments = found.waits
    women, deviation = moments.women[at], waits - moments.mean[at]
    in_mean, in_variance = (each[at] for each in moments.gradient)
    prior_size = 0 if found.ml.at_limit[at] else 1 / found.ml.shape[at]
    return {
        "observed": deviation / women,
        "geometric": -(found.geometric.theta[at] ** 2) * deviation / women,
        "moments": (in_mean * deviation + in_variance * (deviation**2 - moments.variance[at])) / women,
        "bayes": -found.bayes.theta[at] * deviation / (women * (1 + moments.mean[at]) + prior_size),
    }


def _scores(theta: float, shape: float, waits: Integers, censored: Mask) -> Matrix:
    months = np.arange(waits.max() + 1)
    decline = 1 + shape * months
    passing = np.column_stack([-1 / (decline - theta), months / (decline - theta) - months / decline])
    conceiving = np.column_stack([np.full(len(months), 1 / theta), -months / decline])
    return (np.cumsum(passing, axis=0) - passing)[waits] + conceiving[waits] * ~censored[:, None]
