"""Reads each format back as lines of text, with a table's row on one line. No writer's code is used."""

import html
import re
import shutil
import subprocess

import docx
import openpyxl
from docx.table import Table
from striprtf.striprtf import rtf_to_text

from tests.support import program


def tidy(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def pdf_text(path):
    return subprocess.check_output([program("pdftotext"), "-layout", path, "-"], encoding="utf-8")


def through_libreoffice(paths, folder):
    """The PDF that LibreOffice makes of each file, converted in one go because it is slow to start."""
    copies = [shutil.copy(path, folder / f"{at}{path.suffix}") for at, path in enumerate(paths)]
    # Making a profile is most of a first start, so all of a session's folders share one.
    profile = f"-env:UserInstallation={(folder.parent / 'office-profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *copies]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return {path: copy.with_suffix(".pdf") for path, copy in zip(paths, copies, strict=True)}


def compiled(path, engine="pdflatex", passes=1):
    """The PDF, and the log."""
    out = path.parent / f"{engine}.out"
    out.mkdir(exist_ok=True)
    options = ["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", f"-output-directory={out}"]
    for _ in range(passes):
        done = subprocess.run(
            [program(engine), *options, path.name], cwd=path.parent, capture_output=True, timeout=300
        )
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]
    return out / f"{path.stem}.pdf", (out / f"{path.stem}.log").read_text(errors="replace")


def _html(path):
    body = path.read_text(encoding="utf-8").partition("<body")[2]
    return html.unescape(re.sub(r"<[^>]*>", " ", body))


def _docx(path):
    lines = []
    for item in docx.Document(path).iter_inner_content():
        if isinstance(item, Table):
            lines += [" ".join(cell.text for cell in row.cells) for row in item.rows]
        else:
            lines.append(item.text)
    return "\n".join(lines)


def _rtf(path):
    text = rtf_to_text(path.read_text(encoding="ascii"))
    return text.encode("utf-16", "surrogatepass").decode("utf-16").replace("|", " ")


def _xlsx(path):
    rows = (row for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows(values_only=True))
    return "\n".join(" ".join(str(value) for value in row if value is not None) for row in rows)


READERS = {
    ".html": _html,
    ".pdf": pdf_text,
    ".docx": _docx,
    ".rtf": _rtf,
    ".xlsx": _xlsx,
    ".tex": lambda path: pdf_text(compiled(path)[0]),
    ".txt": lambda path: path.read_text(encoding="utf-8"),
}


def lines_of(path):
    """The rules between cells are left out."""
    return tidy(re.sub(r"(?m)(^| )\|(?= |$)", " ", READERS[path.suffix](path)))
