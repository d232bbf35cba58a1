"""The comparative report and each group's own, from a study's results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fertreport.document.model import Block, Document, Heading, Paragraph, Section
from fertreport.document.wording import Wording, in_sentence
from fertreport.report.chapter import Chapter
from fertreport.report.chapters import load_chapter
from fertreport.report.house import HouseStyle
from fertreport.report.marks import without_empty_tables
from fertreport.report.names import breakdown_label, group_name
from fertreport.report.provenance import data_appendix
from fertreport.report.verdict import validation_appendix
from fertreport.report.view import View
from fertreport.results.groups import Breakdown, Group
from fertreport.results.study_results import StudyResults
from fertreport.results.verdicts import Comparison


@dataclass(frozen=True)
class Reports:
    """A `focus` is the group of a group's own report, and None for the report that compares them."""

    results: StudyResults
    house: HouseStyle

    @property
    def say(self) -> Wording:
        return self.house.say

    @property
    def title(self) -> str:
        return self.results.study.title or self.say("report.title")

    @property
    def source(self) -> str:
        return self.results.study.source or self.results.about.files[0].name

    @cached_property
    def chapters(self) -> dict[str, Chapter[Any]]:
        return {name: load_chapter(name) for name in self.results.analyses}

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return tuple(map(self.say.phrase, self.results.cautions))

    def name(self, group: Group) -> str:
        return group_name(group, self.results.study.report.names, self.say)

    def label(self, breakdown: Breakdown) -> str:
        return breakdown_label(breakdown, self.results.study.report.names, self.say)

    def view(self, name: str, focus: Group | None) -> View:
        return View(
            name,
            self.results.study,
            self.results.analyses[name].results,
            self.results.groupings,
            focus,
            self.say,
            self.say("report.source", source=self.source.rstrip(".")),
            self.house.regions,
            characteristics=self.results.characteristics,
        )

    def section(self, name: str, focus: Group | None) -> Section:
        analysis = self.results.analyses[name]
        notes = map(Paragraph, map(self.say.phrase, analysis.notes))
        blocks = self.chapters[name].blocks(self.view(name, focus), analysis.details)
        return Section(self.say(f"{name}.heading"), (*notes, *without_empty_tables(blocks, self.say)))

    def technical_tables(self, name: str, focus: Group | None) -> list[Block]:
        details = self.results.analyses[name].details
        return without_empty_tables(
            self.chapters[name].technical_tables(self.view(name, focus), details), self.say
        )

    def document(
        self, focus: Group | None, comparisons: Sequence[Comparison], versions: Mapping[str, str]
    ) -> Document:
        study, about, say = self.results.study, self.results.about, self.say
        headings = {name: say(f"{name}.heading") for name in self.chapters}
        sections, findings, r_methods = [], list[str](), []
        errors: list[Block] = []
        technical: list[Block] = []
        methods: list[Block] = []
        for name, chapter in self.chapters.items():
            view, details = self.view(name, focus), self.results.analyses[name].details
            sections.append(self.section(name, focus))
            findings += filter(None, [" ".join(chapter.findings(view, details))])
            errors += without_empty_tables(chapter.sampling_errors(view, details), say)
            technical += self.technical_tables(name, focus)
            methods += [Heading(headings[name]), *map(Paragraph, chapter.methods(view, details))]
            r_methods.append(
                say("report.labelled", label=headings[name], text=chapter.r_method(view, details))
            )

        if errors:
            errors.insert(0, Paragraph(say("report.sampling_errors.intro")))
        # The chapter on data quality has the table of records set aside.
        about = replace(about, set_aside={}) if "quality" in headings else about
        sections += [
            Section(say("report.sampling_errors.heading"), tuple(errors), appendix=True),
            Section(say("report.technical.heading"), tuple(technical), appendix=True),
            validation_appendix(comparisons, headings, r_methods, say),
            Section(say("report.methods.heading"), tuple(methods), appendix=True),
            data_appendix(about, left_out_sentences(self.results, say), study, versions, say),
        ]
        return self.house.document(
            self.title, self.subtitle(focus), self.facts, findings, sections, comparisons
        )

    @cached_property
    def facts(self) -> dict[str, str]:
        about, say = self.results.about, self.say
        return {
            say("report.facts.source"): self.source,
            say("report.facts.fieldwork"): say.phrase(about.fieldwork),
            say("report.facts.where"): say.phrase(about.where),
        }

    def subtitle(self, focus: Group | None) -> str:
        if focus:
            return self.say(
                "report.labelled", label=self.label(self.results.grouping(focus.by)), text=self.name(focus)
            )
        labels = [in_sentence(self.label(grouping)) for grouping in self.results.groupings]
        return self.say("report.by", labels=labels) if labels else self.say("report.whole")


def left_out_sentences(results: StudyResults, say: Wording) -> list[str]:
    return [
        say("report.left_out", title=say(f"{name}.heading"), needs=needs)
        for name, needs in results.left_out.items()
    ]
