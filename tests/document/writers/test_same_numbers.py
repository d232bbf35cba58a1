"""Every format is read back, and must show the numbers of results.csv."""

import re
from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import openpyxl
import pytest

from fertreport.cli.main import main
from fertreport.document.writers import FORMATS
from tests.document.writers.reading import lines_of, through_libreoffice
from tests.support import read_rows

OFFICE = ("docx", "rtf", "xlsx")
# A workbook holds full numbers, so only a spreadsheet program can say what it shows.
VIEWS = [name for name in FORMATS if name != "xlsx"] + [f"{name} in LibreOffice" for name in OFFICE]
PARTS = ("estimate", "se", "lower", "upper")


def published(study, out, *options):
    fixed = ["--format", ",".join(FORMATS), "--validate", "off", "--jobs", "1", "--quiet", "--out", str(out)]
    assert main(["run", str(study), *fixed, "--set", "characteristics=[]", *options]) == 0
    return out


@pytest.fixture(scope="module")
def folders(demo_study, tmp_path_factory):
    """Rates by residence in one style and with Typst, and every chapter in the other and with WeasyPrint."""
    by_group = ["--only", "rates", "--by", "v025", "--set", "limits.woman_years=[300,450]"]
    by_group += ["--set", 'report.pdf_engine="typst"']
    return {
        "rates": published(demo_study, tmp_path_factory.mktemp("rates"), *by_group),
        "all": published(demo_study, tmp_path_factory.mktemp("all"), "--set", "by=[]", "--style", "sas"),
    }


@pytest.fixture(scope="module")
def read(folders, tmp_path_factory):
    @cache
    def converted():
        paths = [folder / f"report.{name}" for folder in folders.values() for name in OFFICE]
        return through_libreoffice(paths, tmp_path_factory.mktemp("office"))

    def lines(run, view):
        path = folders[run] / f"report.{view.split()[0]}"
        return lines_of(converted()[path] if "LibreOffice" in view else path)

    return lines


def rate_rows(folder):
    rows = read_rows(folder / "results.csv")
    return [row for row in rows if (row["analysis"], row["method"]) == ("rates", "ratio")]


def shown(row, part="estimate"):
    if "too-few-cases" in row["flag"]:
        return "*"
    scale, step = (1000, "0.1") if row["measure"] == "asfr" else (1, "0.01")
    text = str((Decimal(row[part]) * scale).quantize(Decimal(step), ROUND_HALF_UP)).replace("-", "−")
    return f"({text})" if "few-cases" in row["flag"] else text


@pytest.mark.parametrize("view", VIEWS)
def test_rows_are_those_of_results_csv(folders, read, view):
    rows, lines = rate_rows(folders["rates"]), read("rates", view)
    ages = [row for row in rows if row["measure"] == "asfr"]
    expected = [
        " ".join([group.capitalize(), *(shown(row) for row in ages if row["group"] == group)])
        for group in {row["group"] for row in rows}
    ]
    assert len(expected) == 3
    assert {"(", "*"} <= set("".join(expected))
    expected += [
        " ".join([row["group"].capitalize(), *(shown(row, part) for part in ("estimate", "lower", "upper"))])
        for row in rows
        if row["measure"] == "tfr"
    ]
    for total in (row for row in ages if row["group"] == "Total"):
        beside = [shown(row) for row in ages if row["term"] == total["term"] and row is not total]
        expected.append(" ".join([total["term"], *beside, *(shown(total, part) for part in PARTS)]))
    assert [row for row in expected if not any(f"{line} ".startswith(f"{row} ") for line in lines)] == []


@pytest.mark.parametrize("view", [view for view in VIEWS if view != "html"])
def test_every_number_of_every_chapter_is_shown_as_in_html(folders, read, view):
    page = (folders["all"] / "report.html").read_text(encoding="utf-8")
    cells = Counter(re.findall(r"<td[^>]*>([(\[]?−?\d[\d,.]*[)\]]?)</td>", page))
    assert cells.total() > 50
    assert cells - Counter(" ".join(read("all", view)).split()) == Counter()


def test_excel_holds_full_numbers_and_none_that_is_withheld(folders):
    book = openpyxl.load_workbook(folders["rates"] / "report.xlsx")
    stored = [v for sheet in book for row in sheet.values for v in row if isinstance(v, int | float)]
    rows = [row for row in rate_rows(folders["rates"]) if row["measure"] == "asfr" and float(row["estimate"])]
    assert any("too-few-cases" in row["flag"] for row in rows)
    for row in rows:
        full = pytest.approx(1000 * float(row["estimate"]), rel=1e-14)
        assert (full in stored) == ("too-few-cases" not in row["flag"])
