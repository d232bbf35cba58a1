"""Finds the slips in an office's own wording, which would otherwise be passed over in silence."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path

from fertreport.document.language import ENGLISH, language_named
from fertreport.document.templates import blaming
from fertreport.document.wording_files import OUR_WORDING, entries_in, wording_folders
from fertreport.settings.report import ReportSettings

MOST_KEYS_NAMED = 10


def wording_warnings(look: ReportSettings) -> list[str]:
    """A sentence for each file or key that no report reads. An unknown language is an `InputError`."""
    folders = wording_folders(look)
    if look.templates is None:
        return []
    root = look.templates / "wording"
    own = [folder for folder in folders if folder.is_dir() and root in (folder, folder.parent)]
    warnings = [warning for folder in own for warning in _slips(folder, look)]
    our_files = _names(OUR_WORDING)
    warnings += [
        f"{_place(path, look)} is not read. Move it into {_place(root, look)}."
        for path in sorted(look.templates.glob("*.toml"))
        if path.name in our_files
    ]
    language = language_named(look.language)
    if language.base != ENGLISH and own == [root] and _names(root):
        warnings.append(
            f"The files in {_place(root, look)} change English reports only. "
            f"Put the wording for this report in {_place(root / language.tag, look)}."
        )
    return warnings


def _slips(folder: Path, look: ReportSettings) -> Iterator[str]:
    our_files = _names(OUR_WORDING)
    for path in sorted(folder.iterdir()):
        if path.name in our_files:
            yield from _unknown_keys(path, look)
        elif ".toml" in path.name.lower() and not path.name.startswith(".") and not path.name.endswith("~"):
            nearest = _nearest(path.name.lower(), our_files)
            yield f"{_place(path, look)} is not read: no wording has that name. The nearest is {nearest}."


def _unknown_keys(path: Path, look: ReportSettings) -> Iterator[str]:
    with blaming(look, f"wording {path.name}"):
        unknown = [key for key in _text_keys(path) if key not in entries_in(OUR_WORDING / path.name)]
    for key in unknown[:MOST_KEYS_NAMED]:
        name = key.partition(".")[2]
        nearest = _nearest(name, (each.partition(".")[2] for each in _text_keys(OUR_WORDING / path.name)))
        yield f'{_place(path, look)}: no report uses the key "{name}". The nearest is "{nearest}".'
    if len(unknown) > MOST_KEYS_NAMED:
        yield f"{_place(path, look)}: no report uses {len(unknown) - MOST_KEYS_NAMED} more of its keys."


def _text_keys(path: Path) -> list[str]:
    return [key for key, entry in entries_in(path).items() if not isinstance(entry, dict)]


def _names(folder: Path) -> list[str]:
    return sorted(path.name for path in folder.glob("*.toml"))


def _nearest(name: str, known: Iterable[str]) -> str:
    return get_close_matches(name, list(known), n=1, cutoff=0)[0]


def _place(path: Path, look: ReportSettings) -> str:
    assert look.templates
    return path.relative_to(look.templates.parent).as_posix()
