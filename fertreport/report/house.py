"""An office's house style, read once and put on every document."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path

from fertreport.document.model import Document, Logo, Section, numbered
from fertreport.document.wording import Wording
from fertreport.errors import InputError
from fertreport.report.geojson import read_regions
from fertreport.report.regions import Regions
from fertreport.report.verdict import verdict_sentence
from fertreport.results.check_record import CheckRecord
from fertreport.results.groups import Breakdown
from fertreport.settings.study import CommonSettings, Study

# The women who meet `where` are not the whole sample.
UNDER_A_CONDITION = {
    "report.everyone": "report.chosen.everyone",
    "report.whole": "report.chosen.whole",
    "report.place.whole": "report.chosen.place",
}
LOGO_INCHES = (2.6, 1.0)
LOGO_DPI = 300


@dataclass(frozen=True)
class HouseStyle:
    settings: CommonSettings
    logo: Logo | None
    regions: Regions | None

    @cached_property
    def say(self) -> Wording:
        is_restricted = isinstance(self.settings, Study) and self.settings.where
        return Wording(self.settings.report, UNDER_A_CONDITION if is_restricted else None)

    @property
    def files(self) -> list[Path]:
        return [path for path in (self.settings.report.logo, self.settings.report.map) if path]

    def document(
        self,
        title: str,
        subtitle: str,
        facts: Mapping[str, str],
        findings: Iterable[str],
        sections: Iterable[Section],
        checked: CheckRecord,
    ) -> Document:
        look = self.settings.report
        date = look.date or ""
        facts = {
            self.say("report.facts.authors", count=len(look.authors)): ", ".join(look.authors),
            self.say("report.facts.date"): self.say.date(date) if isinstance(date, datetime.date) else date,
            **facts,
        }
        return Document(
            title=title,
            subtitle=subtitle,
            organisation=self.settings.organisation or "",
            facts=tuple((label, text) for label, text in facts.items() if text),
            verdict=verdict_sentence(checked, self.say),
            alert=not checked.verdict.all_agree,
            findings=tuple(findings),
            sections=numbered(sections),
            look=look,
            logo=self.logo,
        )


def read_house_style(settings: CommonSettings, groupings: Sequence[Breakdown] = ()) -> HouseStyle:
    look = settings.report
    if look.templates and not look.templates.is_dir():
        raise InputError(str(look.templates), "there is no such folder.", "Check report.templates.")
    regions = read_regions(look.map, look.map_property, groupings) if look.map and groupings else None
    return HouseStyle(settings, _read_logo(look.logo) if look.logo else None, regions)


def _read_logo(path: Path) -> Logo:
    """Any common picture, as a PNG that every format can hold."""
    from PIL import Image, ImageOps

    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")) as opened:
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        cause = "this picture cannot be read." if path.is_file() else "there is no such file."
        raise InputError(str(path), cause, "Give report.logo a PNG or JPEG file.") from error
    picture.thumbnail((round(LOGO_INCHES[0] * LOGO_DPI), round(LOGO_INCHES[1] * LOGO_DPI)))
    scale = min(LOGO_INCHES[0] / picture.width, LOGO_INCHES[1] / picture.height)
    picture.save(png := BytesIO(), "PNG")
    return Logo(png.getvalue(), picture.width * scale, picture.height * scale)
