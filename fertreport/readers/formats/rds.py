"""A data frame saved by R's saveRDS or save, with its factors and the labels that haven attaches."""

import bz2
import gzip
import lzma
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from fertreport.errors import InputError, suggest
from fertreport.readers.formats.damage import readable
from fertreport.readers.limits import check_unzipped
from fertreport.readers.source import Source

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZ": bz2.open,
    b"\xfd7": lzma.open,
}


def open_rds(path: Path) -> Source:
    with readable(path, "R's rds"):
        table, is_workspace = _parsed(path)
        if is_workspace:
            cure = "Give it the ending .rda."
            raise InputError(path.name, "this file was written by R's save(), and not by saveRDS().", cure)
        if not _is_frame(table):
            raise InputError(
                path.name, "the R object is not a data frame.", "Save one with saveRDS(data, file)."
            )
    return _source(path, table)


def open_workspace(path: Path, name: str | None = None, setting: str = "survey.sheet") -> Source:
    """The only data frame in a file written by save(), or the one of this name."""
    with readable(path, "R's rda"):
        content, is_workspace = _parsed(path)
        if not is_workspace:
            cure = "Give it the ending .rds."
            raise InputError(path.name, "this file was written by R's saveRDS(), and not by save().", cure)
        frames = {own: each for own, each in _pairs(content).items() if _is_frame(each)}
    if not frames:
        raise InputError(
            path.name, "there is no data frame in the file.", "Save one with save(data, file = …)."
        )
    if name is None and len(frames) > 1:
        cause = f"the file holds several data frames ({', '.join(list(frames)[:20])})."
        raise InputError(path.name, cause, f"Choose one of them with {setting}.")
    name = next(iter(frames)) if name is None else name
    if name not in frames:
        raise InputError(path.name, f'there is no data frame "{name}".', suggest(name, frames))
    return replace(_source(path, frames[name]), opened_as={"object": name})


def _parsed(path: Path) -> tuple[Any, bool]:
    """The file's content, and whether it is a list of named objects, as save() writes."""
    # rdata's conversion to pandas drops the attributes that hold labels, so its parse tree is read instead.
    from rdata.parser import parse_data

    content = _unzipped(path)
    is_workspace = content.startswith(b"RD")
    return _resolved(parse_data(content, extension=".rda" if is_workspace else ".rds").object), is_workspace


def _is_frame(node: Any) -> bool:
    return node.info.type.name == "VEC" and "data.frame" in _attributes(node).get("class", ())


def _source(path: Path, table: Any) -> Source:
    with readable(path, "R's data"):
        names = tuple(name or "" for name in _attributes(table)["names"])
        vectors = dict(zip(names, map(_resolved, table.value), strict=True))
        labels = {name: (_attributes(vector).get("label") or [""])[0] for name, vector in vectors.items()}
        value_labels = {name: _value_labels(vector) for name, vector in vectors.items()}

    def load(wanted: list[str]) -> pl.DataFrame:
        with readable(path, "R's data"):
            return pl.DataFrame([_series(vectors[name]).alias(name) for name in wanted])

    return Source(path, names, load, {k: v for k, v in labels.items() if isinstance(v, str)}, value_labels)


def _unzipped(path: Path) -> bytes:
    with path.open("rb") as file:
        opener = _COMPRESSIONS.get(file.read(2), open)
    content = bytearray()
    with opener(path, "rb") as file:
        while block := file.read(1 << 24):
            content += block
            check_unzipped(path.name, len(content), in_memory=True)
    return bytes(content)


def _resolved(node: Any) -> Any:
    return node.referenced_object or node


def _attribute_nodes(node: Any) -> dict[str, Any]:
    return _pairs(node.attributes)


def _pairs(pair: Any) -> dict[str, Any]:
    found = {}
    while pair is not None and pair.tag is not None:
        found[_string(_resolved(pair.tag).value) or ""] = _resolved(pair.value[0])
        pair = pair.value[1]
    return found


def _attributes(node: Any) -> dict[str, list[Any]]:
    return {name: _values(each).to_list() for name, each in _attribute_nodes(node).items()}


def _string(node: Any) -> str | None:
    if node.value is None:
        return None
    try:
        return node.value.decode()
    except UnicodeDecodeError:
        return node.value.decode("cp1252", errors="replace")


def _values(node: Any) -> pl.Series:
    if node.info.type.name == "STR":
        return pl.Series([_string(item) for item in node.value], dtype=pl.String)
    if node.info.type.name not in ("INT", "REAL", "LGL"):
        return pl.Series([], dtype=pl.List(pl.Null))
    cells = pl.Series(np.array(np.ma.getdata(node.value), node.value.dtype.newbyteorder("=")))
    return cells.set(pl.Series(np.ma.getmaskarray(node.value)), None)


def _value_labels(vector: Any) -> dict[float | str, str]:
    if (labels := _attribute_nodes(vector).get("labels")) is None:
        return {}
    pairs = zip(_values(labels), _attributes(labels).get("names", ()), strict=False)
    return {code: name.strip() for code, name in pairs if name and code is not None}


def _series(vector: Any) -> pl.Series:
    cells, attributes = _values(vector), _attributes(vector)
    classes = attributes.get("class", ())
    if "factor" in classes:
        # A factor's codes are positions among its levels, and not the survey's codes.
        levels = pl.Series(attributes["levels"], dtype=pl.String)
        return levels.cast(pl.Enum(levels.drop_nulls().unique(maintain_order=True))).gather(cells - 1)
    if "Date" in classes:
        return cells.floor().cast(pl.Int32, strict=False).cast(pl.Date)
    if "POSIXct" in classes:
        moments = (cells * 1000.0).cast(pl.Int64, strict=False).cast(pl.Datetime("ms", "UTC"))
        return moments.dt.convert_time_zone((attributes.get("tzone") or [""])[0] or "UTC")
    if "integer64" in classes:
        whole = pl.Series(cells.to_numpy().view(np.int64))
        return whole.set(whole == np.iinfo(np.int64).min, None)
    if codes := attributes.get("na_values"):
        cells = cells.set(cells.is_in(pl.Series(codes).cast(cells.dtype).implode()).fill_null(False), None)
    if span := attributes.get("na_range"):
        cells = cells.set(cells.is_between(*span).fill_null(False), None)
    return cells
