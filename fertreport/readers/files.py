"""Chooses the reader for a file's format."""

from collections.abc import Callable
from pathlib import Path

from fertreport.errors import InputError
from fertreport.readers.delimited import open_delimited
from fertreport.readers.source import Source
from fertreport.readers.stata import open_stata

OPENERS: dict[str, Callable[[Path], Source]] = {
    ".dta": open_stata,
    ".csv": open_delimited,
    ".tsv": open_delimited,
    ".txt": open_delimited,
}


def open_source(path: Path) -> Source:
    if not path.is_file():
        raise InputError(str(path), "there is no such file.", "Check the name and the folder.")
    if (opener := OPENERS.get(path.suffix.lower())) is None:
        raise InputError(path.name, "this kind of file cannot be read.", f"Use one of: {', '.join(OPENERS)}.")
    try:
        return opener(path)
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", "Check that the file can be opened.") from error
