"""Century-month codes (CMC): 12·(year − 1900) + month."""

from typing import Any

MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def century_month(year: Any, month: Any) -> Any:
    """Of numbers, or of arrays of them."""
    return 12 * (year - 1900) + month


def month_name(cmc: int) -> str:
    years, month = divmod(int(cmc) - 1, 12)
    return f"{MONTH_NAMES[month]} {1900 + years}"


def month_span(first: int, last: int) -> str:
    return month_name(first) if first == last else f"{month_name(first)} to {month_name(last)}"


def year_span(first: int, last: int) -> str:
    start, end = (1900 + (int(cmc) - 1) // 12 for cmc in (first, last))
    return str(start) if start == end else f"{start}–{end}"
