"""The wanted total fertility rate."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fertreport.analyses.rates_sample import births_tally
from fertreport.analyses.recorder import estimate_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.analyses.window import current_window, total_rate_flags
from fertreport.data.answers import Question
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.rates import Tallies
from fertreport.estimators.wanted import living_at_conception
from fertreport.results.measures.rates import WANTED_EXPOSURE, WANTED_TFR, WANTED_TFR_DEFT
from fertreport.settings.study import Study


def lacking_for_wanted(survey: Survey) -> list[Question]:
    assert survey.births is not None
    needed = (Question.IDEAL_CHILDREN, Question.ALIVE, Question.MONTHS_LIVED)
    return [each for each in needed if each not in survey.answers and each not in survey.births.answers]


def record_wanted(
    survey: Survey, study: Study, tallies: Tallies, groupings: Sequence[GroupRecorders]
) -> None:
    """Among the women who were asked for their ideal number of children."""
    asked = sparse.diags_array((~np.isnan(survey.answers[Question.IDEAL_CHILDREN])).astype(float))
    births, years = births_tally(survey, study.rates, _wanted_births(survey, study)), asked @ tallies.exposure
    widths = tallies.ages.widths.astype(float)
    for groups in groupings:
        exposure = groups.domains.for_all_women(years)
        rates = DomainRatios.of(groups.domains, births, exposure)
        total, defts = rates.summed(widths), rates.design_effect_of_sum(births, exposure, widths)
        for at, (record, n) in enumerate(
            zip(groups.recorders, groups.domains.unweighted(years), strict=True)
        ):
            value, se = total.value[at, 0], total.se[at, 0]
            flags = total_rate_flags(n, tallies.ages, study) + estimate_flags(value, se)
            add = record.adder(n=n.sum(), support=total.supports[at][0], span=widths.sum(), flags=flags)
            add(WANTED_TFR, value, se)
            add(WANTED_TFR_DEFT, defts[at])
            record.add(WANTED_EXPOSURE, total.base[at, 0], n=n.sum())


def _wanted_births(survey: Survey, study: Study) -> Integers:
    """A child of unknown survival counts as living, and one who died at an unknown age as dead at birth."""
    births = survey.births
    assert births is not None
    died = births.date + np.nan_to_num(births.answers[Question.MONTHS_LIVED])
    last_alive = np.where(births.answers[Question.ALIVE] == 0, died, np.inf)
    recent = np.flatnonzero(current_window(survey, study.rates).holds(births.mother, births.date))
    living = living_at_conception(births.mother, births.date, last_alive, recent)
    return recent[living < survey.answers[Question.IDEAL_CHILDREN][births.mother[recent]]]
