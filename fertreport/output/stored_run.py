"""An output folder, read back."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fertreport.errors import InputError
from fertreport.output.manifest import CHECKED_FILES, FORMAT_VERSION, MANIFEST, hashes
from fertreport.report.chapters import load_chapter
from fertreport.results.check_record import CheckRecord, load_record
from fertreport.results.notes import Note
from fertreport.results.store import RUN_AGAIN, load
from fertreport.results.study_results import StudyResults


@dataclass(frozen=True)
class StoredRun:
    """`edited` are the files that have changed since R gave its verdict."""

    manifest: dict[str, Any]
    results: StudyResults
    record: CheckRecord
    versions: dict[str, str]
    edited: tuple[str, ...]


def read_stored_run(folder: Path) -> StoredRun:
    manifest = _read_manifest(folder)
    results = load(folder, _details_type)
    record = load_record(folder)
    try:
        now = hashes(folder, CHECKED_FILES)
        edited = tuple(name for name in now if now[name] != manifest["checked"][name])
        versions = manifest["versions"]["python"] | manifest["versions"]["r"]
    except OSError as error:
        raise InputError(str(error.filename), f"{error.strerror}.", RUN_AGAIN) from error
    except (KeyError, TypeError) as error:
        raise InputError(str(folder / MANIFEST), "this is not as fertreport wrote it.", RUN_AGAIN) from error
    if edited:
        record = record.withdrawn(Note("report.verdict.edited", files=edited))
    return StoredRun(manifest, results, record, versions, edited)


def _details_type(analysis: str) -> type:
    try:
        return load_chapter(analysis).details_type
    except ImportError as error:
        raise ValueError(analysis) from error


def _read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        ours, version = manifest["program"] == "fertreport", int(manifest["format_version"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        ours, version = False, 0
    if not ours:
        cause = f"this is not an output folder: it has no {MANIFEST} that fertreport wrote."
        cure = "Give the folder that `fertreport run` wrote."
        raise InputError(str(folder), cause if folder.exists() else "there is no such folder.", cure)
    if version < FORMAT_VERSION:
        cause = f"this folder is in format version {version}, which does not keep all that a report needs."
        raise InputError(str(folder), cause, "The study must be run again, once, with `fertreport run`.")
    if version > FORMAT_VERSION:
        cause = f"this folder is in format version {version}, from a newer fertreport."
        raise InputError(str(folder), cause, "Upgrade fertreport.")
    if "analyses" not in manifest:
        cause = "this folder holds a simulation or a replication, and not a study."
        raise InputError(str(folder), cause, "Run that command again with the new settings.")
    return manifest
