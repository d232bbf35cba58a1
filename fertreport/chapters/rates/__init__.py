"""Current fertility: ASFR, TFR, GFR, GRR and NRR, with their sampling bias and error."""

from collections.abc import Iterable

from fertreport.chapters.base import Chapter, Job, Outcome
from fertreport.chapters.rates import checks, errors, estimate, findings, tables
from fertreport.chapters.rates.estimate import RatesDetails
from fertreport.chapters.view import View
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.data.survey import Survey
from fertreport.document.model import Block
from fertreport.validation import Check


class RatesChapter(Chapter[RatesDetails]):
    name = "rates"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Counts) or (isinstance(data, Survey) and data.births is not None):
            return None
        return "birth histories (survey.births.date), or a table of women and births by age"

    def estimate(self, job: Job) -> Outcome[RatesDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[RatesDetails], group: Group) -> Iterable[Check]:
        return [checks.check(job, outcome, group)]

    def blocks(self, view: View, details: RatesDetails) -> Iterable[Block]:
        view = _informed(view, details)
        return [*tables.blocks(view, details), *errors.bias_blocks(view, details)]

    def findings(self, view: View, details: RatesDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: RatesDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: RatesDetails) -> str:
        return view.text("methods.r", counts=not details.from_survey)

    def sampling_errors(self, view: View, details: RatesDetails) -> Iterable[Block]:
        return errors.sampling_errors(_informed(view, details), details)


def _informed(view: View, details: RatesDetails) -> View:
    view = view.knowing(
        months=details.months,
        last_year=details.last_year,
        end=details.end,
        first=details.ages.edges[0],
        last=details.ages.edges[-1] - 1,
        single_years=details.ages.widths.min() == 1,
        **{f"has_{name}": name in details.summaries for name in ("gfr", "grr", "nrr")},
    )
    return view.knowing(period=view.text("period", years=details.years), at_ages=view.text("at_ages"))


CHAPTER = RatesChapter()
