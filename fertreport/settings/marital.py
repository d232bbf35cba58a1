"""`[marital]`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from fertreport.settings.base import OneOrMany, Settings, resolve_path

PAPER_MATRIX = "verma"


class MaritalSettings(Settings):
    ages: tuple[int, int] = (15, 44)
    rho: Annotated[tuple[Annotated[float, Field(gt=0, le=1)], ...], OneOrMany] = (1, 0.9, 0.85)
    prior: Literal["theorem", "appendix"] = "theorem"
    rebuild: Literal["completed", "midpoint"] = "completed"
    matrix: Literal["verma"] | Path | None = None
    draws: int = Field(default=100_000, ge=1_000, le=2_000_000)

    @field_validator("ages")
    @classmethod
    def _fill_five_year_groups(cls, ages: tuple[int, int]) -> tuple[int, int]:
        first, last = ages
        if not 10 <= first < last <= 64 or (last + 1 - first) % 5:
            raise ValueError(
                "give the first and last age of five-year groups from 10 to 64, such as [15, 44]"
            )
        return ages

    @field_validator("matrix", mode="before")
    @classmethod
    def _name_or_path(cls, matrix: Any) -> Any:
        if not isinstance(matrix, str | Path | None):
            raise ValueError(f'give the name of a file, or "{PAPER_MATRIX}" for the paper\'s Table 1')
        if isinstance(matrix, str) and matrix.lower() == PAPER_MATRIX:
            return PAPER_MATRIX
        return resolve_path(matrix)
