"""A table whose rows are the background characteristics."""

from collections.abc import Iterable
from typing import Any

from fertreport.document.table import Column, Row, Table
from fertreport.report.view import View


def background_table(
    view: View, key: str, heads: Iterable[Column], rows: Iterable[Row], **more: Any
) -> Table:
    """`View.table`, with the stub and the title's end that go with `View.background_rows`."""
    return view.table(key, view.background_stub, heads, rows, place=view.background_place, **more)
