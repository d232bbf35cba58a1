"""Which of a layout's columns hold the strata and the clusters of this file."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from fertreport.readers.column import Column
from fertreport.readers.survey.layouts import Layout
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings

# Older DHS files fill v022 with pairs and triples of neighbouring clusters, which were not sampled as strata.
FEWEST_CLUSTERS_PER_STRATUM = 3


def weight_cautions(layout: Layout) -> list[Note]:
    """A programme's samples are seldom self-weighting, so a file without its weight has lost it."""
    settings, programme = layout.settings, layout.programme
    if programme is None or "weight" in settings.model_fields_set or settings.population:
        return []
    return [Note("cautions.no_weights", usual=programme.columns["weight"][0])]


def choose_design(
    columns: Mapping[str, Column], layout: Layout, surveys: tuple[str, ...]
) -> tuple[SurveySettings, list[Note]]:
    """The settings with the strata and clusters filled in, and notes on what the file lacks.

    `surveys` are the columns that tell pooled surveys apart. Strata are chosen within them.
    """
    settings, programme = layout.settings, layout.programme
    if programme is None:
        return settings, []
    given, notes = settings.model_fields_set, []
    cluster = settings.cluster
    if "cluster" not in given and not settings.population:
        filled = [name for name in layout.clusters if columns[name].filled.any()]
        cluster = min(filled, key=lambda name: _unfit(columns[name], bool(surveys)), default=None)
        usual = programme.clusters[0]
        if cluster is None:
            notes.append(Note("survey.notes.no_clusters", usual=usual))
        elif cluster != usual:
            key = "constant_clusters" if usual in filled and columns[usual].filled.all() else "empty_clusters"
            notes.append(Note(f"survey.notes.{key}", usual=usual, column=cluster))
    stratum = settings.stratum
    if "stratum" not in given:
        stratum, why = _strata(columns, layout.strata, programme.strata[0][0], cluster, surveys)
        if not stratum:
            notes.append(Note("survey.notes.no_strata", why=why))
        elif why:
            notes.append(Note("survey.notes.other_strata", why=why, columns=stratum))
    return settings.model_copy(update={"cluster": cluster, "stratum": stratum}), notes


def _unfit(clusters: Column, pooled: bool) -> bool:
    """One survey of several may leave a column empty that the others fill."""
    return clusters.cells.n_unique() == 1 or (pooled and not clusters.filled.all())


def _strata(
    columns: Mapping[str, Column],
    choices: Sequence[tuple[str, ...]],
    usual: str,
    cluster: str | None,
    surveys: tuple[str, ...],
) -> tuple[tuple[str, ...], Note | None]:
    """The first choice that could be the design's, and why that is not the usual one."""
    complete = [choice for choice in choices if all(columns[name].filled.all() for name in choice)]
    if (usual,) in complete:
        why = None
    elif (usual,) in choices:
        empty = int(np.sum(~columns[usual].filled))
        key = "empty" if empty == len(columns[usual]) else "partly_empty"
        why = Note(f"survey.strata.{key}", column=usual, count=empty)
    else:
        why = Note("survey.strata.absent", column=usual)
    counts: dict[tuple[str, ...], int] = {}
    unstratified = _distinct(columns, surveys) if surveys else 1
    for choice in complete:
        counts[choice] = strata = _distinct(columns, (*surveys, *choice))
        too_fine = (
            cluster
            and _distinct(columns, (*surveys, *choice, cluster)) < FEWEST_CLUSTERS_PER_STRATUM * strata
        )
        if strata > unstratified and not too_fine:
            break
    else:
        # None is plausible, as in a small extract. The coarsest that stratifies at all is the safest.
        choice = min(counts, key=lambda each: (counts[each] == unstratified, counts[each]), default=())
    if not why and choice != (usual,):
        found = counts[(usual,)]
        key = "constant" if found == unstratified else "too_fine"
        why = Note(f"survey.strata.{key}", column=usual, count=found, fewest=FEWEST_CLUSTERS_PER_STRATUM)
    return choice, why


def _distinct(columns: Mapping[str, Column], names: Sequence[str]) -> int:
    return pl.DataFrame([columns[name].cells.alias(str(at)) for at, name in enumerate(names)]).n_unique()
