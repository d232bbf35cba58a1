"""The tables of current fertility, with the figures between them."""

from collections.abc import Iterator

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import Part, cell, cells
from fertreport.report.chapters.rates import figures
from fertreport.report.chapters.rates.tfr_map import tfr_map
from fertreport.report.heads import columns, head, limit_columns
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.rates import (
    ADOLESCENT,
    ASFR,
    CBR,
    COMPLETED,
    PREGNANT,
    RATES,
    TFR,
    WANTED_TFR,
    WOMEN,
)


def blocks(view: View, details: RatesDetails) -> Iterator[Block]:
    yield Paragraph(view.text("intro"))
    if view.subject in view.results:
        yield _current(view, details)
        yield from figures.schedule(view, details)
    has_rows = view.compares or bool(view.characteristics)
    if has_rows or _beside_tfr(view, details):
        yield _summary(view, details)
    if has_rows:
        yield _by_age(view, details)
    if view.compares:
        yield from view.rankings(
            "ranking", lambda group: view.results.get(group, TFR), head(view, "children")
        )
        yield from tfr_map(view)
    if details.lacking:
        yield Paragraph(" ".join(map(view.wording.phrase, details.lacking)))
    if has_wanted(view):
        yield Heading(view.text("wanted.heading"))
        yield Paragraph(view.text("wanted.intro"))
        yield _wanted(view, details)
        yield from figures.wanted_and_actual(view)


def has_wanted(view: View) -> bool:
    return view.results.get(view.subject, WANTED_TFR) is not None


def summaries(view: View, details: RatesDetails) -> dict[str, tuple[Measure, str]]:
    """The measure and term of each summary of the rates, in the order of a DHS report."""
    found = {
        name: (RATES[name].rate, details.gfr_term if name == "gfr" else "") for name in details.summaries
    }
    found |= {"cbr": (CBR, "")} if view.results.get(view.subject, CBR) else {}
    return {name: found[name] for name in ("tfr", "gfr", "cbr", "grr", "nrr") if name in found}


def _late_notes(view: View, details: RatesDetails, rows: list[Row]) -> list[str]:
    """Why a total may stand in parentheses when its oldest part is withheld."""
    has_parentheses = any(
        isinstance(each, Number) and "(" in each.brackets for row in rows for each in row.cells
    )
    applies = has_parentheses and not details.last_year and details.ages.last >= 45
    return [view.text("notes.late_ages", limit=view.settings.limits.woman_years[0] / 5)] if applies else []


def _residences(view: View, details: RatesDetails) -> dict[Group, str]:
    """The urban and the rural women of the report's subject, with their names."""
    breakdowns = [each for each in (*view.characteristics, *view.groupings) if each.by == details.residence]
    groups = breakdowns[0].groups if breakdowns else ()
    named = {view.focus.crossed(group) if view.focus else group: view.name(group) for group in groups}
    return {group: name for group, name in named.items() if group in view.results}


def _current(view: View, details: RatesDetails) -> Table:
    subject, residences = view.subject, _residences(view, details)
    whole = [TOTAL] if view.focus and TOTAL in view.results else []
    parts: tuple[Part, ...] = ("estimate", "se", "lower", "upper") if details.has_errors else ("estimate",)
    heads = [Column(name, head(view, "residence")) for name in residences.values()]
    if residences or whole:
        heads += columns(view, "rate", *parts[1:], spanner=view.name(subject))
    else:
        heads += columns(view, "rate")
        heads += columns(view, "standard_error") + view.interval_columns() if details.has_errors else []
    heads += [Column(view.row_name(group)) for group in whole]

    def row(label: str, measure: Measure, term: str) -> Row:
        before, after = (
            [cell(view.results.get(group, measure, term)) for group in side] for side in (residences, whole)
        )
        own = cells(view.results.get(subject, measure, term), *parts)
        return Row(label, (*before, *own, *after), "total" if measure == TFR else "body")

    rows = [row(term, ASFR, term) for term in details.ages.terms]
    rows += [row(head(view, name), *each) for name, each in summaries(view, details).items()]
    notes = [
        view.text("units"),
        view.text("notes.limits") if details.has_errors and (residences or whole) else "",
    ]
    if "grr" in details.summaries and "nrr" not in details.summaries:
        notes.append(view.text("notes.no_life_table"))
    note, place = " ".join(filter(None, notes)), view.place_of(subject)
    return view.table(
        "current",
        head(view, "age"),
        heads,
        rows,
        unit="woman-years",
        notes=[note, *_late_notes(view, details, rows)],
        place=place,
    )


def _beside_tfr(view: View, details: RatesDetails) -> dict[str, tuple[Measure, str]]:
    offered = {"pregnant": (PREGNANT.value, ""), "completed": (COMPLETED.value, details.completed)}
    return {key: each for key, each in offered.items() if view.results.get(view.subject, *each)}


def _summary(view: View, details: RatesDetails) -> Table:
    get, beside = view.results.get, _beside_tfr(view, details)
    others = beside | {
        name: each for name, each in summaries(view, details).items() if name not in ("tfr", "cbr")
    }
    parts: tuple[Part, ...] = ("estimate", "lower", "upper") if details.has_errors else ("estimate",)
    heads = columns(view, "tfr")
    if details.has_errors:
        others["women"] = (WOMEN, "")
        heads += limit_columns(view, "limits")
    heads += columns(view, *others)

    def group_cells(group: Group) -> list[Cell]:
        return [*cells(get(group, TFR), *parts), *(cell(get(group, *each)) for each in others.values())]

    rows = view.background_rows(group_cells)
    notes = [view.text("summary.units", beside=list(beside), women=view.settings.limits.women)]
    notes += _late_notes(view, details, rows)
    return background_table(view, "summary", heads, rows, unit="woman-years", notes=notes)


def _by_age(view: View, details: RatesDetails) -> Table:
    terms = details.ages.terms
    rows = view.background_rows(lambda group: [cell(view.results.get(group, ASFR, term)) for term in terms])
    heads = [Column(term, head(view, "age")) for term in terms]
    notes = [view.text("by_group.adolescent")] if ADOLESCENT in terms else []
    return background_table(view, "by_group", heads, rows, unit="woman-years", notes=notes)


def _wanted(view: View, details: RatesDetails) -> Table:
    get = view.results.get
    rows = view.background_rows(
        lambda group: [*cells(get(group, WANTED_TFR), "estimate", "lower", "upper"), cell(get(group, TFR))]
    )
    heads = columns(view, "wanted") + limit_columns(view, "limits") + columns(view, "tfr")
    return background_table(
        view, "wanted", heads, rows, unit="woman-years", notes=_late_notes(view, details, rows)
    )
