"""Where the wording of each language is kept, and how its files are read."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from fertreport.document.language import ENGLISH, language_named
from fertreport.document.templates import TEMPLATES
from fertreport.errors import InputError
from fertreport.settings.report import ReportSettings

OUR_WORDING = TEMPLATES / "wording"


def wording_folders(look: ReportSettings) -> list[Path]:
    """In the order searched: the report's language and then English, each the office's before ours."""
    language = language_named(look.language)
    roots = [look.templates / "wording", OUR_WORDING] if look.templates else [OUR_WORDING]
    translations = [folder for root in roots if root.is_dir() for folder in sorted(root.iterdir())]
    translations = [folder for folder in translations if folder.is_dir() and any(folder.glob("*.toml"))]
    chosen = [
        folder
        for tag in dict.fromkeys((language.tag, language.base))
        for folder in translations
        if language_named(folder.name).tag == tag
    ]
    if not chosen and language.base != ENGLISH:
        known = ", ".join(sorted({ENGLISH, *(folder.name for folder in translations)}))
        cure = (
            f"The languages are: {known}. To add one, put its wording in the folder wording/{language.tag} "
            "under report.templates."
        )
        raise InputError("report.language", f'there is no wording for "{look.language}".', cure)
    return chosen + roots


def entries_in(path: Path) -> Mapping[str, Any]:
    """The texts of a file by their whole keys, such as "rates.current.title". Empty if there is no file."""
    if not path.is_file():
        return {}
    status = path.stat()
    return _read(path, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=256)
def _read(path: Path, _version: tuple[int, int]) -> dict[str, Any]:
    return dict(_flattened(path.stem, tomllib.loads(path.read_text(encoding="utf-8-sig"))))


def _flattened(prefix: str, table: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """A table of keys is listed too, so that one can ask whether it is there."""
    yield prefix, table
    for name, entry in table.items():
        if isinstance(entry, dict):
            yield from _flattened(f"{prefix}.{name}", entry)
        else:
            yield f"{prefix}.{name}", entry
