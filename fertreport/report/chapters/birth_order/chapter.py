"""The parts of the chapter, in order."""

from collections.abc import Iterable, Iterator

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.birth_order import curve_tables, figures, findings, tables
from fertreport.report.chapters.birth_order import sampling_errors as errors
from fertreport.report.chapters.birth_order.labels import informed
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.measures.birth_order import OBSERVED, SELECTED


class BirthOrderChapter(Chapter[BirthOrderDetails]):
    name = "birth_order"
    details_type = BirthOrderDetails

    def blocks(self, view: View, details: BirthOrderDetails) -> Iterator[Block]:
        view = informed(view, details)
        if obstacle := findings.obstacle(view, details):
            # With no sample at all, the chapter's note has said why.
            if details.curves:
                yield Paragraph(obstacle)
            return
        yield Paragraph(view.text("intro"))
        if details.from_survey and view.compares:
            yield tables.summary(view)
        yield from tables.family_and_ages(view, details, OBSERVED)
        if details.settings.tempo:
            yield tables.tempo(view, details)
        if not details.uses_curves:
            yield from figures.age_distributions(view, details)
            yield from figures.dendrograms(view, details)
            return
        yield Heading(view.text("model.heading"))
        yield Paragraph(view.text("model.intro"))
        yield from tables.family_and_ages(view, details, SELECTED)
        yield from figures.fitted_schedules(view, details)
        yield from figures.age_distributions(view, details)
        yield from figures.dendrograms(view, details)

    def technical_tables(self, view: View, details: BirthOrderDetails) -> Iterator[Block]:
        view = informed(view, details)
        if findings.obstacle(view, details) or not (details.uses_curves or details.settings.also_fit):
            return
        yield from curve_tables.fit_tables(view, details)
        if not details.uses_curves:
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
        return errors.sampling_errors(informed(view, details), details)


CHAPTER = BirthOrderChapter()
