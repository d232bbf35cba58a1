"""What a chapter must offer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

from fertreport.document.figure import Figure
from fertreport.document.model import Block
from fertreport.report.indicator import Indicator
from fertreport.report.view import View
from fertreport.results.rows import Results

Details = TypeVar("Details")


class Chapter(ABC, Generic[Details]):
    """Its wording is `templates/wording/<name>.toml`, which has at least the key `heading`.

    `details_type` is the dataclass as which its analysis's stored details are read.
    """

    name: str
    details_type: type[Details]

    @abstractmethod
    def blocks(self, view: View, details: Details) -> Iterable[Block]: ...

    @abstractmethod
    def findings(self, view: View, details: Details) -> Iterable[str]:
        """Plain sentences. The first stands on the front page, and the others open the chapter."""

    @abstractmethod
    def methods(self, view: View, details: Details) -> Iterable[str]:
        """Paragraphs for the appendix on methods."""

    @abstractmethod
    def r_method(self, view: View, details: Details) -> str:
        """What R was given and what it recomputed, for the appendix on validation."""

    def sampling_errors(self, view: View, details: Details) -> Iterable[Block]:
        return ()

    def technical_tables(self, view: View, details: Details) -> Iterable[Block]:
        """What only a statistician reads, for an appendix."""
        return ()

    def indicators(self, view: View, details: Details) -> Iterable[Indicator]:
        return ()

    def charts(self, view: View, details: Details) -> Iterable[Figure]:
        """Simple figures of the report's subject, for the front page and the fact sheet."""
        return ()

    def earlier_surveys(self, view: View, details: Details) -> Iterable[tuple[str, dict[str, Results]]]:
        """Each earlier survey's short name, and its indicators' rows by analysis, under today's groups."""
        return ()
