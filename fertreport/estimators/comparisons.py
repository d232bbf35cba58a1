"""Groups set against each other: differences in the TFR, and rate ratios adjusted for age.

Both start from births and woman-years by cell (one group in one cluster) and age.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide
from fertreport.estimators.design import Design
from fertreport.estimators.domains import Domains, sum_rows
from fertreport.estimators.intervals import Support, degrees_of_freedom


def score_covariance(design: Design, scores: sparse.csr_array) -> sparse.csr_array:
    """The design's covariance of cluster totals (clusters × variables) that are mostly zero.

    A stratum's only cluster is centred on zero, so this serves for combinations that total zero.
    """
    clusters, sizes = len(design.stratum), design.stratum_sizes
    factors = design.stratum_factors.copy()
    factors[design.lonely] = 1
    centring = divide(design.stratum_factors, sizes, 0)
    sums = sparse.csr_array((np.ones(clusters), (design.stratum, np.arange(clusters)))) @ scores
    squares = scores.T @ sparse.diags_array(factors[design.stratum]) @ scores
    return sparse.csr_array(squares - sums.T @ sparse.diags_array(centring) @ sums)


def _by_cluster(domains: Domains, shared: Matrix, own: Vector) -> sparse.csr_array:
    """Cluster totals of the cells' `shared` columns, and then of `own` in a column for each group."""
    clusters = len(domains.design.stratum)
    apart = sparse.csr_array((own, (domains.cell_cluster, domains.cell_group)), (clusters, domains.count))
    return sparse.hstack([sparse.csr_array(sum_rows(shared, domains.cell_cluster, clusters)), apart], "csr")


@dataclass(frozen=True, eq=False)
class Differences:
    """One entry for each group. There is no `estimate` unless it and the rest have rates at the same ages.

    `degrees_of_freedom` count clusters as equals. `supports` allow for their sizes, as intervals do.
    """

    estimate: Vector
    se: Vector
    degrees_of_freedom: Vector
    supports: list[Support]


def tfr_differences(domains: Domains, births: Matrix, years: Matrix, widths: Vector) -> Differences:
    """Each group's TFR less that of all other women.

    A cluster with totals t, of which t_g are the group's, moves the difference by
    own′t_g − rest′(t − t_g) = (own + rest)′t_g − rest′t, where own and rest are the two TFRs' gradients.
    The variance of that allows for the clusters and strata that the two share.
    """
    cells = np.hstack([births, years])
    totals = domains.by_group(cells)
    others = totals.sum(axis=0) - totals
    (tfr, own, seen), (rest_tfr, rest, rest_seen) = _tfr(totals, widths), _tfr(others, widths)
    moved = (cells * (own + rest)[domains.cell_group]).sum(axis=1)
    covariance, k = score_covariance(domains.design, _by_cluster(domains, cells, moved)), cells.shape[1]
    shared = covariance[:, :k].toarray()
    variance = covariance.diagonal()[k:] + (rest * (rest @ shared[:k] - 2 * shared[k:])).sum(axis=1)

    comparable = (seen == rest_seen).all(axis=1) & seen.any(axis=1)
    freedom = _degrees_of_freedom(domains, years.sum(axis=1) > 0)
    se = np.where(comparable & (freedom > 0), np.sqrt(np.maximum(variance, 0)), np.nan)
    estimate, exposure = np.where(comparable, tfr - rest_tfr, np.nan), years.sum(axis=1)
    sides = zip(domains.supports(exposure[:, None]), _supports_of_rest(domains, exposure), strict=True)
    supports = [inside.lesser(outside) for (inside,), outside in sides]
    return Differences(estimate, se, np.where(np.isnan(se), np.nan, freedom), supports)


def _tfr(totals: Matrix, widths: Vector) -> tuple[Vector, Matrix, Mask]:
    """For each row of births and woman-years: the TFR, its gradient, and the ages observed."""
    births, years = np.hsplit(totals, 2)
    rate, slope = divide(births, years, 0), divide(widths, years, 0)
    return rate @ widths, np.hstack([slope, -rate * slope]), years > 0


def _degrees_of_freedom(domains: Domains, occupied: Mask) -> Vector:
    """One less than the clusters of the group or of the rest, if the whole design has as many."""
    design, group, cluster = domains.design, domains.cell_group[occupied], domains.cell_cluster[occupied]
    groups_in = np.bincount(cluster)
    own = np.bincount(group, minlength=domains.count)
    rest = np.count_nonzero(groups_in) - np.bincount(group, groups_in[cluster] == 1, domains.count)
    return np.minimum(np.minimum(own, rest) - 1, max(len(design.stratum) - len(design.stratum_sizes), 1))


