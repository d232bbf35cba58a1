"""The crude birth rate: each age's rate times the share of the household population who are women of it."""

from collections.abc import Sequence
from math import nan

import numpy as np

from fertreport.analyses.recorder import estimate_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.analyses.window import total_rate_flags
from fertreport.data.answers import Members
from fertreport.estimators.arrays import Integers, Vector, divide
from fertreport.estimators.design import ClusterTotals
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.rates import Tallies
from fertreport.results.measures.rates import CBR
from fertreport.settings.study import Study


def record_crude(
    members: Members, tallies: Tallies, study: Study, groupings: Sequence[GroupRecorders]
) -> None:
    """For the groups that the members' file can tell apart. The error allows for that of the shares."""
    ages = tallies.ages
    # Everyone else is in a last category, whose rate is zero.
    age_group = ages.index(np.nan_to_num(members.age, nan=-1).astype(int))
    category = np.where(members.female & (age_group >= 0), age_group, len(ages))
    for groups in groupings:
        domains, held = groups.domains, [members.groups.get(each, ()) for each in groups.grouping.groups]
        if not any(map(len, held)):
            continue
        rates = DomainRatios.of(domains, tallies.births, domains.for_all_women(tallies.exposure))
        supports, years = rates.summed(np.ones(len(ages))).supports, domains.unweighted(tallies.exposure)
        for at, (record, rows, n) in enumerate(
            zip(groups.recorders, map(np.asarray, held), years, strict=True)
        ):
            if not len(rows):
                continue
            people = np.bincount(category[rows], members.weight[rows], len(ages) + 1)
            shares, cells = divide(people[:-1], people.sum()), domains.cell_group == at
            own_rate = np.append(np.nan_to_num(rates.value[at]), 0)
            scores = _member_scores(members, rows, own_rate[category[rows]], len(domains.design.stratum))
            scores[domains.cell_cluster[cells]] += rates.scores[cells] @ shares
            clusters = np.flatnonzero(scores)
            variance = ClusterTotals(domains.design, clusters, scores[clusters, None]).covariance[0, 0]
            value = own_rate[:-1] @ shares if n.any() else nan
            se = np.sqrt(variance) if rates.measurable[at].any() else nan
            flags = total_rate_flags(n, ages, study) + estimate_flags(value, se)
            record.add(
                CBR, value, se, support=supports[at][0], n=n.sum(), span=shares.sum() or 1, flags=flags
            )


def _member_scores(members: Members, rows: Integers, rate: Vector, clusters: int) -> Vector:
    """What each cluster's people move the mean of their own rates by. Some may be in no cluster."""
    placed = members.cluster[rows] >= 0
    weight, rate = members.weight[rows][placed], rate[placed]
    share = divide(weight, weight.sum(), 0)
    return np.bincount(members.cluster[rows][placed], share * (rate - share @ rate), clusters).astype(float)
