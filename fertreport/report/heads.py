"""Column heads and row labels, from the table `[heads]` of a chapter's wording."""

from fertreport.document.table import Column
from fertreport.report.view import View


def head(view: View, key: str) -> str:
    return view.text(f"heads.{key}")


def columns(view: View, *keys: str, spanner: str = "") -> list[Column]:
    return [Column(head(view, key), spanner) for key in keys]


def limit_columns(view: View, spanner: str) -> list[Column]:
    return columns(view, "lower", "upper", spanner=head(view, spanner))
