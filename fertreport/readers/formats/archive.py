"""Zip files as DHS and MICS ship them, and single files compressed with gzip."""

import gzip
import re
import zipfile
from collections.abc import Collection
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from fertreport.errors import InputError
from fertreport.readers.formats.damage import readable
from fertreport.readers.limits import check_lines, check_unzipped

# The names that DHS and MICS give their files of women and of births.
WOMEN = re.compile(r"[a-z]{2}ir\w{4}|wm", re.I)
BIRTHS = re.compile(r"[a-z]{2}br\w{4}|bh", re.I)
TEXT = (".csv", ".tsv", ".tab", ".txt", ".dat")
_ALSO_DOCUMENTS = (".txt", ".dat")


def unpack(path: Path, folder: Path, suffixes: Collection[str], preferred: re.Pattern[str]) -> Path:
    """Write the archive's data file into `folder`. Its place inside the archive is ignored."""
    if path.suffix.lower() == ".gz":
        with readable(path, "gzip"), gzip.open(path) as packed:
            return _copy(path, packed, folder / path.stem)
    with readable(path, "zip"), zipfile.ZipFile(path) as archive:
        member = _choose(path, archive.namelist(), suffixes, preferred)
        check_unzipped(path.name, archive.getinfo(member).file_size)
        if archive.getinfo(member).flag_bits & 1:
            raise InputError(
                path.name, "the zip needs a password.", "Unzip it yourself, and give the data file."
            )
        with archive.open(member) as content:
            return _copy(path, content, folder / _inner(member).name)


def holds(path: Path, name: re.Pattern[str]) -> bool:
    with readable(path, "zip"), zipfile.ZipFile(path) as archive:
        return any(name.fullmatch(_inner(member).stem) for member in archive.namelist())


def _inner(member: str) -> PurePosixPath:
    return PurePosixPath(member.replace("\\", "/"))


def _choose(path: Path, members: list[str], suffixes: Collection[str], preferred: re.Pattern[str]) -> str:
    endings = {member: _inner(member).suffix.lower() for member in members if _inner(member).name[:1] != "."}
    found = [member for member, ending in endings.items() if ending in suffixes]
    found = [member for member in found if endings[member] not in _ALSO_DOCUMENTS] or found
    if {".dct", ".dcf"} & set(endings.values()) and all(endings[m] in _ALSO_DOCUMENTS for m in found):
        cure = "Download the Stata version, whose name ends in DT.zip."
        raise InputError(
            path.name, "this is DHS's flat or hierarchical text format, which cannot be read.", cure
        )
    found = [member for member in found if preferred.fullmatch(_inner(member).stem)] or found
    if not found:
        cure = f"It should hold one of: {', '.join(suffixes)}."
        raise InputError(path.name, "there is no data file in the zip.", cure)
    if len(found) > 1:
        cause = (
            f"the zip holds several data files ({', '.join(_inner(member).name for member in found[:8])})."
        )
        raise InputError(path.name, cause, "Unzip it, and give the women's file.")
    return found[0]


def _copy(path: Path, content: IO[bytes] | BufferedIOBase, target: Path) -> Path:
    size, breaks, is_text = 0, 0, target.suffix.lower() in TEXT
    with target.open("wb", buffering=0) as file:
        while unzipped := content.read(1 << 22):
            if is_text:
                # Every other line may be blank.
                check_lines(path.name, (breaks := breaks + unzipped.count(b"\n")) // 2)
            block = memoryview(unzipped)
            check_unzipped(path.name, size := size + len(block))
            try:
                while block:
                    block = block[file.write(block) :]
            except OSError as error:
                cause = f"it cannot be unzipped into {target.parent.parent}: {error.strerror}."
                raise InputError(
                    path.name, cause, "Make room there, or unzip it yourself elsewhere."
                ) from error
    return target
