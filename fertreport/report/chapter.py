"""What a chapter must offer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

from fertreport.document.model import Block
from fertreport.report.view import View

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
    def findings(self, view: View, details: Details) -> Iterable[str]: ...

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
