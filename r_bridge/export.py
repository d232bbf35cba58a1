"""Writes a call as plain files, so that `Rscript` can make it again with no Python."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from r_bridge.call import RCall, Table


def export_call(call: RCall, folder: Path) -> None:
    """`call.R`, and a CSV file for each table. Sourced with `chdir = TRUE`, it yields the call as a list."""
    folder.mkdir(parents=True, exist_ok=True)
    arguments = ",\n".join(
        f"    {name} = {_argument(name, value, folder)}" for name, value in call.arguments.items()
    )
    source = f"list(\n  script = {_text(call.script)},\n  fun = {_text(call.function)},\n"
    (folder / "call.R").write_text(f"{source}  arguments = list(\n{arguments}\n  )\n)\n", encoding="utf-8")


def write_table(table: Table, path: Path) -> None:
    """Text is quoted, and numbers keep every digit."""
    columns = [np.atleast_1d(column) for column in table.values()]
    rows = max(map(len, columns), default=0)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(table)
        cells = (map(_cell, np.resize(column, rows).tolist()) for column in columns)
        file.writelines(",".join(row) + "\n" for row in zip(*cells, strict=True))


def _argument(name: str, value: Any, folder: Path) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, Mapping):
        write_table(value, folder / f"{name}.csv")
        classes = ", ".join(_text(_r_class(column)) for column in value.values())
        return (
            f'read.csv("{name}.csv", colClasses = c({classes}), na.strings = character(), encoding = "UTF-8")'
        )
    items = [_text(item) if isinstance(item, str) else _cell(item) for item in np.atleast_1d(value).tolist()]
    return items[0] if len(items) == 1 else f"c({', '.join(items)})" if items else f"{_r_class(value)}()"


def _r_class(values: Any) -> str:
    return {"U": "character", "O": "character", "b": "logical"}.get(np.asarray(values).dtype.kind, "numeric")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, bool):
        return str(value).upper()
    return repr(value).replace("nan", "NaN").replace("inf", "Inf")


def _text(text: str) -> str:
    """An R string in which nothing can come alive."""
    plain = (c if c.isascii() and c.isprintable() and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in text)
    return f'"{"".join(plain)}"'
