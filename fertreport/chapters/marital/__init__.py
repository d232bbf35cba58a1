"""Marital fertility by maximum likelihood, by Bayes and weighted, with and without age misreporting."""

from collections.abc import Iterable
from pathlib import Path

from fertreport.chapters.base import Chapter, Job, Outcome
from fertreport.chapters.marital import checks, estimate, findings, tables
from fertreport.chapters.marital.estimate import MaritalDetails
from fertreport.chapters.view import View
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.data.survey import Survey
from fertreport.document.model import Block
from fertreport.validation import Check


class MaritalChapter(Chapter[MaritalDetails]):
    name = "marital"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Counts):
            return None
        if not isinstance(data, Survey):
            return "a survey of women, or a table of married women and births by age"
        columns = {
            "birth histories (survey.births.date)": data.births,
            "marital status (survey.currently_married)": data.currently_married,
        }
        return " and ".join(name for name, column in columns.items() if column is None) or None

    def estimate(self, job: Job) -> Outcome[MaritalDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[MaritalDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)

    def blocks(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        return tables.blocks(_informed(view, details), details)

    def findings(self, view: View, details: MaritalDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: MaritalDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: MaritalDetails) -> str:
        return _informed(view, details).text("methods.r")

    def sampling_errors(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        return [tables.sampling_errors(_informed(view, details), details)] if details.weighted else []


def _informed(view: View, details: MaritalDetails) -> View:
    settings = details.settings
    view = view.knowing(
        first=details.ages.edges[0],
        last=details.ages.edges[-1] - 1,
        counts=not details.years,
        weighted=details.weighted,
        draws=settings.draws,
        appendix=settings.prior == "appendix",
        midpoint=settings.rebuild == "midpoint",
        gauna=details.has_gauna,
        empirical=details.scenarios.crossed is not None,
        several_rho=len(details.scenarios.rho) > 1,
        equal_widths=len(set(details.ages.widths)) == 1,
        file=settings.matrix.name if isinstance(settings.matrix, Path) else "",
    )
    return view.knowing(period=view.text("period", years=details.years))


CHAPTER = MaritalChapter()
