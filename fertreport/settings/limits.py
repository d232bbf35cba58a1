"""`[limits]`: how small a sample may be before a report marks its estimate."""

from typing import Self

from pydantic import NonNegativeInt, model_validator

from fertreport.settings.base import Settings


class Limits(Settings):
    """Each pair is (asterisk below this, parentheses below this), in unweighted numbers.

    An estimate from fewer than `clusters` clusters stands in parentheses too.
    """

    woman_years: tuple[NonNegativeInt, NonNegativeInt] = (125, 250)
    women: tuple[NonNegativeInt, NonNegativeInt] = (25, 50)
    clusters: NonNegativeInt = 10

    @model_validator(mode="after")
    def _smaller_first(self) -> Self:
        if any(low > high for low, high in (self.woman_years, self.women)):
            raise ValueError("give the smaller limit first, such as [125, 250]")
        return self
