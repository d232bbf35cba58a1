"""Stata files, with their variable and value labels."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from fertreport.errors import InputError
from fertreport.readers.source import Source


def open_stata(path: Path) -> Source:
    from polars_readstat import ScanReadstat, scan_readstat

    with _readable(path):
        variables = ScanReadstat(str(path)).metadata["variables"]

    def load(names: list[str]) -> pl.DataFrame:
        with _readable(path):
            return scan_readstat(str(path), preserve_order=True).select(names).collect()

    return Source(
        path,
        tuple(variable["name"] for variable in variables),
        load,
        labels={variable["name"]: variable["label"] or "" for variable in variables},
        value_labels={
            variable["name"]: {float(code): label.strip() for code, label in variable["value_labels"].items()}
            for variable in variables
            if variable.get("value_labels")
        },
    )


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (Exception, pl.exceptions.PanicException) as error:
        cause = f"the file is cut short, damaged or not in Stata's format ({error})."
        raise InputError(path.name, cause, "Download or save it again.") from error
