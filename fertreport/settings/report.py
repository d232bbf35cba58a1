"""`[report]`: the house style."""

import datetime
import re
from typing import Annotated, Literal

from pydantic import Field, field_validator

from fertreport.settings.base import InputPath, OneOrMany, Settings


class ReportSettings(Settings):
    style: Literal["journal", "sas"] = "journal"
    kind: Literal["report", "factsheet"] = "report"
    language: Annotated[str, Field(pattern=r"^[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8})*$")] = "en"
    pdf_engine: Literal["weasyprint", "typst"] = "weasyprint"
    page_size: Literal["A4", "Letter"] = "A4"
    # None follows the language.
    decimal_comma: bool | None = None
    accent: str | None = None
    logo: InputPath | None = None
    authors: Annotated[tuple[str, ...], OneOrMany] = ()
    date: str | datetime.date | None = None
    chapters: Annotated[tuple[str, ...], OneOrMany] = ()
    names: dict[str, Annotated[str, Field(pattern=r"^[^\x00-\x1f]+$")]] = Field(default_factory=dict)
    templates: InputPath | None = None
    map: InputPath | None = None
    map_property: str | None = None

    def __hash__(self) -> int:
        """Writers cache by the look, and `names` is a dict."""
        return hash(tuple(value for name, value in self if name != "names"))

    @field_validator("accent")
    @classmethod
    def _is_a_colour(cls, accent: str | None) -> str | None:
        if accent is not None and not re.fullmatch(r"#[0-9a-fA-F]{6}", accent):
            raise ValueError('write a colour as # and six hexadecimal digits, such as "#00558C"')
        return accent

    @field_validator("page_size", mode="before")
    @classmethod
    def _in_any_case(cls, size: object) -> object:
        return size.capitalize() if isinstance(size, str) else size
