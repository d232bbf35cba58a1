"""`[history]`."""

from typing import Literal

from pydantic import Field

from fertreport.settings.base import Settings


class HistorySettings(Settings):
    periods: int = Field(default=4, ge=1, le=7)
    # In birth intervals: each child of a multiple birth counts, as in DHS reports, or the birth counts once.
    multiple_births: Literal["each", "once"] = "each"
    # For each `by` column, the group that rate ratios refer to.
    reference: dict[str, str] = Field(default_factory=dict)
