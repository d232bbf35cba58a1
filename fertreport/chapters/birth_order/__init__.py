"""Fertility by birth order: fitted schedules, parity progression, family size and ages at birth."""

from collections.abc import Iterable, Iterator

from fertreport.chapters.base import Chapter, Job, Outcome
from fertreport.chapters.birth_order import checks, curve_tables, errors, estimate, figures, findings, tables
from fertreport.chapters.birth_order.estimate import BirthOrderDetails
from fertreport.chapters.birth_order.shown import informed
from fertreport.chapters.view import View
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.estimators.birth_order.orders import OBSERVED
from fertreport.validation import Check


class BirthOrderChapter(Chapter[BirthOrderDetails]):
    name = "birth_order"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Schedules) or (isinstance(data, Survey) and data.births is not None):
            return None
        return "birth histories (survey.births.date), or a table of rates by age and birth order"

    def estimate(self, job: Job) -> Outcome[BirthOrderDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[BirthOrderDetails], group: Group) -> Iterable[Check]:
        return checks.check(job, outcome, group)

    def blocks(self, view: View, details: BirthOrderDetails) -> Iterator[Block]:
        view = informed(view, details)
        if obstacle := findings.obstacle(view, details):
            # With no sample at all, the chapter's note has said why.
            if details.samples.of:
                yield Paragraph(obstacle)
            return
        yield Paragraph(view.text("intro"))
        yield from tables.family_tables(view, details)
        yield from tables.age_tables(view, details)
        yield from figures.age_distributions(view, details)
        yield from figures.dendrograms(view, details)
        if set(details.wanted) == {OBSERVED} and not details.settings.also_fit:
            return
        yield Heading(view.text("fits.heading"))
        yield from curve_tables.fit_tables(view, details)
        yield from figures.fitted_schedules(view, details)
        if view.procedure_output:
            yield from curve_tables.procedure_output(view, details)

    def findings(self, view: View, details: BirthOrderDetails) -> Iterable[str]:
        return findings.findings(informed(view, details), details)

    def methods(self, view: View, details: BirthOrderDetails) -> Iterable[str]:
        return informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: BirthOrderDetails) -> str:
        return informed(view, details).text("methods.r")

    def sampling_errors(self, view: View, details: BirthOrderDetails) -> Iterable[Block]:
        if not details.from_survey or findings.obstacle(view, details):
            return ()
        return [errors.sampling_errors(informed(view, details), details)]


CHAPTER = BirthOrderChapter()
