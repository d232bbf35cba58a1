"""Finds Pasupuleti's countries and years in the user's schedules, and fits them as the paper did."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import polars as pl

from fertreport.analyses.base import Job
from fertreport.data.schedules import Schedule, Schedules
from fertreport.errors import InputError
from fertreport.readers import frame_source, open_source, read_dataset
from fertreport.readers.tables.schedules import recognises
from fertreport.results.about import About
from fertreport.results.groups import TOTAL
from fertreport.settings.birth_order import BirthOrderSettings
from fertreport.settings.study import Study, load_study
from fertreport.studies.replication.reanalysis import Reanalysis

# Each country's other names, beginning with the database's code.
COUNTRIES = {
    "Austria": ("AUT",),
    "Canada": ("CAN",),
    "Czech Republic": ("CZE", "Czechia"),
    "Estonia": ("EST",),
    "Finland": ("FIN",),
    "Hungary": ("HUN",),
    "Netherlands": ("NLD", "The Netherlands"),
    "Russia": ("RUS", "Russian Federation"),
    "Slovakia": ("SVK", "Slovak Republic"),
    "Slovenia": ("SVN",),
    "Sweden": ("SWE",),
    "USA": ("U.S.A.", "United States", "United States of America", "The United States of America"),
}
YEARS = dict.fromkeys(COUNTRIES, 2009) | {"Austria": 2008, "Canada": 2007, "Sweden": 2008, "USA": 2007}
# Section 5 gives this year for Sweden, whose curves are those of the year before.
STATED_YEARS = {"Sweden": 2009}
ORDERS = 4


@dataclass(frozen=True)
class Hfd:
    """Runs by country: `fits` as in the paper, `adjusted` for tempo, and for the `stated` year.

    `absent` holds the years that the file does have for each country that it cannot serve.
    """

    about: About
    fits: dict[str, Reanalysis] = field(default_factory=dict)
    adjusted: dict[str, Reanalysis] = field(default_factory=dict)
    stated: dict[str, Reanalysis] = field(default_factory=dict)
    absent: dict[str, list[int]] = field(default_factory=dict)

    @property
    def runs(self) -> tuple[Reanalysis, ...]:
        return *self.fits.values(), *self.adjusted.values(), *self.stated.values()


def analyse_hfd(path: Path) -> Hfd:
    about, found = _read(path)
    hfd = Hfd(about)

    def run(analysis: str, country: str, year: int, tempo: bool = False) -> Reanalysis:
        years = (year - 1, year, year + 1) if tempo else (year,)
        frame = frame_source(
            _long_table({each: found[country][each] for each in years}), f"{country} {analysis}"
        )
        study = Study(
            by=(), birth_order=BirthOrderSettings(age_offset=0, orders=ORDERS, year=year, tempo=tempo)
        )
        job = Job(study, read_dataset(study, frame))
        return replace(Reanalysis.of(analysis, "country", "birth_order", job, {country: TOTAL}), frame=frame)

    for country, year in YEARS.items():
        own = found.get(country, {})
        if year not in own:
            hfd.absent[country] = sorted(own)
            continue
        hfd.fits[country] = run("hfd_birth_order", country, year)
        if all(each in own and own[each].orders == own[year].orders for each in (year - 1, year + 1)):
            hfd.adjusted[country] = run("hfd_tempo", country, year, tempo=True)
        if STATED_YEARS.get(country) in own:
            hfd.stated[country] = run("hfd_stated_year", country, STATED_YEARS[country])
    return hfd


def _long_table(schedules: dict[int, Schedule]) -> pl.DataFrame:
    """One country's years as a plain table, so that no other country or year can stand in their way."""
    parts = []
    for year, schedule in schedules.items():
        for at, order in enumerate(schedule.orders):
            part = pl.DataFrame(
                {"year": year, "age": schedule.ages.labels, "order": order, "rate": schedule.rates[at]}
            )
            parts.append(
                part if schedule.exposure is None else part.with_columns(exposure=schedule.exposure[at])
            )
    return pl.concat(parts, how="diagonal")


def _read(path: Path) -> tuple[About, dict[str, dict[int, Schedule]]]:
    """The schedules of each of the paper's countries, by year."""
    study = load_study(Path("schedules"), {"survey.file": path})
    source = open_source(path, study.survey)
    if not recognises(source):
        cure = "Give asfrRRbo.txt, or a table with the columns country, year, age, order and rate."
        raise InputError(path.name, "this is not a table of rates by age and birth order.", cure)
    column = next((name for name in ("code", "country") if name in source), None)
    table = read_dataset(study.model_copy(update={"by": (column,) if column else None}), source)
    assert isinstance(table, Schedules)
    if any(schedule.age_shift for schedule in table.schedules.values()):
        cause = "it gives the age reached during the year, and the paper's curves are for completed ages."
        raise InputError(path.name, cause, "Give the Human Fertility Database's asfrRRbo.txt.")
    # A file for one country names it only at the start of its title, or of its own name.
    whole = [source.preamble.partition(",")[0], re.split("asfr|cpfr|births|[._]", path.name)[0]]
    found: dict[str, dict[int, Schedule]] = {}
    for group in table.groupings[-1].groups:
        if not (country := next(filter(None, map(_country, whole if group == TOTAL else [group.name])), "")):
            continue
        populations = np.unique(table.population[table.rows(group)])
        if len(populations) > 1 or country in found:
            cause = f"it has several schedules for {country} in one year, or under two names."
            raise InputError(path.name, cause, "Keep the national rates alone.")
        found[country] = {year: each for (p, year), each in table.schedules.items() if p == populations[0]}
    return table.about, found


def _country(name: str) -> str:
    wanted = name.strip().casefold()
    return next((c for c, names in COUNTRIES.items() if wanted in map(str.casefold, (c, *names))), "")
