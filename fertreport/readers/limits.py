"""Sizes well above real use, past which a file is refused at once."""

from fertreport.errors import InputError

MAX_ROWS = 10_000_000
# Lines of text can be counted before they are parsed. Titles and cells with line breaks add a few.
MAX_LINES = 11_000_000
MAX_GROUPS = 2_000
MAX_UNZIPPED_BYTES = 30 * 10**9
# Workbooks and R files cannot be read a column at a time, so all of one is held in memory.
MAX_IN_MEMORY_BYTES = 4 * 10**9


def check_rows(file: str, rows: int) -> None:
    if rows > MAX_ROWS:
        cure = "Check that this is one survey, and split the file if it is not."
        raise InputError(file, f"there are more rows than the limit of {MAX_ROWS:,}.", cure)


def check_lines(file: str, lines: int) -> None:
    if lines > MAX_LINES:
        check_rows(file, lines)


def check_unzipped(file: str, size: int, in_memory: bool = False) -> None:
    limit = MAX_IN_MEMORY_BYTES if in_memory else MAX_UNZIPPED_BYTES
    if size > limit:
        cure = (
            "Save the data as Stata or Parquet."
            if in_memory
            else "Unzip it yourself, and give the data file."
        )
        raise InputError(file, f"it unzips to more than the limit of {limit / 10**9:g} GB.", cure)
