"""Writes a call as plain files, so that `Rscript` can make it again with no Python."""

import csv
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from r_bridge.call import RCall, Record, Table, is_vector

# R's parser takes no longer a text that holds escapes.
LONGEST_TEXT = 500
MOST_IN_LINE = 200
_PLAIN_NAME = re.compile(r"\w+", re.ASCII)


class CallWriter:
    """Writes calls, and copies of the files that they name, for an R whose working folder is `root`."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._folders: dict[Path, str] = {}

    def write(self, call: RCall, folder: Path) -> None:
        """`call.R`, and a CSV file for each table. Sourced with `chdir = TRUE`, it yields a list."""
        folder.mkdir(parents=True, exist_ok=True)
        arguments = ",\n".join(
            f"    {name} = {self._argument(name, value, folder)}" for name, value in call.arguments.items()
        )
        source = f"list(\n  script = {_text(call.script)},\n  fun = {_text(call.function)},\n"
        (folder / "call.R").write_text(
            f"{source}  arguments = list(\n{arguments}\n  )\n)\n", encoding="utf-8"
        )

    def copy(self, path: Path) -> str:
        """Where the file's copy is. A folder's files stay together, since R finds one beside another."""
        folder = self._folders.setdefault(path.absolute().parent, f"data/{len(self._folders) + 1}")
        target = self._root / folder / path.name
        if path.is_file() and not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
        return f"{folder}/{path.name}"

    def _argument(self, name: str, value: Any, folder: Path) -> str:
        if isinstance(value, Mapping) and not isinstance(value, Record):
            return _table(value, folder / f"{name}.csv")
        return self._value(value, folder, depth=3)

    def _value(self, value: Any, folder: Path, depth: int) -> str:
        if value is None:
            return "NULL"
        if isinstance(value, Path):
            return _text(self.copy(value))
        if isinstance(value, Mapping):
            items = [self._value(item, folder, depth + 1) for item in value.values()]
            if not all(_PLAIN_NAME.fullmatch(str(name)) for name in value):
                return f"setNames(list({', '.join(items)}), {_vector(list(map(str, value)))})"
            lines = (f"\n{'  ' * depth}`{name}` = {item}" for name, item in zip(value, items, strict=True))
            return f"list({','.join(lines)})"
        if isinstance(value, list | tuple) and not is_vector(value):
            return f"list({', '.join(self._value(item, folder, depth) for item in value)})"
        if isinstance(value, list | tuple) and not value:
            return "character()"
        if isinstance(value, np.ndarray) and value.size > MOST_IN_LINE:
            path = folder / f"values-{len(list(folder.iterdir())) + 1}.csv"
            return f"{_table({'values': value}, path)}$values"
        return _vector(value)


def write_table(table: Table, path: Path) -> None:
    """Text is quoted, and numbers keep every digit."""
    columns = [np.atleast_1d(column) for column in table.values()]
    rows = max(map(len, columns), default=0)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(table)
        cells = (map(_cell, np.resize(column, rows).tolist()) for column in columns)
        file.writelines(",".join(row) + "\n" for row in zip(*cells, strict=True))


def _table(table: Table, path: Path) -> str:
    write_table(table, path)
    classes = ", ".join(_text(_r_class(column)) for column in table.values())
    return f'read.csv("{path.name}", colClasses = c({classes}), na.strings = character(), encoding = "UTF-8")'


def _vector(value: Any) -> str:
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
    if len(text) > LONGEST_TEXT:
        parts = (text[start : start + LONGEST_TEXT] for start in range(0, len(text), LONGEST_TEXT))
        return f"paste0({', '.join(map(_text, parts))})"
    plain = (c if c.isascii() and c.isprintable() and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in text)
    return f'"{"".join(plain)}"'
