"""Weights, strata and clusters from their columns, with the facts that describe them."""

from collections.abc import Mapping, Sequence

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.design import Design
from fertreport.readers.column import Column
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings

Facts = list[tuple[Note, Note]]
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
    crossed = [columns[name] for name in settings.stratum]
    strata = _count_from(len(names), crossed) if crossed else Note("survey.design.not_stratified")
    if settings.population:
        if settings.cluster:
            cause = "a population marks a sample of women drawn one by one, which has no clusters."
            raise InputError("settings survey.population and survey.cluster", cause, "Remove one of them.")
        population = read_population(columns[settings.population], stratum, np.ones(women))
        return Design.without_replacement(stratum, population, np.ones(women)), [
            fact("design", Note("survey.design.without_replacement")),
            fact("strata", strata),
            fact(
                "weights",
                Note("survey.design.population_weights", column=described(columns[settings.population])),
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
    clusters = Note("survey.design.not_clustered")
    if settings.cluster:
        clusters = _count_from(len(design.stratum), [columns[settings.cluster]])
    weights = described(columns[settings.weight]) if settings.weight else Note("survey.design.unweighted")
    facts = [fact("strata", strata), fact("clusters", clusters), fact("weights", weights)]
    if lonely := [names[index] or "1" for index in design.lonely]:
        named, more = lonely[:LONELY_NAMED], len(lonely[LONELY_NAMED:])
        facts.append(fact("lone_clusters", Note("survey.design.lone_clusters", strata=named, more=more)))
    return design, facts


def fact(label: str, text: Note) -> tuple[Note, Note]:
    return Note(f"survey.facts.{label}"), text


def described(column: Column) -> Note:
    """The column's name, with its label if the file has one."""
    return Note("survey.column", name=column.name, label="" if column.label == column.name else column.label)


def _count_from(count: int, columns: Sequence[Column]) -> Note:
    return Note("survey.design.count_from", count=count, columns=map(described, columns))
