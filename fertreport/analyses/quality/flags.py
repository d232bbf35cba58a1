"""The flags that every row of the analysis takes from its base."""

from math import isnan

from fertreport.analyses.base import Job
from fertreport.analyses.recorder import size_flags
from fertreport.results.rows import NO_EXPOSURE, ONE_CLUSTER


def base_flags(job: Job, n: float, se: float = 0) -> tuple[str, ...]:
    """`n` is the unweighted denominator. `se` is given for a measure that should have one."""
    if not n:
        return (NO_EXPOSURE,)
    flags = size_flags(n, job.study.limits.women)
    return (*flags, ONE_CLUSTER) if isnan(se) else flags
