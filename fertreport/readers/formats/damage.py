"""What a library's failure to parse a file means to the user."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from fertreport.errors import InputError


def damaged(path: Path, kind: str, detail: str) -> InputError:
    cause = f"the file is cut short, damaged or not in {kind} format ({detail})."
    return InputError(path.name, cause, "Download or save it again.")


@contextmanager
def readable(path: Path, kind: str) -> Iterator[None]:
    """Parsers fail in any way at all on damaged bytes, so every failure inside is put down to the file."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # Each Rust library has a panic class of its own, and none of them is an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != pl.exceptions.PanicException.__name__:
            raise
        detail = str(error).strip().partition("\n")[0][:120] or type(error).__name__
        raise damaged(path, kind, detail) from error