def _supports_of_rest(domains: Domains, exposure: Vector) -> list[Support]:
    """What the rates of all the women outside each group rest on, from each cell's woman-years."""
    held = exposure > 0
    group, cluster, exposure = domains.cell_group[held], domains.cell_cluster[held], exposure[held]

    def held_by_others(place: Integers) -> Vector:
        """How many clusters or strata hold another group."""
        pairs = np.unique(place * domains.count + group)
        groups_in = np.bincount(pairs // domains.count)
        alone = np.bincount(pairs % domains.count, groups_in[pairs // domains.count] == 1, domains.count)
        return np.count_nonzero(groups_in) - alone.astype(float)

    whole = np.bincount(cluster, exposure)
    total = whole.sum() - np.bincount(group, exposure, domains.count)
    squares = whole @ whole - np.bincount(group, exposure * (2 * whole[cluster] - exposure), domains.count)
    clusters = held_by_others(cluster)
    freedom = degrees_of_freedom(clusters, held_by_others(domains.design.stratum[cluster]), total, squares)
    return list(map(Support, freedom.tolist(), clusters.tolist()))


def holm(p: Vector, tested: Mask) -> Vector:
    """Holm's adjusted p-values among the groups tested. Two groups make one comparison, not two."""
    adjusted = np.where(tested, p, np.nan)
    if len(p) > 2:
        rising = np.flatnonzero(tested)[np.argsort(p[tested])]
        adjusted[rising] = np.minimum(np.maximum.accumulate(p[rising] * np.arange(len(rising), 0, -1)), 1)
    return adjusted


@dataclass(frozen=True, eq=False)
class RateRatios:
    """Each group's log ratio to the reference. NaN for the reference, and where no finite ratio exists."""

    log_ratio: Vector
    log_se: Vector


def rate_ratios(domains: Domains, births: Matrix, years: Matrix, reference: int) -> RateRatios:
    """Poisson regression, log E(births) = log(years) + age + group, with the design's sandwich variance.

    Totals by group and age are sufficient for the fit. Only the scores need the clusters.
    """
    group_births, group_years = domains.by_group(births), domains.by_group(years)
    groups, ages = _estimable(group_births, group_years, reference)
    log_ratio, log_se = np.full((2, domains.count), np.nan)
    compared = groups & (np.arange(domains.count) != reference)
    if not compared.any():
        return RateRatios(log_ratio, log_se)
    used, terms = np.outer(groups, ages) & (group_years > 0), np.concatenate([ages, compared])
    rates, coefficients, bread = _fit(group_births, group_years, used, terms, reference)

    inside = used[domains.cell_group]
    residuals = inside * (births - years * rates[domains.cell_group])
    scores = _by_cluster(domains, residuals, residuals.sum(axis=1))[:, np.flatnonzero(terms)]
    variance = (bread * (score_covariance(domains.design, scores) @ bread)).sum(axis=0)
    log_ratio[compared] = coefficients[ages.sum() :]
    log_se[compared] = np.sqrt(np.maximum(variance[ages.sum() :], 0))
    # Within a lone cluster a group's residuals sum to zero, which would pass for precision.
    clusters = np.bincount(domains.cell_group, (inside * years).any(axis=1), domains.count)
    log_se[np.minimum(clusters, clusters[reference]) < 2] = np.nan
    return RateRatios(log_ratio, log_se)


def _estimable(births: Matrix, years: Matrix, reference: int) -> tuple[Mask, Mask]:
    """The groups and ages whose coefficients are finite, which leaves out any with no births.

    Births lead from a group to an age, and woman-years from an age to a group. A finite ratio needs
    a path to the reference and back.
    """
    graph = sparse.block_array([[None, sparse.csr_array(births > 0)], [sparse.csr_array(years.T > 0), None]])
    component = connected_components(graph, connection="strong")[1]
    linked = component == component[reference]
    return linked[: len(births)], linked[len(births) :]


def _fit(
    births: Matrix, years: Matrix, used: Mask, terms: Mask, reference: int
) -> tuple[Matrix, Vector, Matrix]:
    """The fitted rates (groups × ages), the coefficients of `terms`, and the inverse information."""
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    group, age = np.nonzero(used)
    columns = np.hstack([np.eye(used.shape[1])[age], np.eye(used.shape[0])[group]])[:, terms]
    # The scale of the weights must not decide when the fit has converged.
    scale = births[used].mean()
    model = GLM(births[used] / scale, columns, Poisson(), exposure=years[used] / scale, hasconst=True)
    # Indirect standardisation starts so near the answer that few steps are needed for hundreds of groups.
    pooled = divide((used * births).sum(axis=0), (used * years).sum(axis=0), 1)
    relative = divide((used * births).sum(axis=1), (used * years) @ pooled, 1)
    start = np.log(np.concatenate([pooled * relative[reference], relative / relative[reference]])[terms])
    with warnings.catch_warnings():
        # A table that the model fits exactly draws warnings about a dispersion that is not used.
        warnings.simplefilter("ignore")
        fit = model.fit(start, method="newton", max_start_irls=0, tol=1e-10, disp=False)
    rates = np.zeros(used.shape)
    if fit.mle_retvals["converged"]:
        rates[used] = np.exp(columns @ fit.params)
        return rates, fit.params, fit.normalized_cov_params / scale
    return rates, np.full(len(start), np.nan), np.full((len(start), len(start)), np.nan)
