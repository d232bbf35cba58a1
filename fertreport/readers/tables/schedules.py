"""Schedules: `age`, `order`, `rate` and perhaps `year` and `exposure`, or a Human Fertility Database file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fertreport.data.schedules import NO_YEAR, Schedules
from fertreport.estimators.arrays import Integers, Mask, Vector, divide
from fertreport.readers.column import Column
from fertreport.readers.files import open_companion
from fertreport.readers.groupings import grouping_columns, read_groupings
from fertreport.readers.source import Source
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.tables import hfd, tidying
from fertreport.readers.tables.schedule_cells import Cells, assemble, parse_orders
from fertreport.results.about import About
from fertreport.settings.study import Study

KNOWN = ("age", "order", "year", "rate", "births", "exposure")
# These name populations even where each has a year of its own, so that no age is repeated.
PLACES = ("code", "country", "population", "region", "state", "province", "district", "area", "group")
# No population has so many children per woman, and none has so few per 1,000 women.
MOST_PER_WOMAN, LEAST_PER_THOUSAND = 15, 300


def recognises(source: Source) -> bool:
    return _is_long(source) or hfd.is_hfd(source)


def _is_long(source: Source) -> bool:
    measured = "rate" in source or ("births" in source and "exposure" in source)
    return "age" in source and "order" in source and measured


def read(source: Source, study: Study) -> Schedules:
    if _is_long(source):
        kind, orders = (hfd.RATES, {"rate": ""}) if "rate" in source else (hfd.BIRTHS, {"births": ""})
    else:
        kind, orders = hfd.order_columns(source)
    others = tidying.unused(source, [*KNOWN, *orders])
    named = grouping_columns(study.by or (), study)
    columns = source.read([*(name for name in KNOWN if name in source), *orders, *others, *named])
    remarks = Remarks()
    repeating = [*others, *named, *(name for name in ("year", "order") if name in columns)]
    columns = tidying.filled_down(columns, repeating, columns["age"], remarks)
    columns = tidying.without(
        columns, columns["age"].matches(tidying.TOTALS), "rows for all ages together", remarks
    )
    if "order" in columns:
        totals = columns["order"].matches(tidying.TOTALS)
        columns = tidying.without(columns, totals, "rows for all orders together", remarks)
    identifying = _identifying(columns, [source.find(name) for name in named], others)
    blank = _blank_schedules(columns, identifying, list(orders))
    columns = tidying.without(columns, blank, "rows of schedules that are wholly blank", remarks)
    by = identifying if study.by is None else study.by

    for name in identifying:
        _refuse_strays(columns[name])
    population, year = _combined(columns, identifying), _years(columns)
    units, unit = np.unique(np.column_stack([population, year]), axis=0, return_inverse=True)
    cells = _cells(columns, orders, unit.ravel())
    exposure, exposure_file = _exposure(source, study, columns, identifying, kind)
    if kind == hfd.BIRTHS:
        assert exposure is not None
        years = exposure[cells.row]
        cells.reject(cells.value > years, "{cell} births exceed the woman-years.", "Check the exposures.")
        cells = replace(cells, value=divide(cells.value, years, 0))
    elif kind == hfd.RATES:
        cells = _per_woman(cells, remarks)
    if study.by is None and by:
        remarks.notes.append(f"The table holds several populations, so it was grouped by {' and '.join(by)}.")
    schedules = assemble(cells, exposure, kind == hfd.CUMULATIVE)

    facts = {
        "Title": source.preamble.splitlines()[0].strip() if source.preamble else "",
        "Layout": {
            hfd.RATES: "Rates by age and birth order",
            hfd.CUMULATIVE: "Cumulative rates by age and birth order, differenced",
            hfd.BIRTHS: "Births by age and birth order, with exposures",
        }[kind],
        "Populations": f"{population.max() + 1:,}",
        "Years": " to ".join(map(str, sorted({year.min(), year.max()} - {NO_YEAR}))),
    }
    return Schedules(
        about=About(
            (source.path, exposure_file) if exposure_file else (source.path,),
            tuple((label, text) for label, text in facts.items() if text),
            tuple(remarks.notes),
            remarks.set_aside,
        ),
        groupings=read_groupings(columns, by, study, {"code": "Country"}),
        population=population,
        year=year,
        schedules={(int(p), int(y)): each for (p, y), each in zip(units, schedules, strict=True)},
    )


def _combined(columns: Mapping[str, Column], names: Sequence[str]) -> Integers:
    """A code for each combination of these columns' values."""
    codes = np.zeros(len(columns["age"]), np.int64)
    for name in filter(columns.__contains__, names):
        found = columns[name].kinds()
        codes = np.unique(codes * (len(found.names) + 1) + found.codes, return_inverse=True)[1]
    return codes


