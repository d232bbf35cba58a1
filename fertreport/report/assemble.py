"""The comparative report and each group's own, from the chapters' outcomes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.document.model import Block, Document, Heading, Paragraph, Section
from fertreport.document.wording import Wording, in_sentence
from fertreport.report.chapter import Chapter
from fertreport.report.house import HouseStyle
from fertreport.report.provenance import data_appendix
from fertreport.report.verdict import validation_appendix
from fertreport.report.view import View
from fertreport.results.groups import Group
from fertreport.results.notes import Phrase
from fertreport.results.rows import Estimate
from fertreport.results.verdicts import Comparison


@dataclass(frozen=True)
class Analysed:
    """`left_out` holds what each analysis that could not run would need."""

    job: Job
    outcomes: Mapping[Chapter[Any], Outcome[Any]]
    left_out: Mapping[str, Phrase]
    house: HouseStyle

    @property
    def say(self) -> Wording:
        return self.house.say

    @property
    def title(self) -> str:
        return self.job.study.title or self.say("report.title")

    @property
    def source(self) -> str:
        return self.job.study.source or self.job.data.about.files[0].name

    @cached_property
    def left_out_sentences(self) -> list[str]:
        return [
            self.say("report.left_out", title=self.say(f"{name}.heading"), needs=needs)
            for name, needs in self.left_out.items()
        ]

    @cached_property
    def estimates(self) -> list[Estimate]:
        return [row for outcome in self.outcomes.values() for row in outcome.results]

    @property
    def notes(self) -> list[str]:
        return list(
            dict.fromkeys(
                self.say.phrase(note) for outcome in self.outcomes.values() for note in outcome.notes
            )
        )

    @property
    def files(self) -> tuple[Path, ...]:
        return (*self.job.data.about.files, *(path for each in self.outcomes.values() for path in each.files))

    def checks(self, group: Group) -> Iterator[Check]:
        for chapter, outcome in self.outcomes.items():
            if group in outcome.results:
                yield from load_analysis(chapter.name).checks(self.job, outcome, group)

    def section(self, chapter: Chapter[Any], focus: Group | None) -> Section:
        outcome = self.outcomes[chapter]
        blocks = chapter.blocks(self._view(chapter, outcome, focus), outcome.details)
        return Section(
            self.say(f"{chapter.name}.heading"),
            (*map(Paragraph, map(self.say.phrase, outcome.notes)), *blocks),
        )

    def document(
        self, focus: Group | None, comparisons: Sequence[Comparison], versions: Mapping[str, str]
    ) -> Document:
        """One group's report, or with no `focus` the report that compares them."""
        study, about, say = self.job.study, self.job.data.about, self.say
        headings = {chapter.name: say(f"{chapter.name}.heading") for chapter in self.outcomes}
        sections, findings, r_methods = [], list[str](), []
        errors: list[Block] = []
        methods: list[Block] = []
        for chapter, outcome in self.outcomes.items():
            view, details = self._view(chapter, outcome, focus), outcome.details
            sections.append(self.section(chapter, focus))
            findings += filter(None, [" ".join(chapter.findings(view, details))])
            errors += [*chapter.sampling_errors(view, details), *chapter.technical_tables(view, details)]
            methods += [Heading(headings[chapter.name]), *map(Paragraph, chapter.methods(view, details))]
            r_methods.append(f"{headings[chapter.name]}: {chapter.r_method(view, details)}")

        if errors:
            errors.insert(0, Paragraph(say("report.sampling_errors.intro")))
        # The chapter on data quality has the table of records set aside.
        about = replace(about, files=self.files, set_aside={} if "quality" in headings else about.set_aside)
        sections += [
            Section(say("report.sampling_errors.heading"), tuple(errors), appendix=True),
            validation_appendix(comparisons, headings, r_methods, say),
            Section(say("report.methods.heading"), tuple(methods), appendix=True),
            data_appendix(about, self.left_out_sentences, study, versions, say),
        ]
        facts = {"Source": self.source, "Fieldwork": say.phrase(about.fieldwork)}
        return self.house.document(self.title, self._subtitle(focus), facts, findings, sections, comparisons)

    def _view(self, chapter: Chapter[Any], outcome: Outcome[Any], focus: Group | None) -> View:
        source = self.say("report.source", source=self.source.rstrip("."))
        return View(
            chapter.name,
            self.job.study,
            outcome.results,
            self.job.data.groupings[1:],
            focus,
            self.say,
            source,
            self.house.regions,
            characteristics=self.job.data.characteristics,
        )

    def _subtitle(self, focus: Group | None) -> str:
        if focus:
            return f"{self.say.phrase(self.job.data.grouping(focus.by).label)}: {focus.name}"
        labels = [in_sentence(self.say.phrase(grouping.label)) for grouping in self.job.data.groupings[1:]]
        return self.say("report.by", labels=labels) if labels else self.say("report.whole")
