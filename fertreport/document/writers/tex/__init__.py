"""LaTeX: the whole report, and beside it a folder with its figures and with each table as a file."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment

from fertreport.document.drawing import figure_bytes
from fertreport.document.figure import Figure
from fertreport.document.model import Document
from fertreport.document.table import Table
from fertreport.document.templates import blaming, code_environment
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.grid import Grid, grids
from fertreport.document.writers.shared.page import (
    SERIF,
    Page,
    full_title,
    notes_under,
    running_footer,
    running_header,
    side_by_side,
    starts_page,
)
from fertreport.document.writers.tex.escape import Latex, escaped, for_metadata, scripts_in
from fertreport.document.writers.tex.tables import TableMarkup

# No report or grouping has a dot in its name, so this folder is never another's.
FOLDER_SUFFIX = ".tex-files"
PAGE_FIELDS = {"PAGE": Latex(r"\thepage{}"), "NUMPAGES": Latex(r"\pageref*{last-page}")}


def write(document: Document, path: Path) -> None:
    folder = path.with_suffix(FOLDER_SUFFIX)
    folder.mkdir(exist_ok=True)
    path.write_text(_Report(document, folder).whole(), encoding="utf-8")


@cache
def _environment(own_templates: Path | None) -> Environment:
    """Every value is escaped unless it is `Latex`."""
    return code_environment(
        own_templates, lambda value: value if isinstance(value, Latex) else escaped(str(value))
    )


class _Report:
    def __init__(self, document: Document, folder: Path) -> None:
        self._document, self._folder = document, folder
        self._page, self._say = Page.of(document.look), Wording(document.look)

    def whole(self) -> str:
        document = self._document
        body = self._render(
            "body",
            title=for_metadata(full_title(document, self._say)),
            header=running_header(document),
            footer=[PAGE_FIELDS.get(word, word) for word in running_footer(self._say)],
            logo=self._save("logo.png", document.logo.png) if document.logo else None,
            kind=lambda block: type(block).__name__,
            starts_page=starts_page,
            notes_under=notes_under,
            side_by_side=side_by_side,
            table=self._table,
            figure_file=self._figure_file,
        )
        return self._render("report", body=body, scripts=scripts_in(body))

    def _render(self, name: str, **values: Any) -> Latex:
        look, file = self._document.look, f"tex/{name}.tex"
        shared = {"document": self._document, "page": self._page, "theme": self._page.theme, "say": self._say}
        with blaming(look, file):
            return Latex(_environment(look.templates).get_template(file).render(shared | values))

    def _save(self, name: str, content: bytes) -> Latex:
        (self._folder / name).write_bytes(content)
        return Latex(f"{self._folder.name}/{name}")

    def _figure_file(self, figure: Figure) -> Latex:
        return self._save(f"{figure.anchor}.pdf", figure_bytes(figure, self._document.look, "pdf"))

    def _table(self, table: Table) -> Latex:
        parts = grids(table, self._say.decimal_comma)
        self._save_alone(table, parts)
        page = self._page
        markups = (
            TableMarkup(part, page.fonts, self._say, page.theme.grid, in_report=True) for part in parts
        )
        # An office's own body.tex may not define \labelled, and then the number alone serves.
        numbering = rf"\renewcommand\thetable{{{table.number}}}\providecommand\labelled[1]{{}}"
        numbering += rf"\labelled{{{escaped(table.label)}}}"
        return Latex("\n".join(each.whole(numbering) for each in markups))

    def _save_alone(self, table: Table, parts: list[Grid]) -> None:
        """For a manuscript, which has its own fonts, colours and numbering."""
        first, *rest = (TableMarkup(part, SERIF, self._say) for part in parts)
        body = "\n".join([first.whole(), *(each.whole(r"\addtocounter{table}{-1}") for each in rest)])
        source = self._render("table", body=Latex(body), scripts=scripts_in(body))
        self._save(f"{table.anchor}.tex", source.encode())
