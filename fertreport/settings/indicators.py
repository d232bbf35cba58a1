"""`[indicators.NAME]`: a share or a mean of the office's own."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fertreport.settings.base import OneOrMany, Settings


class OwnIndicator(Settings):
    """`share` and `among` are conditions, and `mean` is a column or a sum of columns."""

    label: str | None = None
    share: str | None = None
    mean: str | None = None
    among: str | None = None
    missing: Annotated[tuple[float | str, ...], OneOrMany] = ()
    decimals: int = Field(default=1, ge=0, le=6)

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if bool(self.share) == bool(self.mean):
            raise ValueError('give either share = "a condition" or mean = "a column"')
        return self
