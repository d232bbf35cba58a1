"""A survey's groupings as domains of its design, each with its all-women factor."""

from collections.abc import Iterable

import numpy as np

from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.domains import Domains
from fertreport.results.notes import Note


def domains_of(survey: Survey, grouping: Grouping) -> Domains:
    factor = survey.all_women_factor(grouping.by)
    factor = np.ones(len(survey)) if factor is None else factor
    return Domains(survey.design, grouping.codes, len(grouping.names), factor)


def shared_factor_notes(survey: Survey, groupings: Iterable[Grouping]) -> list[Note]:
    """A remark on the groupings of an ever-married sample that have no all-women factors of their own."""
    labels = [each.label for each in groupings if each.by not in survey.all_women_factors]
    return [Note("rates.notes.shared_factor", labels=labels)] if labels and survey.all_women_factors else []
