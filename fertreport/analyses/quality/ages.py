"""The rows on reported ages: their distribution, their heaping, and their gap from rebuilt ones."""

from collections.abc import Iterator

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.married_women import Women
from fertreport.analyses.quality.flags import base_flags
from fertreport.data.domain import Grouping
from fertreport.estimators.arrays import Integers, Matrix, Vector, divide
from fertreport.estimators.heaping import myers_index
from fertreport.estimators.ratios import estimate_ratios
from fertreport.results.details.quality import QualityDetails
from fertreport.results.measures.quality import AGE_GAP, AGE_SHARE, MYERS, WHIPPLE
from fertreport.results.rows import Estimate

# One age in five ends in 0 or 5, and Whipple's index sets that share at 100.
WHIPPLE_SCALE = 500


def heaping_rows(job: Job, women: Women, grouping: Grouping, details: QualityDetails) -> Iterator[Estimate]:
    codes, groups, copies = grouping.codes[women.record], len(grouping.names), women.copies
    weights, ages = copies * women.design.weight, np.array(details.ages)
    counted, weighted = (_cross(codes, groups, women.age, details.ages, each) for each in (copies, weights))
    blended = _cross(codes, groups, women.age, details.myers, weights)
    for_whipple, for_myers = (np.isin(women.age, each) for each in (details.whipple, details.myers))
    values = [np.ones(len(codes)), for_myers, for_whipple, for_whipple & (women.age % 5 == 0)]
    totals = women.design.totals(np.column_stack(values), codes, groups)
    for at, group in enumerate(grouping.groups):
        record, n = job.recorder("quality", group), counted[at].sum()
        of_all, of_myers, of_whipple = women.design.supports(totals[at].clusters, totals[at].values[:, :3])
        for age, share in zip(ages, divide(weighted[at], weighted[at].sum()), strict=True):
            record.add(AGE_SHARE, share, term=str(age), support=of_all, n=n, flags=base_flags(job, n))
        if details.whipple:
            n = counted[at, np.isin(ages, details.whipple)].sum()
            heaped = estimate_ratios(totals[at], np.array([3]), np.array([2])).at(0)
            flags = base_flags(job, n, heaped.se)
            record.add(WHIPPLE, heaped.estimate, heaped.se, support=of_whipple, n=n, flags=flags)
            record.rows[-1] = _as_index(record.rows[-1])
        if details.myers:
            n = counted[at, np.isin(ages, details.myers)].sum()
            record.add(MYERS, myers_index(blended[at]), support=of_myers, n=n, flags=base_flags(job, n))
        yield from record.rows


def gap_rows(
    job: Job, grouping: Grouping, codes: Integers, gaps: Integers, span: tuple[int, ...]
) -> Iterator[Estimate]:
    for group, women in zip(
        grouping.groups, _cross(codes, len(grouping.names), gaps, span, None), strict=True
    ):
        record, n = job.recorder("quality", group), women.sum()
        for gap, share in zip(span, divide(women, n), strict=True):
            record.add(AGE_GAP, share, term=str(gap), n=n, flags=base_flags(job, n))
        yield from record.rows


def _as_index(share: Estimate) -> Estimate:
    """The limits are found for the share, which keeps the index between 0 and 500."""
    estimate, se, lower, upper = (WHIPPLE_SCALE * each for each in share[1:5])
    return share._replace(estimate=estimate, se=se, lower=lower, upper=upper)


def _cross(
    codes: Integers, groups: int, values: Integers, span: tuple[int, ...], weights: Vector | None
) -> Matrix:
    """Sums of `weights` (groups × values in `span`, which has no gaps)."""
    inside = np.isin(values, span)
    cells = codes[inside].astype(int) * len(span) + values[inside] - min(span, default=0)
    sums = np.bincount(cells, None if weights is None else weights[inside], groups * len(span))
    return sums.reshape(groups, len(span)).astype(float)
