"""`[trends]`."""

from pydantic import Field

from fertreport.settings.base import Settings


class TrendsSettings(Settings):
    years: int = Field(default=15, ge=1, le=30)
