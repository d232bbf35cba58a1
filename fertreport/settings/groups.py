"""`[groups.NAME]`: a new column whose groups are made of another column's values."""

from typing import Annotated

from pydantic import Field

from fertreport.settings.base import OneOrMany, Settings


class MergedGroups(Settings):
    column: str
    label: str | None = None
    values: dict[str, Annotated[tuple[float | str, ...], OneOrMany]] = Field(min_length=1)
