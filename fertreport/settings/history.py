"""`[history]`."""

from pydantic import Field

from fertreport.settings.base import Settings


class HistorySettings(Settings):
    periods: int = Field(default=4, ge=1, le=7)
    # For each `by` column, the group that rate ratios refer to.
    reference: dict[str, str] = Field(default_factory=dict)
