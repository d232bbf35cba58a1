"""`[fecundability]`."""

from typing import Annotated

from pydantic import Field, field_validator

from fertreport.settings.base import OneOrMany, Settings


class FecundabilitySettings(Settings):
    """`marriage_ages` are the ages at which a new group of age at marriage begins.

    `where` keeps the women who meet a condition, such as never having used contraception.
    """

    months: int = Field(default=60, ge=1, le=480)
    longest_wait: int = Field(default=180, ge=1, le=480)
    marriage_ages: Annotated[tuple[int, ...], OneOrMany] = (16, 18, 20)
    weighted: bool = False
    where: str | None = None

    @field_validator("marriage_ages")
    @classmethod
    def _rise(cls, ages: tuple[int, ...]) -> tuple[int, ...]:
        if list(ages) != sorted(set(ages)) or not all(10 <= age <= 49 for age in ages):
            raise ValueError("give rising ages between 10 and 49, such as [16, 18, 20]")
        return ages
