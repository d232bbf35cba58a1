"""The comparative report and each group's own, from a study's results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fertreport.document.figure import Figure
from fertreport.document.model import Block, Bullets, Document, Heading, Paragraph, Section, numbered
from fertreport.document.wording import Wording, in_sentence
from fertreport.report.chapter import Chapter
from fertreport.report.chapters import load_chapter
from fertreport.report.factsheet import indicator_table, sheet_charts
from fertreport.report.front_page import Offered, groups_chart, headlines, headlines_note
from fertreport.report.house import HouseStyle
from fertreport.report.marks import without_empty_tables
from fertreport.report.names import breakdown_label, group_name
from fertreport.report.provenance import data_appendix
from fertreport.report.verdict import validation_appendix
from fertreport.report.view import View
from fertreport.results.check_record import CheckRecord
from fertreport.results.groups import Breakdown, Group
from fertreport.results.study_results import StudyResults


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

    @cached_property
    def _source_line(self) -> str:
        """A table is often copied out alone, so it carries the condition."""
        line, where = self.say("report.source", source=self.source.rstrip(".")), self.results.about.where
        return f"{line} {self.say('report.chosen.source', condition=where)}" if where else line

    def view(self, name: str, focus: Group | None) -> View:
        return View(
            name,
            self.results.study,
            self.results.analyses[name].results,
            self.results.groupings,
            focus,
            self.say,
            self._source_line,
            self.house.regions,
            characteristics=self.results.characteristics,
        )

    def section(self, name: str, focus: Group | None, findings: Sequence[str] = ()) -> Section:
        """A chapter opens with its notes, and the findings that the front page has no room for."""
        analysis = self.results.analyses[name]
        blocks: list[Block] = [Paragraph(self.say.phrase(note)) for note in analysis.notes]
        blocks += [Bullets(tuple(findings))] if findings else []
        blocks += self.chapters[name].blocks(self.view(name, focus), analysis.details)
        return Section(self.say(f"{name}.heading"), tuple(without_empty_tables(blocks, self.say)))

    def technical_tables(self, name: str, focus: Group | None) -> list[Block]:
        details = self.results.analyses[name].details
        return without_empty_tables(
            self.chapters[name].technical_tables(self.view(name, focus), details), self.say
        )

    def document(self, focus: Group | None, checked: CheckRecord, versions: Mapping[str, str]) -> Document:
        offered = self.indicators(focus)
        findings = {
            name: list(chapter.findings(view, details)) for name, chapter, view, details in self._parts(focus)
        }
        first_findings = [each[0] for each in findings.values() if each]
        cover = self.house.document(self.title, self.subtitle(focus), self.facts, first_findings, (), checked)
        cover = replace(
            cover, cautions=self.cautions, headlines=headlines(offered), findings_note=headlines_note(offered)
        )
        charts = [
            chart
            for _, chapter, view, details in self._parts(focus)
            for chart in chapter.charts(view, details)
        ]
        if self.results.study.report.kind == "factsheet":
            return self._fact_sheet(cover, focus, offered, charts)
        chapters = [self.section(name, focus, findings[name][1:]) for name in self.chapters]
        sections = numbered([*chapters, *self._appendices(focus, checked, versions)])
        chart = groups_chart(offered) or (replace(charts[0], height=1.5, source="") if charts else None)
        return replace(cover, chart=chart, sections=sections)

    def indicators(self, focus: Group | None) -> list[Offered]:
        return [
            Offered(indicator, view)
            for _, chapter, view, details in self._parts(focus)
            for indicator in chapter.indicators(view, details)
        ]

    def _parts(self, focus: Group | None) -> Iterator[tuple[str, Chapter[Any], View, Any]]:
        for name, chapter in self.chapters.items():
            yield name, chapter, self.view(name, focus), self.results.analyses[name].details

    def _fact_sheet(
        self, cover: Document, focus: Group | None, offered: Sequence[Offered], charts: Sequence[Figure]
    ) -> Document:
        """Analyses with no indicator, as on a small table, are told by their findings."""
        earlier = [
            each
            for _, chapter, view, details in self._parts(focus)
            for each in chapter.earlier_surveys(view, details)
        ]
        blocks: list[Block] = [indicator_table(offered, earlier)] if offered else []
        blocks += sheet_charts(charts, len(offered), bool(self.cautions))
        sections = (Section("", tuple(without_empty_tables(blocks, self.say))),) if blocks else ()
        return replace(cover, compact=True, findings=() if offered else cover.findings, sections=sections)

    def _appendices(
        self, focus: Group | None, checked: CheckRecord, versions: Mapping[str, str]
    ) -> list[Section]:
        about, say = self.results.about, self.say
        headings = {name: say(f"{name}.heading") for name in self.chapters}
        errors: list[Block] = []
        technical: list[Block] = []
        methods: list[Block] = []
        r_methods = []
        for name, chapter, view, details in self._parts(focus):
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
        return [
            Section(say("report.sampling_errors.heading"), tuple(errors), appendix=True),
            Section(say("report.technical.heading"), tuple(technical), appendix=True),
            validation_appendix(checked, headings, r_methods, say),
            Section(say("report.methods.heading"), tuple(methods), appendix=True),
            data_appendix(about, left_out_sentences(self.results, say), self.results.study, versions, say),
        ]

    @cached_property
    def facts(self) -> dict[str, str]:
        about, say = self.results.about, self.say
        return {
            say("report.facts.source"): self.source,
            say("report.facts.fieldwork"): say.phrase(about.fieldwork),
            say("report.facts.where"): say.phrase(about.where),
        }

    def subtitle(self, focus: Group | None) -> str:
        subtitle, where = self._subject(focus), self.results.study.where
        return self.say("report.chosen.subtitle", subtitle=subtitle, condition=where) if where else subtitle

    def _subject(self, focus: Group | None) -> str:
        if focus:
            label, name = self.label(self.results.grouping(focus.by)), self.name(focus)
            repeats = label.casefold() in name.casefold()
            return name if repeats else self.say("report.labelled", label=label, text=name)
        labels = [in_sentence(self.label(grouping)) for grouping in self.results.groupings]
        return self.say("report.by", labels=labels) if labels else self.say("report.whole")


def left_out_sentences(results: StudyResults, say: Wording) -> list[str]:
    return [
        say("report.left_out", title=say(f"{name}.heading"), needs=needs)
        for name, needs in results.left_out.items()
    ]
