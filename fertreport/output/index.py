"""`index.html`: the headline figures, and a way to each report and data file."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from markupsafe import Markup

from fertreport.document.model import Document
from fertreport.document.templates import TEMPLATES, render_page
from fertreport.document.wording import Wording
from fertreport.document.writers import FORMATS
from fertreport.output.manifest import MANIFEST
from fertreport.output.publication import PlannedReport
from fertreport.results.csv_files import RESULTS, VALIDATION

INDEX = "index.html"
DATA_FILES = {"results": RESULTS, "validation": VALIDATION, "manifest": MANIFEST}


def write_index(
    folder: Path, main: Document, reports: Sequence[PlannedReport], formats: Sequence[str]
) -> None:
    """`main` is the first report, whose title page and headlines the index repeats."""
    say = Wording(main.look)
    format_names = FORMATS | {"txt": say("report.index.text")}

    def links(report: PlannedReport) -> list[tuple[str, str]]:
        return [(format_names[name], f"{report.stem}.{name}") for name in formats]

    tables: dict[tuple[str, str], list[PlannedReport]] = defaultdict(list)
    for report in reports[1:]:
        tables[str(report.stem.parent), report.heading].append(report)
    data_files = [(say(f"report.index.{key}"), [(file, file)]) for key, file in DATA_FILES.items()]
    marks = (note for report in reports if report.key_figure for note in report.key_figure.mark_notes)
    script = (TEMPLATES / "html" / "index.js").read_text(encoding="utf-8")
    page = render_page(
        "html/index.html",
        main.look,
        say=say,
        document=main,
        main_links=links(reports[0]),
        tables=[(heading, [(each, links(each)) for each in rows]) for (_, heading), rows in tables.items()],
        mark_notes=list(dict.fromkeys(marks)),
        data_files=data_files,
        script=Markup(script),
        # The page's policy lets this one script run, and no other.
        script_hash=Markup(b64encode(sha256(script.encode()).digest()).decode()),
        # An office's own index.html may use these.
        title=main.title,
        verdict=main.verdict,
        alert=main.alert,
        sections=[
            (reports[0].heading, [(reports[0].name, links(reports[0]))]),
            *(
                (heading, [(each.name, links(each)) for each in rows])
                for (_, heading), rows in tables.items()
            ),
            (say("report.index.data"), data_files),
        ],
    )
    (folder / INDEX).write_text(page, encoding="utf-8", newline="\n")
