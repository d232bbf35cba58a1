"""A table for each of the office's own indicators."""

from collections.abc import Iterable, Iterator

from fertreport.document.model import Block
from fertreport.document.table import Cell, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell, cells
from fertreport.report.chapter import Chapter
from fertreport.report.heads import columns
from fertreport.report.indicator import Indicator
from fertreport.report.standard import ErrorLine, error_tables, finding, number_column, number_of
from fertreport.report.view import View
from fertreport.results.details.standard import OwnDefinition, OwnDetails
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures.indicators import OWN_MEAN, OWN_SHARE, OWN_WOMEN


class IndicatorsChapter(Chapter[OwnDetails]):
    name = "indicators"
    details_type = OwnDetails

    def blocks(self, view: View, details: OwnDetails) -> Iterable[Block]:
        return [
            _table(view.with_values(ever_married=details.ever_married), own) for own in details.definitions
        ]

    def findings(self, view: View, details: OwnDetails) -> Iterator[str]:
        for own in details.definitions[:1]:
            row = view.results.get(view.subject, _measure(own), own.name)
            yield from finding(view, _measure(own).name, row, own=own)

    def methods(self, view: View, details: OwnDetails) -> Iterable[str]:
        return view.texts("methods.text")

    def r_method(self, view: View, details: OwnDetails) -> str:
        return view.text("methods.r")

    def sampling_errors(self, view: View, details: OwnDetails) -> Iterable[Block]:
        lines = [ErrorLine(own.label, _measure(own), OWN_WOMEN, own.name) for own in details.definitions]
        return error_tables(view, lines)

    def indicators(self, view: View, details: OwnDetails) -> Iterator[Indicator]:
        for own in details.definitions:
            yield Indicator(own.label, view.text(f"units.{_measure(own).name}"), _measure(own), own.name)


def _measure(own: OwnDefinition) -> Measure:
    return OWN_SHARE if own.is_share else OWN_MEAN


def _table(view: View, own: OwnDefinition) -> Table:
    def cells_of(group: Group) -> list[Cell]:
        row = view.results.get(group, _measure(own), own.name)
        return [
            cell(row, decimals=own.decimals),
            cell(row, "se", own.decimals + 1),
            *cells(row, "lower", "upper", decimals=own.decimals),
            number_of(view, group, OWN_WOMEN, own.name),
        ]

    heads = [*columns(view, _measure(own).name, "se"), *view.interval_columns(), number_column(view)]
    return background_table(view, "table", heads, view.background_rows(cells_of), own=own)


CHAPTER = IndicatorsChapter()
