"""Conditions for a cure, ready to be copied."""

from collections.abc import Sequence

from fertreport.readers.column import plain


def equality(column: str, values: Sequence[float | str]) -> str:
    name = column if column.isidentifier() else f"`{column}`"
    written = [
        "'{}'".format(each.replace("'", "''")) if isinstance(each, str) else plain(each) for each in values
    ]
    return f"{name} = {written[0]}" if len(written) == 1 else f"{name} in ({', '.join(written)})"
