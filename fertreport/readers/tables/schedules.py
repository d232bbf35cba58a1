"""Schedules: rates or births by age and birth order, with the orders in rows or in columns."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from fertreport.data.reading import Holds, Reading
from fertreport.data.schedules import NO_YEAR, Schedule, Schedules
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Vector, divide
from fertreport.readers.files import open_companion
from fertreport.readers.formats.header import TABLE_COLUMNS
from fertreport.readers.source import Source
from fertreport.readers.tables import collection, hfd, plausibility, tidying, units
from fertreport.readers.tables.ages import Ages
from fertreport.readers.tables.populations import grouped, identifying_columns, refuse_strays
from fertreport.readers.tables.roles import Heads
from fertreport.readers.tables.schedule_cells import Cells, assemble, parse_orders
from fertreport.readers.tables.table import Facts, Table, count_fact
from fertreport.readers.vocabulary import plain_words
from fertreport.results.notes import Note
from fertreport.settings.study import Study

BIRTH_WORDS = re.compile(r"\b(?:births|naissances|nacimientos|nacidos)\b")


def recognises(source: Source) -> bool:
    heads = Heads(source)
    in_rows = "order" in heads and ("rate" in heads or "births" in heads)
    return hfd.is_hfd(source) or ("age" in heads and (in_rows or _has_order_columns(heads)))


def _has_order_columns(heads: Heads) -> bool:
    """A survey may have columns birth1, birth2, … too, but they hold dates, and none for the childless."""
    if not heads.orders or len(heads.source.names) > TABLE_COLUMNS:
        return False
    name = next(iter(heads.orders))
    first = heads.source.read([name])[name]
    dates = first.text.str.contains(r"\d[-/]\d").any()
    return not dates and (first.filled.mean() > 0.75 or len(first) < 20)


def read(source: Source, study: Study, heads: Heads) -> Schedules:
    table = Table(source, study, _reading(source, heads))
    _tidy(table)
    identifying = identifying_columns(table, table.others)
    _drop_blank_schedules(table, identifying)
    refuse_strays(table, identifying)
    population, year = table.codes(identifying), _years(table)
    keys, first_rows, unit = np.unique(
        np.column_stack([population, year]), axis=0, return_index=True, return_inverse=True
    )
    cells = _cells(table, unit.ravel())
    if table.reading.holds == "rates" and table.reading.across and not hfd.is_hfd(source):
        _tell_births_from_rates(table, cells)
    exposure, exposure_file = _exposure(table, identifying)
    if table.reading.holds == "births":
        assert exposure is not None
        years = exposure[cells.row]
        cells.reject(cells.value > years, "{cell} births exceed the woman-years.", "Check the exposures.")
        cells = replace(cells, value=divide(cells.value, years, 0))
    elif table.reading.holds == "rates":
        cells = _per_woman(table, cells)
    table.choose(populations=tuple(identifying))
    table.group_by(identifying)
    if study.by is None and identifying:
        table.note("several_populations", columns=identifying)
    schedules = assemble(cells, exposure, table.reading.holds == "cumulative")
    if "age_definition" in table:
        reached = table["age_definition"].matches([collection.REACHED_IN_YEAR])[first_rows]
        shifts = np.where(reached, collection.HALF_YEAR_YOUNGER, 0).tolist()
        schedules = [replace(each, age_shift=shift) for each, shift in zip(schedules, shifts, strict=True)]
    _screen(table, schedules)
    data = Schedules(
        about=table.about(_facts(table, population, year), [exposure_file] if exposure_file else []),
        groupings=(),
        reading=table.reading,
        population=population,
        year=year,
        schedules={(int(p), int(y)): each for (p, y), each in zip(keys, schedules, strict=True)},
    )
    return grouped(table, data)


def _reading(source: Source, heads: Heads) -> Reading:
    roles = heads.roles("age", "year", "exposure")
    if "exposure" not in roles and "women" in heads:
        roles["exposure"] = heads.roles("women")["women"]
    if "order" in heads and ("rate" in heads or "births" in heads):
        measure = "rate" if "rate" in heads else "births"
        holds: Holds = "rates" if "rate" in heads else "births"
        return Reading("schedules", roles | heads.roles("order", measure), holds=holds)
    if collection.is_collection(source):
        roles |= {"year": source.find("Year1"), "age_definition": source.find("AgeDef")}
    elif hfd.is_hfd(source):
        kind, orders = hfd.order_columns(source)
        return Reading("schedules", roles, "orders in columns", orders, holds=kind)
    return Reading("schedules", roles, "orders in columns", heads.orders)


def _measured(table: Table) -> list[str]:
    return list(table.reading.across) or [table["rate" if "rate" in table else "births"].name]


def _tidy(table: Table) -> None:
    tidying.trim(table, "age", _measured(table))
    repeating = [table[role].name for role in ("year", "order") if role in table]
    if not collection.is_collection(table.source):
        tidying.fill_down(table, [*table.others, *repeating], "age")
    tidying.drop_age_totals(table, "all_ages")
    if "order" in table:
        table.set_aside(tidying.labelled(table["order"], tidying.TOTAL), "all_orders", [table["order"].name])
    table.keep_chosen()
    if collection.is_collection(table.source):
        collection.choose_series(table, _measured(table))
        table.choose(across=collection.complete_orders(table))
        blank = ~np.any([table.columns[name].filled for name in _measured(table)], axis=0)
        table.set_aside(blank, "no_rate")
    tidying.dashes_as_zero(table, _measured(table))
    if "exposure" in table and units.count_scale(table, "exposure") == 1:
        births = _measured(table) if table.reading.holds == "births" else []
        units.settle_thousands(table, [table["exposure"].name, *births])


def _drop_blank_schedules(table: Table, identifying: list[str]) -> None:
    """The database fills a year that has no births by order with dots."""
    filled = np.any([~np.isnan(table.columns[name].numbers()) for name in _measured(table)], axis=0)
    unit = table.codes([*identifying, *([table["year"].name] if "year" in table else [])])
    table.set_aside(np.bincount(unit, filled)[unit] == 0, "blank_schedules")


def _years(table: Table) -> Integers:
    if "year" not in table:
        return np.full(len(table), NO_YEAR)
    years = table["year"].numbers("a year")
    bad = ~((years >= 1) & (years <= 9999)) | (years != np.floor(years))
    table["year"].reject(bad, "{cell} is not a year.", "Give one calendar year, such as 2015.")
    return years.astype(int)


def _cells(table: Table, unit: Integers) -> Cells:
    names = _measured(table)
    source, row = np.divmod(np.arange(len(names) * len(unit)), len(unit))
    if table.reading.across:
        order = parse_orders(list(table.reading.across.values()))[source]
    else:
        found = table["order"].categories()
        order = parse_orders([*found.names, ""])[found.codes]
        table["order"].reject(order == 0, "{cell} is not a birth order.", "Write orders as 1, 2, … and 5+.")
    value = np.concatenate([table.numbers(name) for name in names])
    cells = Cells(_ages(table), [table.columns[name] for name in names], source, row, unit[row], order, value)
    cells.reject(np.isnan(value), "the value is missing.", "Fill it in, with 0 if there were no births.")
    cells.reject(value < 0, "{cell} is negative.", "Rates and births run from 0 up. Fix the cell.")
    cells.reject(np.full(len(value), not value.any()), "the table has no births.", "Fill in the values.")
    cells.ages.reject_childhood(np.bincount(row, value) > 0)
    return cells


def _ages(table: Table) -> Ages:
    written = table.ages()
    if written.is_open.any() and written.widths.max() > 1:
        table.note("open_ages")
    return written.with_usual_ends()


def _tell_births_from_rates(table: Table, cells: Cells) -> None:
    """Under heads such as 1, 2 and 3, whole numbers may be births as well as rates per 1,000."""
    words = " ".join(
        [plain_words(table.source.preamble), *(units.described(table, n) for n in _measured(table))]
    )
    said = (
        units.RATE_WORDS.search(words)
        or units.title_base(table)
        or units.stated_base(table, _measured(table))
    )
    if said or (cells.value != np.floor(cells.value)).any():
        return
    if "exposure" in table or table.study.birth_order.exposures:
        table.choose(holds="births")
    elif BIRTH_WORDS.search(words) or cells.value.max() > 1000:
        raise _no_exposure(table)
    else:
        table.caution("whole_numbers")


def _no_exposure(table: Table) -> InputError:
    return InputError(
        table.source.path.name,
        "these are numbers of births, which give no rates without the women’s exposure.",
        'Add a column "exposure" with the women of each age, or name a file of them in '
        'birth_order.exposures. If they are rates, say "per 1,000" in a title.',
    )


def _exposure(table: Table, identifying: list[str]) -> tuple[Vector | None, Path | None]:
    study, source = table.study, table.source
    path = study.birth_order.exposures
    if path is None and "exposure" in table:
        scale = units.count_scale(table, "exposure")
        table.choose(units={"exposure": scale})
        values = scale * table.numbers(table["exposure"].name)
        table["exposure"].reject(~(values >= 0), "{cell} is not an exposure.", "Give woman-years from 0 up.")
        return values, None
    if path is None and table.reading.holds != "births":
        return None, None
    if path is None and not hfd.is_hfd(source):
        raise _no_exposure(table)
    path = path or hfd.exposures_beside(source.path)
    codes = [name for name in table.columns if name.lower() in ("code", "year")]
    keys = list(dict.fromkeys([*identifying, *codes]))
    table.choose(exposures=str(path), exposure_keys=tuple(keys))
    return hfd.read_exposures(open_companion(path, study.survey), table["age"], table.columns, keys), path


def _per_woman(table: Table, cells: Cells) -> Cells:
    first, last = cells.ages.first[cells.row], cells.ages.last[cells.row]
    rates = plausibility.Rates(cells.unit, first, last, cells.value, cells.reject)
    base = plausibility.read_base(
        table, rates, units.stated_base(table, _measured(table)), units.title_base(table)
    )
    return replace(cells, value=cells.value / base)


def _screen(table: Table, schedules: list[Schedule]) -> None:
    """One caution is enough, however many years show the same."""
    for schedule in schedules:
        edges = np.array(schedule.ages.edges)
        totals = (schedule.rates @ schedule.ages.widths)[: schedule.closed_orders]
        if totals.max() > plausibility.HIGHEST_ORDER_TOTAL and (totals.argmax() + 1 < len(schedule.rates)):
            table.caution("high_order", order=totals.argmax() + 1, total=totals.max())
            return
        all_orders = schedule.rates.sum(0)
        if plausibility.screen_schedule(
            table, edges[:-1], edges[1:] - 1, all_orders, whole=schedule.open_ended
        ):
            return


def _facts(table: Table, population: Integers, year: Integers) -> Facts:
    preamble = table.source.preamble
    years = sorted({int(year.min()), int(year.max())} - {NO_YEAR})
    return [
        *([("title", preamble.splitlines()[0].strip())] if preamble else []),
        ("layout", Note(f"tables.layouts.{table.reading.holds}")),
        ("populations", count_fact(population.max() + 1)),
        *([("years", Note("tables.facts.year_span", first=years[0], last=years[-1]))] if years else []),
    ]
