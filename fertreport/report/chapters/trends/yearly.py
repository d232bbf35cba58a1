"""The tables and the figure of the TFR by calendar year."""

from collections.abc import Iterator, Sequence
from math import ceil, floor, isnan, nan

from fertreport.document.figure import Axis, Figure, Line, Mark, Panel, Points
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Column, Row, Table
from fertreport.report.cells import cell, cells
from fertreport.report.heads import columns, head
from fertreport.report.marks import is_small
from fertreport.report.view import View
from fertreport.results.details.trends import TrendsDetails
from fertreport.results.groups import Group
from fertreport.results.measures.trends import CURRENT_TFR, PERIOD_TFR, TFR, YEARLY_TFR, period_name
from fertreport.results.rows import INCOMPLETE, TOO_FEW, Estimate

MOST_COLUMNS = 8
MOST_TICKS = 8
DECIMALS = 1


def blocks(view: View, details: TrendsDetails) -> Iterator[Block]:
    if not details.years:
        return
    view = view.with_values(
        first=details.ages.first, last=details.ages.last, part_year=details.part_year or ""
    )
    if details.comparisons:
        yield Heading(view.text("yearly.heading"))
    yield Paragraph(view.text("yearly.intro"))
    yield from figures(view, details)
    yield _table(view, details)
    if view.compares:
        size = ceil(len(details.years) / ceil(len(details.years) / MOST_COLUMNS))
        for at in range(0, len(details.years), size):
            yield _by_group(view, details.years[at : at + size])


def _year(view: View, group: Group, year: int) -> Estimate | None:
    return view.results.get(group, YEARLY_TFR, scenario=str(year))


def _period(view: View, period: tuple[int, int]) -> Estimate | None:
    return view.results.get(view.subject, PERIOD_TFR, scenario=period_name(*period))


def _table(view: View, details: TrendsDetails) -> Table:
    def row(label: str, estimate: Estimate | None) -> Row:
        return Row(label, tuple(cells(estimate, "estimate", "se", "lower", "upper", "n")))

    rows = [row(str(year), _year(view, view.subject, year)) for year in details.years]
    if details.periods:
        means = [row(period_name(*each), _period(view, each)) for each in details.periods]
        rows = [
            Row(head(view, "yearly"), kind="heading"),
            *rows,
            Row(head(view, "periods"), kind="heading"),
            *means,
        ]
    heads = [*columns(view, "tfr", "se"), *view.interval_columns(), *columns(view, "woman_years")]
    place = view.place_of(view.subject)
    return view.table("yearly", head(view, "year"), heads, rows, unit="woman-years", place=place)


def _by_group(view: View, years: Sequence[int]) -> Table:
    rows = view.group_rows(
        lambda group: [cell(_year(view, group, year), decimals=DECIMALS) for year in years]
    )
    heads = [Column(str(year)) for year in years]
    return view.table(
        "yearly_groups", view.stub, heads, rows, unit="woman-years", from_year=years[0], to_year=years[-1]
    )


def figures(view: View, details: TrendsDetails) -> Iterator[Figure]:
    """A year's tick and its estimate stand at its middle."""
    rows = [_year(view, view.subject, year) for year in details.years]
    shown = [row for row in rows if row and _is_shown(row)]
    if len(shown) < 2:
        return
    tfr, lower, upper = ([_value(row, part) for row in rows] for part in ("estimate", "lower", "upper"))
    marks: list[Mark] = [Line(details.years, tfr, head(view, "yearly"), 0, True, lower, upper)]
    # NaN breaks the line between two periods.
    x = [each for first, last in details.periods for each in (first - 0.4, last + 0.4, nan)]
    y = [each for period in details.periods for each in (*[_value(_period(view, period))] * 2, nan)]
    if not all(map(isnan, y)):
        marks.append(Line(x, y, head(view, "periods"), 1))
    if own := _own_estimates(view, details):
        marks.append(Points([at - 0.5 for at in own], list(own.values()), head(view, "surveys"), 2))
    first, last = (
        floor(min([details.years[0], *own])),
        ceil(max([details.years[-1], *(at - 1 for at in own)])),
    )
    step = ceil((last - first + 1) / MOST_TICKS)
    ticks = tuple((float(year), str(year)) for year in reversed(range(last, first - 1, -step)))
    yield view.figure(
        "figure",
        [Panel(tuple(marks))],
        Axis(head(view, "year"), ticks),
        Axis(head(view, "children"), from_zero=True),
        height=2.6,
        place=view.place_of(view.subject),
        surveys=bool(own),
        incomplete=any(INCOMPLETE in row.flags for row in shown),
        small=any(is_small(row.flags) for row in shown),
    )


def _own_estimates(view: View, details: TrendsDetails) -> dict[float, float]:
    """Each survey's TFR, by the middle of its period. One at other ages than the line's would mislead."""
    own = {}
    if (middle := details.current_middle) is not None:
        own[middle] = _value(view.results.get(view.subject, CURRENT_TFR))
    for each in details.comparisons:
        if each.same_ages and each.period.middle is not None:
            own[each.period.middle] = _value(
                view.results.get(view.subject, TFR.earlier, scenario=each.scenario)
            )
    return {middle: value for middle, value in own.items() if not isnan(value)}


def _is_shown(row: Estimate) -> bool:
    return not isnan(row.estimate) and TOO_FEW not in row.flags


def _value(row: Estimate | None, part: str = "estimate") -> float:
    return getattr(row, part) if row and _is_shown(row) else nan
