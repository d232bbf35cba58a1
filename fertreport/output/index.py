"""`index.html`: links to all the rest."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from fertreport.document.templates import html_environment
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
    look = publication.settings.report
    template = html_environment(look).get_template("html/index.html")
    page = template.render(
        title=publication.title, verdict=verdict, alert=alert, sections=sections.items(), look=look
    )
    (folder / "index.html").write_text(page, encoding="utf-8")
