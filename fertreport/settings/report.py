"""`[report]`: how reports look."""

from typing import Literal

from fertreport.settings.base import Settings


class ReportSettings(Settings):
    style: Literal["journal"] = "journal"
    page_size: Literal["A4", "Letter"] = "A4"
    decimal_comma: bool = False
