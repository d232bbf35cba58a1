"""`manifest.json`: what a run read, how it was set, and what it wrote."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fertreport.report.english import ENGLISH
from fertreport.results.check_record import CHECKS
from fertreport.results.csv_files import RESULTS, VALIDATION
from fertreport.results.store import AGGREGATES
from fertreport.results.verdicts import Verdict
from fertreport.settings.study import CommonSettings
from fertreport.version import __version__

MANIFEST = "manifest.json"
FORMAT_VERSION = 2
# R's verdict holds only while these are as they were when it was given.
CHECKED_FILES = (RESULTS, VALIDATION, AGGREGATES, CHECKS)
PACKAGES = ("numpy", "scipy", "statsmodels", "polars", "polars-readstat", "matplotlib", "weasyprint")


@cache
def python_versions() -> dict[str, str]:
    return {"fertreport": __version__, "Python": platform.python_version()} | {
        n: version(n) for n in PACKAGES
    }


def describe_inputs(paths: Iterable[Path]) -> list[dict[str, Any]]:
    files = filter(Path.is_file, dict.fromkeys(paths))
    return [{"file": path.name, "bytes": path.stat().st_size, "sha256": sha256_of(path)} for path in files]


def describe_run(
    settings: CommonSettings, inputs: list[dict[str, Any]], r_versions: Mapping[str, str], verdict: Verdict
) -> dict[str, Any]:
    return {
        "inputs": inputs,
        "seed": settings.seed,
        "settings": settings.model_dump(mode="json"),
        "validation": asdict(verdict) | {"reason": ENGLISH.phrase(verdict.reason)},
        "versions": {"python": python_versions(), "r": dict(r_versions)},
    }


def write_manifest(folder: Path, content: Mapping[str, Any]) -> None:
    """Lists the folder's files with their hashes, by which a later run knows what is its own to replace."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    files = {path.relative_to(folder).as_posix(): sha256_of(path) for path in paths}
    manifest = {"format_version": FORMAT_VERSION, "program": "fertreport", **content, "files": files}
    (folder / MANIFEST).write_text(
        json.dumps(manifest, indent=2, ensure_ascii=False) + "\n", encoding="utf-8"
    )


def listed_files(folder: Path) -> dict[Path, str]:
    """The files that fertreport wrote in a folder, with their hashes. Its manifest is one, with no hash."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        files = {Path(name): digest for name, digest in manifest["files"].items()}
        ours = manifest["program"] == "fertreport"
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    inside = {name: digest for name, digest in files.items() if not name.anchor and ".." not in name.parts}
    return inside | {Path(MANIFEST): ""} if ours else {}


def hashes(folder: Path, names: Iterable[str]) -> dict[str, str]:
    return {name: sha256_of(folder / name) for name in names}


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
