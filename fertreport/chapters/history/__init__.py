"""Birth histories: trends, children ever born, intervals, age at first birth, and comparisons of groups."""

from collections.abc import Iterable

from fertreport.chapters.base import Chapter, Job, Outcome
from fertreport.chapters.history import checks, estimate, findings, tables, trends
from fertreport.chapters.history.estimate import HistoryDetails
from fertreport.chapters.view import View
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.data.survey import Survey
from fertreport.document.model import Block
from fertreport.validation import Check


class HistoryChapter(Chapter[HistoryDetails]):
    name = "history"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Survey) and data.births is not None:
            return None
        return "a survey with birth histories (survey.births.date)"

    def estimate(self, job: Job) -> Outcome[HistoryDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[HistoryDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)

    def blocks(self, view: View, details: HistoryDetails) -> Iterable[Block]:
        view = _informed(view, details)
        return [*trends.blocks(view, details), *tables.blocks(view, details)]

    def findings(self, view: View, details: HistoryDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: HistoryDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: HistoryDetails) -> str:
        return _informed(view, details).text("methods.r")

    def sampling_errors(self, view: View, details: HistoryDetails) -> Iterable[Block]:
        return [tables.sampling_errors(_informed(view, details), details)]


def _informed(view: View, details: HistoryDetails) -> View:
    return view.knowing(
        period=view.wording("rates.period", months=details.months, years=details.years, end=details.end),
        end=details.end,
        ages=details.all_ages,
        common=details.common_term,
        ever_married=details.ever_married,
        compared=bool(details.compared),
        alpha=round(100 * (1 - view.settings.confidence), 6),
    )


CHAPTER = HistoryChapter()
