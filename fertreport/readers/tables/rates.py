"""Rates alone: `age` and `rate`, or `age`, `births` and `exposure`."""

from dataclasses import replace

import numpy as np

from fertreport.data.rate_table import RateTable
from fertreport.data.reading import Reading
from fertreport.errors import InputError
from fertreport.estimators.arrays import Vector, divide, split_rows
from fertreport.readers.source import Source
from fertreport.readers.tables import collection, plausibility, tidying, units
from fertreport.readers.tables.ages import Ages, written_ages
from fertreport.readers.tables.populations import grouped, identifying_columns, refuse_strays
from fertreport.readers.tables.table import Table, count_fact
from fertreport.readers.vocabulary import plain_words, role_of
from fertreport.results.notes import Note
from fertreport.settings.study import Study

# A rate that a report withholds, or that does not apply.
NOT_GIVEN = (*tidying.DASHES, "*", "..", "...", "…", "na", "nd", "n.a.", "n.d.", ":")


def read(source: Source, study: Study, reading: Reading) -> RateTable:
    _refuse_other_rates(source)
    table = Table(source, study, reading)
    measured = [table[role].name for role in ("rate", "births", "exposure") if role in table]
    tidying.trim(table, "age", measured)
    if reading.layout == "long":
        tidying.fill_down(table, table.others, "age")
    tidying.drop_age_totals(table, "all_ages")
    table.keep_chosen()
    if collection.is_collection(source):
        collection.choose_series(table, measured)
    if "rate" in table:
        _drop_blanks(table)
    identifying = identifying_columns(table, _names_first(table))
    refuse_strays(table, identifying)

    written = table.ages()
    ages = written.with_usual_ends()
    if written.is_open.any() and ages.widths.max() > 1:
        table.note("open_ages")
    population = table.codes(identifying)
    groups, age = ages.groups()
    repeated = ~np.isin(np.arange(len(age)), np.unique(population * len(groups) + age, return_index=True)[1])
    cure = "Give each age once for each population. Name a column that tells populations apart with --by."
    ages.column.reject(repeated, "the age {cell} is repeated.", cure)
    rate = _rates(table, ages, population) if "rate" in table else _births_over_exposure(table)
    ages.reject_childhood(rate > 0)
    for rows in split_rows(population, population.max() + 1):
        if plausibility.screen_schedule(table, ages.first[rows], ages.last[rows], rate[rows]):
            break
    if "marital" in plain_words(" ".join([*measured, source.preamble])) or "asmfr" in map(
        str.lower, measured
    ):
        table.caution("marital_rates")

    whole, is_total = None, np.zeros(len(table), bool)
    if len(identifying) == 1:
        is_total = tidying.labelled(table.columns[identifying[0]], tidying.TOTAL)
    if is_total.any() and np.ptp(population[is_total]) == 0 and not is_total.all():
        whole = np.full(len(groups), np.nan)
        whole[age[is_total]] = rate[is_total]
        table.choose(whole=table.columns[identifying[0]].keep(is_total).categories().names[0])
        table.keep(~is_total)
        age, rate, population = age[~is_total], rate[~is_total], population[~is_total]
    table.choose(populations=tuple(identifying))
    table.group_by(["*".join(identifying)] if identifying else [])
    if study.by is None and identifying:
        table.note("several_populations", columns=identifying)
    facts = [
        ("layout", Note("tables.layouts.rates_alone")),
        ("populations", count_fact(len(set(population)))),
    ]
    return grouped(
        table,
        RateTable(
            about=table.about(facts),
            groupings=(),
            reading=table.reading,
            ages=groups,
            age=age,
            rate=rate,
            population=population,
            whole=whole,
        ),
    )


def _refuse_other_rates(source: Source) -> None:
    for name in source.names:
        if plain_words(name) in ("parity", "parite", "paridad", "cohort", "cohorte"):
            raise InputError(
                source.path.name,
                f'rates by "{name}" are not the rates of a calendar period by age.',
                'If it is the order of the birth, from 1, name it "order". Otherwise give period rates.',
            )


def _names_first(table: Table) -> list[str]:
    """Groups are better named by a place and a year than by a running number."""

    def is_number(name: str) -> bool:
        return table.columns[name].text.str.contains(r"^[\d.,]+$").all() and role_of(name) != "year"

    return sorted(table.others, key=is_number)


def _drop_blanks(table: Table) -> None:
    """Reports put a rate from few women in brackets, and leave out one from fewer."""
    column = table["rate"]
    if not column.cells.dtype.is_numeric():
        text = column.text.str.replace(r"^[\[(](.*)[\])]$", "$1")
        cells = text.set(text.is_in(NOT_GIVEN).fill_null(False), None)
        table.columns[column.name] = replace(column, cells=cells)
    # A row that heads the ages of a group has no rate either, and must not pass for a blank.
    ages = written_ages(table["age"])
    blank = np.isnan(table["rate"].numbers())
    table["rate"].reject(np.full(len(table), blank.all()), "the table has no rates.", "Fill in the values.")
    # Where another population has the age, the total that lacks it is flagged instead.
    lost = ~np.isin(ages.first, ages.first[~blank]) & (ages.last >= 15) & (ages.first < 50)
    if lost.any():
        table.caution("ages_without_rates", ages=table["age"].keep(lost).categories().names)
    table.set_aside(blank, "no_rate")


def _rates(table: Table, ages: Ages, population: np.ndarray) -> Vector:
    column = table["rate"]
    value = table.numbers(column.name)
    column.reject(value < 0, "{cell} is negative.", "Rates run from 0 up. Fix the cell.")
    column.reject(np.full(len(value), not value.any()), "the table has no births.", "Fill in the values.")
    rates = plausibility.Rates(population, ages.first, ages.last, value, column.reject)
    stated = units.stated_base(table, [column.name, *table.reading.across])
    return value / plausibility.read_base(table, rates, stated, units.title_base(table))


def _births_over_exposure(table: Table) -> Vector:
    """They may be weighted, and a woman may count in several ages, so they give no sampling error."""
    scales = {role: units.count_scale(table, role) for role in ("births", "exposure")}
    units.settle_thousands(table, [table[role].name for role in scales if scales[role] == 1])
    table.choose(units=scales)
    births, exposure = (table.numbers(table[role].name) * scale for role, scale in scales.items())
    table["births"].reject(~(births >= 0), "{cell} is not a number of births.", "Give a number from 0 up.")
    table["exposure"].reject(~(exposure > 0), "{cell} is not an exposure.", "Give woman-years above 0.")
    table["births"].reject(
        births > exposure, "{cell} births exceed the woman-years.", "Check the two columns."
    )
    return divide(births, exposure)
