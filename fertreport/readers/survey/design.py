"""Weights, strata and clusters from their columns, with the sentences that describe them."""

from collections.abc import Mapping, Sequence

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.design import Design
from fertreport.readers.column import Column
from fertreport.settings.survey import SurveySettings

Facts = list[tuple[str, str]]
LONELY_NAMED = 10


def read_weights(column: Column) -> Vector:
    weight = column.numbers()
    column.reject(~(weight >= 0), "{cell} is not a weight.", "Every woman needs a weight of 0 or more.")
    column.reject(
        (weight > 1e15) | ((weight > 0) & (weight < 1e-15)), "{cell} is not a weight.", "Fix the cell."
    )
    # DHS stores weights with six implied decimals.
    implied = column.name.lower() in ("v005", "perweight") and len(weight) and np.median(weight) > 1e4
    return weight / 1e6 if implied else weight


def read_strata(columns: Sequence[Column], records: int) -> tuple[Integers, list[str]]:
    """Each record's stratum, crossing the columns, and the strata's names."""
    stratum, names = np.zeros(records, int), [""]
    for column in columns:
        found = column.kinds()
        column.reject(found.codes < 0, "the stratum is missing.", "Every record needs a stratum.")
        count = len(found.names)
        used, stratum = np.unique(stratum * count + found.codes, return_inverse=True)
        names = [f"{names[pair // count]} {found.names[pair % count]}".strip() for pair in used]
    return stratum, names


def read_population(column: Column, stratum: Integers, women: Vector) -> Vector:
    """Each stratum's number of women, which every row of the stratum repeats."""
    values = column.numbers()
    column.reject(~(values > 0), "{cell} is not a population.", "Give the number of women in the stratum.")
    population = values[np.unique(stratum, return_index=True)[1]]
    column.reject(
        values != population[stratum],
        "{cell} differs from the population given earlier for this stratum.",
        "Repeat the whole stratum's number of women on each of its rows, and give each stratum its own name.",
    )
    column.reject(
        (np.bincount(stratum, women) > population)[stratum],
        "the population {cell} is smaller than the stratum's sample.",
        "Give the number of women in the whole stratum.",
    )
    return population


def read_design(columns: Mapping[str, Column], settings: SurveySettings, women: int) -> tuple[Design, Facts]:
    stratum, names = read_strata([columns[name] for name in settings.stratum], women)
    crossed = " × ".join(columns[name].described for name in settings.stratum)
    strata = f"{len(names):,}, from {crossed}" if crossed else "Not stratified"
    if settings.population:
        if settings.cluster:
            cause = "a population marks a sample of women drawn one by one, which has no clusters."
            raise InputError("settings survey.population and survey.cluster", cause, "Remove one of them.")
        population = read_population(columns[settings.population], stratum, np.ones(women))
        return Design.without_replacement(stratum, population, np.ones(women)), [
            ("Design", "Stratified sample of women without replacement; no clusters"),
            ("Strata", strata),
            (
                "Weights",
                f"Each stratum's population, from {columns[settings.population].described}, over its sample",
            ),
        ]
    cluster = None
    if settings.cluster:
        cluster = columns[settings.cluster].kinds().codes
        columns[settings.cluster].reject(
            cluster < 0, "the cluster is missing.", "Every woman needs a cluster."
        )
    weight = read_weights(columns[settings.weight]) if settings.weight else np.ones(women)
    design = Design.clustered(weight, stratum, cluster)
    clusters = (
        f"{len(design.stratum):,}, from {columns[settings.cluster].described}"
        if settings.cluster
        else "Not clustered"
    )
    weights = columns[settings.weight].described if settings.weight else "Unweighted"
    facts = [("Strata", strata), ("Clusters", clusters), ("Weights", weights)]
    if len(design.lonely):
        lonely = ", ".join(names[index] or "1" for index in design.lonely[:LONELY_NAMED])
        if len(design.lonely) > LONELY_NAMED:
            lonely += f" and {len(design.lonely) - LONELY_NAMED:,} more"
        kind = "stratum" if len(design.lonely) == 1 else "strata"
        facts.append(("Lone clusters", f"In {kind} {lonely}; centred on the mean of all clusters"))
    return design, facts
