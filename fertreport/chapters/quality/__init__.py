"""The quality of reported ages, and the records that could not be used."""

from collections.abc import Iterable

from fertreport.chapters.base import Chapter, Job, Outcome
from fertreport.chapters.quality import checks, estimate, tables
from fertreport.chapters.quality.estimate import QualityDetails
from fertreport.chapters.view import View, reportable
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.data.survey import Survey
from fertreport.document.model import Block
from fertreport.validation import Check


class QualityChapter(Chapter[QualityDetails]):
    name = "quality"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Survey) or (isinstance(data, Counts) and (data.ages.widths == 1).all()):
            return None
        return "a survey of women, or a table of women by single years of age"

    def estimate(self, job: Job) -> Outcome[QualityDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[QualityDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)

    def blocks(self, view: View, details: QualityDetails) -> Iterable[Block]:
        return tables.blocks(_informed(view, details), details)

    def findings(self, view: View, details: QualityDetails) -> Iterable[str]:
        whipple = view.results.get(view.subject, "whipple", "", "design")
        if reportable(whipple):
            name = view.focus.name if view.focus else ""
            yield _informed(view, details).text("findings.whipple", name=name, index=whipple)

    def methods(self, view: View, details: QualityDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: QualityDetails) -> str:
        return _informed(view, details).text("methods.r")


def _informed(view: View, details: QualityDetails) -> View:
    def span(ages: range) -> str:
        return f"{ages[0]}-{ages[-1]}" if ages else ""

    return view.knowing(
        whipple=span(details.whipple),
        myers=span(details.myers),
        when=f", {details.years}" if details.years else "",
        has_gaps=bool(details.gaps),
        gauna=details.has_gauna,
        midpoint=details.rebuilding.rebuild == "midpoint",
        first=details.rebuilding.ages[0],
        last=details.rebuilding.ages[1],
    )


CHAPTER = QualityChapter()
