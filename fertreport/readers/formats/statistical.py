"""Stata, SPSS and SAS files, with their variable and value labels."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from fertreport.readers.formats.damage import damaged, readable
from fertreport.readers.limits import check_rows
from fertreport.readers.source import Source

PROGRAMS = {".dta": "Stata", ".sav": "SPSS", ".zsav": "SPSS", ".sas7bdat": "SAS", ".xpt": "SAS transport"}
_XPORT_RECORD = 80
_SPSS_MONTH_AND_YEAR = 28
_SPSS_DAYS_BEFORE_1970, _STATA_DAYS_BEFORE_1970 = 141_428, 3_653


def open_statistical(path: Path, encoding: str | None = None) -> Source:
    from polars_readstat import ScanReadstat, scan_readstat

    suffix = path.suffix.lower()
    program, local = PROGRAMS[suffix], str(path.absolute())
    with readable(path, program):
        metadata = ScanReadstat(local).metadata
        variables = metadata.get("variables") or metadata["columns"]
        whole = {".dta": _stata_is_whole, ".xpt": _xport_is_whole}.get(suffix)
        if whole and not whole(path, metadata):
            raise damaged(path, program, "its end is missing")
    rows = metadata.get("row_count")
    check_rows(path.name, rows or 0)
    unicode = str(metadata.get("encoding") or metadata.get("file_encoding") or "UTF-8").upper() == "UTF-8"

    def mended(text: str) -> str:
        """Stata before version 14 does not record its code page, and is taken to be Western."""
        return text.strip() if unicode or suffix != ".dta" else _decoded_again(text, encoding).strip()

    def load(names: list[str]) -> pl.DataFrame:
        with readable(path, program):
            frame = scan_readstat(local, preserve_order=True).select(names).collect()
            if rows and frame.height != rows:
                raise damaged(path, program, f"{frame.height:,} of its {rows:,} rows are there")
            if not unicode and (words := [name for name in names if _holds_words(frame[name])]):
                for cells in _text_columns(path, words):
                    distinct = cells.drop_nulls().unique()
                    frame = frame.with_columns(cells.replace(distinct, [mended(text) for text in distinct]))
            return frame.with_columns(
                _calendar(frame[each["name"]], each) for each in variables if each["name"] in names
            )

    return Source(
        path,
        tuple(variable["name"] for variable in variables),
        load,
        labels={variable["name"]: mended(variable.get("label") or "") for variable in variables},
        value_labels={
            variable["name"]: {_code(code): mended(label) for code, label in variable["value_labels"].items()}
            for variable in variables
            if variable.get("value_labels")
        },
    )


def _calendar(cells: pl.Series, variable: Mapping[str, Any]) -> pl.Series:
    """polars-readstat 0.25 takes Stata's months and years for days, and leaves SPSS's months as seconds."""
    if variable.get("format_type") == _SPSS_MONTH_AND_YEAR and cells.dtype.is_numeric():
        return ((cells // 86_400).cast(pl.Int32) - _SPSS_DAYS_BEFORE_1970).cast(pl.Date)
    unit = re.match(r"%-?t?([my])", str(variable.get("format")))
    if not (unit and cells.dtype == pl.Date):
        return cells
    stored = cells.cast(pl.Int32) + _STATA_DAYS_BEFORE_1970
    if unit[1] == "y":
        return stored
    first_day = pl.date(1960 + pl.first() // 12, pl.first() % 12 + 1, 1)
    return stored.to_frame().select(first_day.alias(cells.name)).to_series()


def _code(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.strip()


def _decoded_again(text: str, encoding: str | None) -> str:
    if not text.isascii():
        with suppress(UnicodeError):
            # The five bytes that Windows-1252 leaves undefined arrive as control characters.
            raw = b"".join(char.encode("latin-1" if char < "\u0100" else "cp1252") for char in text)
            return raw.decode(encoding or "utf-8")
    return text


def _holds_words(cells: pl.Series) -> bool:
    """Codes such as DHS's case ids end in a digit, and are spared the slower reader."""
    return cells.dtype == pl.String and not cells.str.contains(r"\d\s*$").all()


def _text_columns(path: Path, names: list[str]) -> list[pl.Series]:
    """polars-readstat 0.25 clips accented text in a code page that fills its column: "Côte" becomes "Cô"."""
    import pyreadstat

    readers: dict[str, Any] = {".dta": pyreadstat.read_dta, ".sas7bdat": pyreadstat.read_sas7bdat}
    read = readers.get(path.suffix.lower(), pyreadstat.read_sav)
    columns, _ = read(str(path), usecols=names, output_format="dict")
    return [pl.Series(name, list(columns[name]), pl.String) for name in names]


def _stata_is_whole(path: Path, metadata: Mapping[str, Any]) -> bool:
    """Value labels come last, and a file cut among them would otherwise load with its regions unnamed."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if metadata["version"] >= 117:
            file.seek(max(size - 64, 0))
            return b"</stata_dta>" in file.read()
        position = metadata["value_labels_offset"] or size
        # Each table of labels is its length, a name of 33 bytes, 3 of padding, and its content.
        while position < size and metadata["version"] > 108:
            file.seek(position)
            position += 40 + int.from_bytes(file.read(4), metadata["byte_order"].lower())
        return position == size or (position < size and metadata["version"] <= 108)


def _xport_is_whole(path: Path, metadata: Mapping[str, Any]) -> bool:
    """The format does not count its rows, but pads the last one with spaces to a whole record."""
    size = path.stat().st_size
    with path.open("rb") as file:
        while (record := file.read(_XPORT_RECORD)) and not record.startswith(b"HEADER RECORD*******OBS"):
            pass
        file.seek(-((size - file.tell()) % metadata["row_length"]), os.SEEK_END)
        return size % _XPORT_RECORD == 0 and not file.read().strip(b" \0")
