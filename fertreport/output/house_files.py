"""Copies of an office's logo, map and templates, so that the folder alone can rebuild its reports."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from fertreport.document.templates import TEMPLATES
from fertreport.settings.report import ReportSettings

HOUSE = "house-style"
SETTINGS = ("logo", "map", "templates")
TEMPLATE_KINDS = {".css", ".html", ".tex", ".toml", ".typ"}


def copy_house_files(look: ReportSettings, folder: Path) -> None:
    for name, source in _files(look):
        (folder / HOUSE / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / HOUSE / name)


def house_paths(look: ReportSettings, folder: Path) -> dict[str, Path]:
    """The office's own files where they still are, so that its changes show, and otherwise the copies."""
    paths: dict[str, Path] = {name: path for name in SETTINGS if (path := getattr(look, name))}
    return {
        name: path if path.exists() else folder / HOUSE / _copy_name(name, path)
        for name, path in paths.items()
    }


def _copy_name(setting: str, path: Path) -> Path:
    return Path(setting if setting == "templates" else setting + path.suffix)


def _files(look: ReportSettings) -> Iterator[tuple[Path, Path]]:
    for setting, path in (("logo", look.logo), ("map", look.map)):
        if path and path.is_file():
            yield _copy_name(setting, path), path
    if own := look.templates:
        # Only what can be a template: the folder may hold the survey too.
        inside = (path for ours in TEMPLATES.iterdir() for path in (own / ours.name).rglob("*"))
        for path in (*own.glob("*.css"), *inside):
            if path.suffix in TEMPLATE_KINDS and path.is_file():
                yield "templates" / path.relative_to(own), path
