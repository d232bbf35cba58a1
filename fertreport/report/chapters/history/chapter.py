"""The parts of the chapter, in order."""

from collections.abc import Iterable

from fertreport.document.model import Block
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.history import comparisons, findings, tables, trends
from fertreport.report.chapters.history.sampling_errors import sampling_errors
from fertreport.report.indicator import Indicator
from fertreport.report.view import View
from fertreport.results.details.history import HistoryDetails


class HistoryChapter(Chapter[HistoryDetails]):
    name = "history"
    details_type = HistoryDetails

    def blocks(self, view: View, details: HistoryDetails) -> Iterable[Block]:
        view = _informed(view, details)
        return [
            *trends.blocks(view, details),
            *tables.blocks(view, details),
            *comparisons.blocks(view, details),
        ]

    def findings(self, view: View, details: HistoryDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def indicators(self, view: View, details: HistoryDetails) -> Iterable[Indicator]:
        return findings.indicators(view, details)

    def methods(self, view: View, details: HistoryDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: HistoryDetails) -> str:
        return _informed(view, details).text("methods.r")

    def sampling_errors(self, view: View, details: HistoryDetails) -> Iterable[Block]:
        return sampling_errors(_informed(view, details), details)


def _informed(view: View, details: HistoryDetails) -> View:
    return view.with_values(
        period=details.current.name,
        end=details.current.end_name,
        ages=details.all_ages,
        common=details.common_term,
        ever_married=details.ever_married,
        compared=bool(details.references),
        each_child=details.each_child,
        by_design=view.settings.intervals == "design",
        alpha=round(100 * (1 - view.settings.confidence), 6),
    )


CHAPTER = HistoryChapter()
