"""One analysis's result, for notebooks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from fertreport.analyses import load_analysis
from fertreport.analyses.analysed import Analysed
from fertreport.api.frames import comparisons_frame, estimates_frame
from fertreport.document.figure import Figure
from fertreport.document.model import Block, Paragraph, Section, numbered
from fertreport.errors import InputError, suggest
from fertreport.report.assemble import Reports
from fertreport.report.english import ENGLISH
from fertreport.report.house import read_house_style
from fertreport.report.provenance import data_remarks
from fertreport.results.groups import TOTAL, Group
from fertreport.validation.recomputing import validate

if TYPE_CHECKING:
    import matplotlib.figure


class Listing(str):
    """Text that a notebook shows as it is, without quotes and escapes."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The estimates of one analysis, for the whole sample and each group.

    Example:
        >>> import fertreport as fr
        >>> table = {"age": ["20-24", "25-29"], "women": [1000, 1000], "births": [200, 100]}
        >>> result = fr.estimate_rates(table)
        >>> tables, rows = result.summary(), result.to_frame()
    """

    _analysed: Analysed

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks about the data and the estimates."""
        results = self._analysed.results
        return tuple(map(ENGLISH.phrase, (*results.about.notes, *results.notes)))

    @property
    def cautions(self) -> tuple[str, ...]:
        """Findings about the data that may make the estimates wrong, each with its cure."""
        return tuple(map(ENGLISH.phrase, self._analysed.results.cautions))

    def to_frame(self) -> pd.DataFrame:
        """Every estimate, with the columns of `results.csv`."""
        return estimates_frame(self._analysed.results.estimates)

    def summary(self, group: str | tuple[str, str] | None = None) -> str:
        """The tables as a SAS-style listing.

        Args:
            group: A group's name, or (by, name) if two `by` columns share it.
                Without one, the groups stand side by side.
        """
        from fertreport.document.writers.txt import listing

        return Listing(listing(self._tables_and_text(group), self._analysed.job.study.report))

    def to_html(self, group: str | tuple[str, str] | None = None) -> str:
        """The tables as an HTML fragment. A notebook shows this.

        Args:
            group: A group's name, or (by, name) if two `by` columns share it.
                Without one, the groups stand side by side.
        """
        from fertreport.document.writers.html import fragment

        return fragment(self._tables_and_text(group), self._analysed.job.study.report)

    def plot(self, figure: int = 1, group: str | tuple[str, str] | None = None) -> "matplotlib.figure.Figure":
        """One of the chapter's figures, as a matplotlib figure.

        Args:
            figure: Its place in the chapter, counted from 1.
            group: A group's name, or (by, name) if two `by` columns share it.
                Without one, the groups stand side by side.
        """
        from fertreport.document.drawing import draw

        figures = [block for block in self._section(group).blocks if isinstance(block, Figure)]
        if not 1 <= figure <= len(figures):
            titles = "; ".join(f"{number}: {each.title}" for number, each in enumerate(figures, 1))
            cure = f"Choose from {titles}." if figures else "This chapter has no figure for this sample."
            raise InputError("plot", f"there is no figure {figure}.", cure)
        return draw(figures[figure - 1], self._analysed.job.study.report, titled=True)

    def validate(self) -> pd.DataFrame:
        """Have R recompute the estimates. Returns the comparisons, with the columns of `validation.csv`."""
        outcomes = {load_analysis(name): each for name, each in self._analysed.outcomes.items()}
        return comparisons_frame(validate(self._analysed.job, outcomes).comparisons)

    def __repr__(self) -> str:
        (name,) = self._analysed.outcomes
        return f"<fertreport.Result: {name}, {len(self._analysed.results.estimates):,} estimates>"

    def _repr_html_(self) -> str:
        return self.to_html()

    @cached_property
    def _reports(self) -> Reports:
        results = self._analysed.results
        return Reports(results, read_house_style(results.study, results.groupings))

    def _section(self, group: str | tuple[str, str] | None) -> Section:
        (name,) = self._analysed.outcomes
        section = self._reports.section(name, self._find(group))
        technical = self._reports.technical_tables(name, self._find(group))
        section = replace(section, blocks=(*section.blocks, *technical))
        return (numbered([section]) or [section])[0]

    def _tables_and_text(self, group: str | tuple[str, str] | None) -> list[Block]:
        say = self._reports.say
        cautions = [say("report.caution", text=caution) for caution in self._reports.cautions]
        remarks = map(Paragraph, (*cautions, *data_remarks(self._analysed.results.about, say)))
        return [*remarks, *(block for block in self._section(group).blocks if not isinstance(block, Figure))]

    def _find(self, wanted: str | tuple[str, str] | None) -> Group | None:
        groups = self._analysed.job.data.groups[1:]
        found = [group for group in groups if wanted in (group, group.name)]
        if len(found) > 1:
            raise InputError("group", f'two columns have a group "{wanted}".', f"Write {tuple(found[0])}.")
        if not found and wanted not in (None, TOTAL.name):
            cure = suggest(str(wanted), [TOTAL.name, *(group.name for group in groups)])
            raise InputError("group", f'there is no group "{wanted}".', cure)
        return found[0] if found else None
