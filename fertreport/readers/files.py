"""Chooses the reader for a file's format."""

import shutil
import tempfile
import weakref
from dataclasses import replace
from pathlib import Path

import polars as pl

from fertreport.errors import InputError, nearest
from fertreport.readers.formats import archive
from fertreport.readers.formats.delimited import open_delimited
from fertreport.readers.formats.excel import open_workbook
from fertreport.readers.formats.frames import open_parquet
from fertreport.readers.formats.rds import open_rds, open_workspace
from fertreport.readers.formats.statistical import PROGRAMS, open_statistical
from fertreport.readers.source import Source
from fertreport.settings.survey import SurveySettings

TEXT = archive.TEXT
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
WORKSPACES = (".rda", ".rdata")
DATA = (*PROGRAMS, *TEXT, *WORKBOOKS, ".parquet", ".rds", *WORKSPACES)
ARCHIVES = (".zip", ".gz")


def open_source(path: Path, settings: SurveySettings | None = None, *, births: bool = False) -> Source:
    """`settings` say how text is written, and which sheet holds the women or, with `births`, their births."""
    settings = settings or SurveySettings()
    try:
        if not path.is_file():
            raise _not_found(path)
        if not path.stat().st_size:
            raise InputError(path.name, "the file is empty.", "Check that it was saved in full.")
        opener = _open_archive if path.suffix.lower() in ARCHIVES else _open
        return with_notation(opener(path, settings, births), settings)
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", "Check that the file can be opened.") from error


def open_companion(path: Path, settings: SurveySettings) -> Source:
    """A file from elsewhere, such as a life table. The survey's decimal mark settles only what is unclear."""
    source = open_source(path)
    return replace(source, notation=replace(source.notation, decimal_if_unclear=settings.decimal))


def with_notation(source: Source, settings: SurveySettings) -> Source:
    notation = replace(source.notation, decimal=settings.decimal, date_order=settings.date_order)
    return replace(source, notation=notation)


def _open(path: Path, settings: SurveySettings, births: bool) -> Source:
    suffix = path.suffix.lower()
    sheet, setting = (
        (settings.births.sheet, "survey.births.sheet") if births else (settings.sheet, "survey.sheet")
    )
    if suffix in PROGRAMS:
        return open_statistical(path, settings.encoding)
    if suffix in TEXT:
        return open_delimited(path, settings.encoding)
    if suffix in WORKBOOKS:
        return open_workbook(path, sheet, setting)
    if suffix in WORKSPACES:
        return open_workspace(path, sheet, setting)
    if suffix == ".parquet":
        return open_parquet(path)
    if suffix == ".rds":
        return open_rds(path)
    cure = f"Use one of: {', '.join(DATA + ARCHIVES)}."
    raise InputError(path.name, "this kind of file cannot be read.", cure)


def _open_archive(path: Path, settings: SurveySettings, births: bool) -> Source:
    folder = Path(tempfile.mkdtemp(prefix="fertreport-"))
    try:
        unpacked = archive.unpack(path, folder, DATA, archive.BIRTHS if births else archive.WOMEN)
        source = _open(unpacked, settings, births)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise

    def load(names: list[str]) -> pl.DataFrame:
        return source.load(names)

    # The unpacked file lasts as long as anything can still load from it.
    weakref.finalize(load, shutil.rmtree, folder, ignore_errors=True)
    return replace(source, path=path, load=load)


def _not_found(path: Path) -> InputError:
    if path.is_dir():
        return InputError(str(path), "this is a folder.", "Give the data file or the study file inside it.")
    beside = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
    alike = nearest(path.name, beside)
    cure = f'Did you mean "{alike}"?' if alike else "Check the name and the folder."
    return InputError(str(path), "there is no such file.", cure)
