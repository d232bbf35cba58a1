"""What a style means, for every format alike."""

from dataclasses import dataclass

from fertreport.settings.report import ReportSettings

PAGE_MILLIMETRES = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
MARGIN_MILLIMETRES = 20


@dataclass(frozen=True)
class Theme:
    """Colours are #RRGGBB. `accent` colours titles and headers; `grid` rules every cell."""

    serif: bool
    accent: str
    header_fill: str | None
    rule: str
    grid: bool
    centred_titles: bool


def theme_of(look: ReportSettings) -> Theme:
    if look.style == "sas":
        return Theme(False, look.accent or "#112277", "#EDF2F9", "#C1C1C1", grid=True, centred_titles=True)
    return Theme(
        True, look.accent or "#000000", None, look.accent or "#000000", grid=False, centred_titles=False
    )
