"""`index.html`: links to all the rest."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from fertreport.document.templates import render_page
from fertreport.document.writers import FORMATS
from fertreport.output.manifest import MANIFEST
from fertreport.output.publication import Publication

DATA_FILES = {
    "Every estimate": "results.csv",
    "Every comparison with R": "validation.csv",
    "Inputs, settings and versions": MANIFEST,
}


def write_index(
    folder: Path, publication: Publication, formats: Sequence[str], verdict: str, alert: bool
) -> None:
    sections: dict[str, list[tuple[str, list[tuple[str, str]]]]] = defaultdict(list)
    for report in publication.reports:
        sections[report.heading].append((report.name, [(FORMATS[f], f"{report.stem}.{f}") for f in formats]))
    sections["Data files"] += [(name, [(file, file)]) for name, file in DATA_FILES.items()]
    page = render_page(
        "html/index.html",
        publication.settings.report,
        title=publication.title,
        verdict=verdict,
        alert=alert,
        sections=sections.items(),
    )
    (folder / "index.html").write_text(page, encoding="utf-8")
