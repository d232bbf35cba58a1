"""The fitted curves that the chapter draws."""

from collections.abc import Sequence

import numpy as np
from scipy.special import betaincinv

from fertreport.analyses.fecundability.fitting import Fitted
from fertreport.results.details.fecundability import SHARPEST_ALPHA, Densities, FittedWaits
from fertreport.results.measures.fecundability import MONTHS_WITH_SHARES

SHARE_OF_COUPLES_SHOWN = 0.995
STEPS = 100
# Finer than any figure shows, and it keeps the stored curves of 700 groups small.
DENSITY_DECIMALS, SHARE_DECIMALS = 3, 6


def densities(fitted: Fitted, first: int, terms: Sequence[str], least_women: int) -> Densities | None:
    """Of the group whose tables begin at `first`. None if no term has enough women who differ."""
    drawn = {
        term: fitted.fits.distribution(at)
        for at, term in enumerate(terms, first)
        if fitted.women[at] >= least_women and fitted.fits.alpha[at] <= SHARPEST_ALPHA
    }
    if not drawn:
        return None
    end = float(max(betaincinv(each.alpha, each.beta, SHARE_OF_COUPLES_SHOWN) for each in drawn.values()))
    chances = (np.arange(STEPS) + 0.5) / STEPS * end
    heights = {
        term: each.fecundability_density(chances).round(DENSITY_DECIMALS) for term, each in drawn.items()
    }
    return Densities(end, heights)


def fitted_waits(fitted: Fitted, at: int) -> FittedWaits | None:
    months = len(fitted.observed_shares(at))
    if not months:
        return None
    shares = fitted.fits.distribution(at).probability(np.arange(min(months, MONTHS_WITH_SHARES)))
    return FittedWaits(shares.round(SHARE_DECIMALS), months > MONTHS_WITH_SHARES)
