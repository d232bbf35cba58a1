"""The age groups of the marital analysis."""

import numpy as np

from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.errors import InputError
from fertreport.estimators.exposure import AgeGroups
from fertreport.settings.marital import MaritalSettings


def age_groups(data: Dataset, settings: MaritalSettings) -> AgeGroups:
    """Five-year groups. A table that cannot be pooled into them keeps those of its own that they overlap."""
    wanted = AgeGroups.regular(*settings.ages, 5)
    if not isinstance(data, Counts):
        return wanted
    own = np.array(data.ages.edges)
    overlapping = np.flatnonzero((own[1:] > wanted.edges[0]) & (own[:-1] < wanted.edges[-1]))
    if not overlapping.size and "ages" not in settings.model_fields_set:
        return data.ages
    if not overlapping.size:
        cause = f"the table has no age group from {settings.ages[0]} to {settings.ages[1]}."
        raise InputError("setting marital.ages", cause, "Set it to ages that the table covers.")
    edges = own[overlapping[0] : overlapping[-1] + 2].tolist()
    pooled = {edges[0], edges[-1], *(edge for edge in wanted.edges if edges[0] < edge < edges[-1])}
    return AgeGroups(tuple(sorted(pooled) if pooled <= set(edges) else edges))
