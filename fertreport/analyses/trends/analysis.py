"""What the analysis trends needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.survey_domains import shared_factor_notes
from fertreport.analyses.trends import yearly
from fertreport.analyses.trends.comparison import Comparison
from fertreport.analyses.trends.doubts import in_order
from fertreport.analyses.trends.matching import match_groups
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.trends import TrendsDetails
from fertreport.results.measures.trends import STORED
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate, Results
from r_bridge import Record


class TrendsAnalysis(Analysis[TrendsDetails]):
    name = "trends"

    def needs(self, data: Dataset) -> Note | None:
        return None if isinstance(data, Survey) and data.births is not None else Note("trends.needs")

    def estimate(self, job: Job) -> Outcome[TrendsDetails]:
        survey = job.data
        assert isinstance(survey, Survey)
        comparisons = [Comparison(job, survey, each) for each in in_order(job.earlier, survey)]
        made = [each for each in comparisons if each.is_possible]
        rows = [*yearly.rows(job, survey), *yearly.current_rows(job, survey)]
        rows += (row for each in made for row in each.rows)
        details = yearly.details(survey, job.study, tuple(each.details for each in made))
        notes = shared_factor_notes(survey, survey.groupings[1:])
        if len(details.years) < job.study.trends.years:
            notes.append(
                Note("trends.notes.short_history", months=survey.history_months, years=len(details.years))
            )
        return Outcome(
            Results(rows),
            details,
            tuple(dict.fromkeys((*notes, *(note for each in comparisons for note in each.notes)))),
            tuple(path for each in job.earlier for path in each.files),
            tuple(caution for each in made for caution in each.cautions),
        )

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        assert isinstance(job.data, Survey)
        asked = [Recomputation("trends.R", "recompute_years", ("survey",))]
        for each in job.earlier:
            earlier = Record(each.for_r, name=each.name, **match_groups(job.data, each).for_r)
            asked.append(Recomputation("trends.R", "recompute_change", ("survey",), {"earlier": earlier}))
        return asked

    def unchecked(self, row: Estimate, statistic: str) -> Note | None:
        return Note("trends.stored.reason") if STORED in row.flags else None


ANALYSIS = TrendsAnalysis()
