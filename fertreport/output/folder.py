"""Writes into a staging folder and moves files into place only when all are done."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from fertreport.errors import InputError
from fertreport.output.manifest import MANIFEST


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """Yields an empty folder, whose files replace the last run's in `out` if no error is raised."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".fertreport-", dir=out) as name:
            yield Path(name)
            _move_in(Path(name), out)
    except OSError as error:
        cure = "Choose a folder with room that you can write to."
        raise InputError(str(out), f"the output cannot be written: {error.strerror}.", cure) from error


def _move_in(staging: Path, out: Path) -> None:
    earlier = _written_earlier(out)
    fresh = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
    for name in fresh:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (staging / name).replace(out / name)
    for name in earlier.difference(fresh):
        (out / name).unlink(missing_ok=True)
        with suppress(OSError):
            (out / name).parent.rmdir()


def _written_earlier(out: Path) -> set[Path]:
    try:
        names = json.loads((out / MANIFEST).read_text(encoding="utf-8"))["files"]
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return {Path(name) for name in names if (out / name).resolve().is_relative_to(out.resolve())}
