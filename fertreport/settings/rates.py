"""`[rates]`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from fertreport.settings.base import InputPath, Settings


class RatesSettings(Settings):
    months: int = Field(default=36, ge=1, le=480)
    width: Literal[1, 5] = 5
    ages: tuple[int, int] = (15, 49)
    exposure: Literal["window", "last-year"] = "window"
    life_table: InputPath | None = None
    life_table_year: int | None = None

    @model_validator(mode="after")
    def _ages_fill_whole_groups(self) -> Self:
        first, last = self.ages
        if not 10 <= first <= last <= 64:
            raise ValueError("ages must be the first and the last age, between 10 and 64, such as [15, 49]")
        if (last + 1 - first) % self.width:
            raise ValueError(f"ages {first} to {last} do not divide into groups of {self.width} years")
        return self
