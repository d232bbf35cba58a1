"""One table saved in the many ways that offices keep it. Each form takes a frame and a folder."""

import csv
import gzip
import io
import subprocess
import zipfile

import pandas as pd
import polars as pl
import pyreadstat

from fertreport.readers import read_dataset
from fertreport.settings.study import load_study
from fertreport.studies.simulation.demo_survey import demo_histories
from tests.support import program

REGIONS = {1: "Côte d’Or", 2: "Zone 2", 3: "Zone 10", 4: "North, upper", 5: "São Tomé", 6: "West"}
SEXES = {1: "male", 2: "female"}
UNIONS = {0: "Never married", 1: "Currently married", 2: "Formerly married"}


def small_survey(clusters=3):
    """In the DHS layout, with two regions' women."""
    women = demo_histories(seed=3, clusters_per_stratum=clusters)
    return women[women.v024 <= 2].reset_index(drop=True).astype(float)


def named(women):
    return women.assign(v024=women.v024.map(REGIONS))


def read(path, **settings):
    """Settings have __ for a dot."""
    return read_dataset(load_study(path, {key.replace("__", "."): value for key, value in settings.items()}))


def cell_text(cell, blank="", decimal="."):
    if pd.isna(cell):
        return blank
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell).replace(".", decimal)
    return str(cell)


def as_text(frame, sep=",", blank="", decimal=".", end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=sep, lineterminator=end, quoting=quoting)
    writer.writerow(frame.columns)
    writer.writerows(
        [cell_text(cell, blank, decimal) for cell in row] for row in frame.itertuples(index=False)
    )
    return text.getvalue()


def text_form(name="data.csv", encoding="utf-8", change=lambda text: text, **options):
    def save(frame, folder):
        (folder / name).write_bytes(change(as_text(frame, **options)).encode(encoding))
        return folder / name

    return save


plain_csv = text_form()


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def with_padded_title(text):
    pad = "," * text.partition("\n")[0].count(",")
    return f"Table 1{pad}\n{pad}\n{text}{pad}\nSource: the statistics office{pad}\n"


def excel(frame, folder):
    with pd.ExcelWriter(folder / "data.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"About": ["Made up for a test"]}).to_excel(book, sheet_name="Notes", index=False)
        frame.to_excel(book, sheet_name="Data", index=False, startrow=3, startcol=1)
        book.sheets["Data"].write(0, 0, "Table 1. A title")
    return folder / "data.xlsx"


def parquet(frame, folder):
    cells = {name: [None if pd.isna(cell) else cell for cell in frame[name]] for name in frame}
    pl.DataFrame(cells).write_parquet(folder / "data [1].parquet")
    return folder / "data [1].parquet"


def readstat_form(writer, name, **options):
    def save(frame, folder):
        writer(frame, str(folder / name), **options)
        return folder / name

    return save


def zipped(form, member):
    def save(frame, folder):
        with zipfile.ZipFile(folder / "data.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(form(frame, folder), member)
            archive.writestr("README.txt", "Read me")
            archive.writestr("__MACOSX/._ZZIR62FL.DTA", "")
        return folder / "data.zip"

    return save


def gzipped(frame, folder):
    (folder / "data.csv.gz").write_bytes(gzip.compress(as_text(frame).encode()))
    return folder / "data.csv.gz"


def in_r(code, folder):
    subprocess.run([program("Rscript"), "-e", code], cwd=folder, check=True, capture_output=True)


def rds(frame, folder):
    plain_csv(frame, folder)
    read_in = 'read.csv("data.csv", stringsAsFactors = TRUE, encoding = "UTF-8", na.strings = "")'
    in_r(f'saveRDS({read_in}, "data.rds")', folder)
    return folder / "data.rds"


def sas7bdat(frame, folder):
    plain_csv(frame, folder)
    in_r('haven::write_sas(read.csv("data.csv", encoding = "UTF-8"), "data.sas7bdat")', folder)
    return folder / "data.sas7bdat"


stata = readstat_form(pyreadstat.write_dta, "data.dta")
FORMS = {
    "byte-order mark": text_form(encoding="utf-8-sig"),
    "UTF-16 with tabs": text_form("data.txt", "utf-16", sep="\t", end="\r\n"),
    "UTF-16 with no mark": text_form(encoding="utf-16-be"),
    "Windows code page": text_form(encoding="cp1252", end="\r\n"),
    "semicolons and decimal commas": text_form(sep=";", decimal=","),
    "Excel's sep= line": text_form(sep=";", change=lambda text: f"sep=;\n{text}"),
    "TSV": text_form("data.tsv", sep="\t"),
    "old Mac line ends": text_form(end="\r"),
    "no last line end": text_form(change=lambda text: text[:-1]),
    "all quoted": text_form(quoting=csv.QUOTE_ALL),
    "dots for missing": text_form(blank="."),
    "NA for missing": text_form(blank="NA"),
    "title rows": text_form(change=lambda text: f"Births, women, and much else, by age\n\n{text}"),
    "padded title and footnote": text_form(change=with_padded_title),
    "empty rows": text_form(change=lambda text: text.replace("\n", "\n\n,,\n", 3)),
    "empty columns": text_form(change=each_line(lambda line: f",{line},,")),
    "upper case": lambda frame, folder: plain_csv(frame.rename(columns=str.upper), folder),
    "Excel": excel,
    "Parquet": parquet,
    "Stata": stata,
    "Stata 12": readstat_form(pyreadstat.write_dta, "data.dta", version=12),
    "SPSS": readstat_form(pyreadstat.write_sav, "data.sav", row_compress=True),
    "compressed SPSS": readstat_form(pyreadstat.write_sav, "data.zsav", compress=True),
    "SAS transport": readstat_form(pyreadstat.write_xport, "data.xpt"),
    "DHS zip": zipped(stata, "ZZIR62FL.DTA"),
    "gzip": gzipped,
}