def _identifying(columns: Mapping[str, Column], named: list[str], others: list[str]) -> list[str]:
    """The columns that tell populations apart: those named, and as many others as repeated ages call for."""

    def count(*names: str) -> int:
        return int(_combined(columns, names).max()) + 1

    cell = ("year", "order", "age")
    chosen = [name for name in dict.fromkeys(named) if name in others]
    for name in others:
        splits = count(*chosen, name, *cell) > count(*chosen, *cell)
        # A row number, a total or a remark may differ too, but it does not hold whole runs of ages.
        if splits or (not chosen and name.lower() in PLACES and count(name) > 1):
            runs = _combined(columns, [*chosen, name, "year", "order"])
            whole = np.bincount(runs)[runs] >= max(count("age") // 4, 2)
            # Most rows decide, so that one misspelt name cannot make two populations pass for one.
            if whole.mean() > 0.9 and np.ptp(_combined(columns, [name])[whole]) > 0:
                chosen.append(name)
    return chosen


def _refuse_strays(column: Column) -> None:
    codes = column.kinds().codes + 1
    cure = "Check its spelling, or give that population's whole schedule."
    column.reject(np.bincount(codes)[codes] == 1, "{cell} stands in this row alone.", cure)


def _blank_schedules(columns: Mapping[str, Column], identifying: list[str], measured: list[str]) -> Mask:
    """The database fills a year that has no births by order with dots."""
    filled = np.any([~np.isnan(columns[name].numbers()) for name in measured], axis=0)
    unit = _combined(columns, [*identifying, "year"])
    return np.bincount(unit, filled)[unit] == 0


def _years(columns: Mapping[str, Column]) -> Integers:
    if "year" not in columns:
        return np.full(len(columns["age"]), NO_YEAR)
    years = columns["year"].numbers("a year")
    bad = ~((years >= 1) & (years <= 9999)) | (years != np.floor(years))
    columns["year"].reject(bad, "{cell} is not a year.", "Give one calendar year, such as 2015.")
    return years.astype(int)


def _cells(columns: Mapping[str, Column], orders: Mapping[str, str], unit: Integers) -> Cells:
    measured = [columns[name] for name in orders]
    source, row = np.divmod(np.arange(len(measured) * len(unit)), len(unit))
    if all(orders.values()):
        order = parse_orders(list(orders.values()))[source]
    else:
        found = columns["order"].categories()
        order = parse_orders([*found.names, ""])[found.codes]
        columns["order"].reject(order == 0, "{cell} is not a birth order.", "Write orders as 1, 2, … and 5+.")
    value = np.concatenate([column.numbers() for column in measured])
    cells = Cells(columns["age"], measured, source, row, unit[row], order, value)
    cells.reject(np.isnan(value), "the value is missing.", "Fill it in, with 0 if there were no births.")
    cells.reject(value < 0, "{cell} is negative.", "Rates and births run from 0 up. Fix the cell.")
    cells.reject(np.full(len(value), not value.any()), "the table has no births.", "Fill in the values.")
    columns["age"].reject_childhood(np.bincount(row, value) > 0)
    return cells


def _exposure(
    source: Source, study: Study, columns: Mapping[str, Column], identifying: list[str], kind: str
) -> tuple[Vector | None, Path | None]:
    path = study.birth_order.exposures
    if path is None and "exposure" in columns:
        values = columns["exposure"].numbers()
        columns["exposure"].reject(
            ~(values >= 0), "{cell} is not an exposure.", "Give woman-years from 0 up."
        )
        return values, None
    if path is None and kind != hfd.BIRTHS:
        return None, None
    path = path or hfd.exposures_beside(source.path)
    codes = [name for name in columns if name.lower() in ("code", "year")]
    return hfd.read_exposures(
        open_companion(path, study.survey), columns, list(dict.fromkeys([*identifying, *codes]))
    ), path


def _per_woman(cells: Cells, remarks: Remarks) -> Cells:
    """Rates per 1,000 show in the totals. One wild cell must not rescale the table, so it takes several."""
    first, last = (ends[cells.row] for ends in cells.age.age_ranges())
    totals = np.bincount(cells.unit, cells.value * (last - first + 1))
    large = (totals > MOST_PER_WOMAN) & (np.bincount(cells.unit, cells.value > 1) >= 3)
    cure = "Give all rates per woman, or all per 1,000 women."
    if large[totals > 0].mean() > 0.5:
        odd = (totals < MOST_PER_WOMAN) | (np.median(totals[large]) < LEAST_PER_THOUSAND)
        cause = "{cell} is in a schedule whose total is too low for rates per 1,000 women."
        cells.reject(odd[cells.unit] & (cells.value > 0), cause, cure)
        cells = replace(cells, value=cells.value / 1000)
        remarks.notes.append("The table’s rates are per 1,000 women, so they were divided by 1,000.")
    cells.reject(cells.value > 1, "{cell} is more than one birth a year for each woman.", cure)
    return cells
