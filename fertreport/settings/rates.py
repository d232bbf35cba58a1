"""`[rates]`."""

import re
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from fertreport.settings.base import InputPath, Settings


class RatesSettings(Settings):
    months: int = Field(default=36, ge=1, le=480)
    end: str | None = None
    width: Literal[1, 5] = 5
    ages: tuple[int, int] = (15, 49)
    exposure: Literal["window", "last-year"] = "window"
    life_table: InputPath | None = None
    life_table_year: int | None = None

    @field_validator("end", mode="before")
    @classmethod
    def _end_is_a_month(cls, end: object) -> object:
        if end is not None and not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", str(end)):
            raise ValueError('give a Gregorian year and month, such as "2014-12"')
        return end

    @model_validator(mode="after")
    def _ages_fill_whole_groups(self) -> Self:
        first, last = self.ages
        if not 10 <= first <= last <= 64:
            raise ValueError("ages must be the first and the last age, between 10 and 64, such as [15, 49]")
        if (last + 1 - first) % self.width:
            raise ValueError(f"ages {first} to {last} do not divide into groups of {self.width} years")
        return self
