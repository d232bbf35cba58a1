"""What the analysis indicators needs, estimates and asks of R."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.declared import Indicators, record_indicators
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.records import recorded
from fertreport.analyses.survey_domains import group_recorders
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.standard import OwnDefinition, OwnDetails
from fertreport.results.measures.indicators import OWN_MEAN, OWN_SHARE, OWN_WOMEN
from fertreport.results.notes import Note
from fertreport.settings.study import Study

value = pl.col("value")


class IndicatorsAnalysis(Analysis[OwnDetails]):
    name = "indicators"

    def is_called_for(self, study: Study) -> bool:
        return bool(study.indicators)

    def needs(self, data: Dataset) -> Note | None:
        if not isinstance(data, Survey):
            return Note("standard.needs_survey")
        return None if data.indicators else Note("indicators.needs")

    def estimate(self, job: Job) -> Outcome[OwnDetails]:
        survey = job.data
        assert isinstance(survey, Survey)
        groupings, definitions, notes = group_recorders(job, self.name), [], []
        for name, own in job.study.indicators.items():
            label, expression = own.label or name.replace("_", " "), own.share or own.mean or ""
            women = pl.DataFrame({"woman": np.arange(len(survey)), "value": survey.indicators[name]})
            if np.isnan(survey.indicators[name]).all():
                notes.append(Note("indicators.nobody", label=label))
                continue
            values = {OWN_SHARE if own.share else OWN_MEAN: value}
            declared = Indicators("indicators.table", OWN_WOMEN, value.is_not_nan(), values, total=name)
            record_indicators(declared, women, groupings, job.study.limits)
            definitions.append(
                OwnDefinition(name, label, bool(own.share), expression, own.among or "", own.decimals)
            )
        details = OwnDetails(tuple(definitions), bool(survey.all_women_factors))
        return Outcome(recorded(groupings), details, tuple(notes))

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        return [Recomputation("indicators.R", "recompute_indicators", packages=("survey",))]


ANALYSIS = IndicatorsAnalysis()
