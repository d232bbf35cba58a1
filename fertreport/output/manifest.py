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

from fertreport.study import CommonSettings
from fertreport.validation import Verdict
from fertreport.version import __version__

MANIFEST = "manifest.json"
FORMAT_VERSION = 1
PACKAGES = ("numpy", "scipy", "statsmodels", "polars", "polars-readstat", "matplotlib", "weasyprint")


@cache
def python_versions() -> dict[str, str]:
    return {"fertreport": __version__, "Python": platform.python_version()} | {
        n: version(n) for n in PACKAGES
    }


def describe_inputs(paths: Iterable[Path]) -> list[dict[str, Any]]:
    described = []
    for path in filter(Path.is_file, dict.fromkeys(paths)):
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        described.append({"file": path.name, "bytes": path.stat().st_size, "sha256": digest})
    return described


def write_manifest(
    folder: Path,
    settings: CommonSettings,
    inputs: list[dict[str, Any]],
    r_versions: Mapping[str, str],
    verdict: Verdict,
    extra: Mapping[str, Any],
) -> None:
    manifest = {
        "format_version": FORMAT_VERSION,
        "inputs": inputs,
        "seed": settings.seed,
        "settings": settings.model_dump(mode="json"),
        **extra,
        "validation": asdict(verdict),
        "versions": {"python": python_versions(), "r": dict(r_versions)},
        "files": sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()),
    }
    (folder / MANIFEST).write_text(
        json.dumps(manifest, indent=2, ensure_ascii=False) + "\n", encoding="utf-8"
    )
