"""Time to first conception: the beta-geometric model of fecundability."""

from collections.abc import Iterable

from fertreport.chapters.base import Chapter, Job, Outcome
from fertreport.chapters.fecundability import checks, estimate, figures, findings, model_tables, tables
from fertreport.chapters.fecundability.estimate import FecundabilityDetails
from fertreport.chapters.fecundability.sample import CENSORED, ML
from fertreport.chapters.view import View
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.document.model import Block, Paragraph
from fertreport.validation import Check


class FecundabilityChapter(Chapter[FecundabilityDetails]):
    name = "fecundability"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Waits):
            return None
        if not isinstance(data, Survey):
            return "a survey with dates of marriage, or a table of waits (months or cycles)"
        if data.marriage is None:
            return "the date of first marriage (survey.marriage_date)"
        if data.births is None and data.first_conception is None:
            return "birth histories (survey.births.date) or survey.first_conception_date"
        return None

    def estimate(self, job: Job) -> Outcome[FecundabilityDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[FecundabilityDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)

    def blocks(self, view: View, details: FecundabilityDetails) -> Iterable[Block]:
        view = _informed(view, details)
        return [
            *map(Paragraph, view.texts("intro")),
            *tables.selection(view, details),
            *tables.by_method(view, details),
            *tables.by_age(view, details),
            *figures.densities(view, details),
            *tables.by_group(view, details),
            *figures.rankings(view, details),
            *model_tables.tests(view, details),
            *figures.waits(view, details),
            *model_tables.observed_and_expected(view, details),
            *model_tables.procedure_output(view, details),
        ]

    def findings(self, view: View, details: FecundabilityDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: FecundabilityDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: FecundabilityDetails) -> str:
        return _informed(view, details).text("methods.r")


def _informed(view: View, details: FecundabilityDetails) -> View:
    return view.knowing(
        months=details.settings.months,
        longest_wait=details.settings.longest_wait,
        least_women=view.settings.limits.women[0],
        survey=details.from_survey,
        inferred=details.inferred,
        weighted=details.weighted,
        ever_married=details.ever_married,
        unit="cycle" if details.in_cycles else "month",
        has_ml=ML in details.fits,
        has_censored=CENSORED in details.fits,
        where=view.place_of(view.subject),
    )


CHAPTER = FecundabilityChapter()
