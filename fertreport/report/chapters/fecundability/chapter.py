"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.document.model import Block, Paragraph
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.fecundability import figures, findings, model_tables, tables
from fertreport.report.view import View
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.measures.fecundability import (
    CENSORED,
    ML,
)


class FecundabilityChapter(Chapter[FecundabilityDetails]):
    name = "fecundability"
    details_type = FecundabilityDetails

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
        ]

    def technical_tables(self, view: View, details: FecundabilityDetails) -> Iterable[Block]:
        view = _informed(view, details)
        return [
            *tables.by_group_and_age(view, details),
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
    return view.with_values(
        months=details.months,
        longest_wait=details.longest_wait,
        by_design=tables.by_design(view, details),
        condition=details.condition,
        least_women=view.settings.limits.women[0],
        survey=details.from_survey,
        inferred=details.inferred,
        weighted=details.weighted,
        ever_married=details.ever_married,
        cycles=details.in_cycles,
        unit=view.text("unit", cycles=details.in_cycles),
        units=view.text("units", cycles=details.in_cycles),
        has_ml=ML in details.fits,
        has_censored=CENSORED in details.fits,
        where=view.place_of(view.subject),
    )


CHAPTER = FecundabilityChapter()
