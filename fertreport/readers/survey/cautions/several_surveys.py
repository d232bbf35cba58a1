"""Signs that a file holds several surveys, though nothing tells them apart."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.estimators.arrays import Integers, Mask
from fertreport.readers.column import Column
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.identity import repeated_ids, repeated_rows
from fertreport.results.notes import Note

SURVEY = re.compile(
    r"(survey|svy|round|wave|country|dataset|enqu[eê]te|encuesta|pays|pa[ií]s)(_?(id|code|name|year))?"
)
# These may also be a woman's own, so they are only ever suggested.
PERHAPS_SURVEY = re.compile(r"year|sample|phase|source|cycle")
MOST_READ, MOST_SURVEYS = 4, 400
# An epidemic has halted fieldwork for a year.
LONG_GAP, SHORT_GAP, SMALLEST_PART, FEWEST_IN_PART = 18, 3, 0.03, 20


def survey_columns(source: Source) -> list[str]:
    found = [
        name for words in (SURVEY, PERHAPS_SURVEY) for name in source.names if words.fullmatch(name_key(name))
    ]
    return [name for name in found if source.names.count(name) == 1][:MOST_READ]


def several_surveys(
    interview: Integers, cluster: Integers | None, ids: Sequence[Column], named: Mapping[str, Column]
) -> Note | None:
    """Dates are Gregorian. `ids` is empty unless some are repeated; `named` may tell the surveys apart."""
    candidates = {name: column.kinds().codes for name, column in named.items()}
    candidates = {name: codes + 1 for name, codes in candidates.items() if 0 < codes.max() < MOST_SURVEYS}
    if found := _pause(interview, cluster):
        evidence, later = found
        apart = (name for name, codes in candidates.items() if not np.isin(codes[later], codes[~later]).any())
        return Note("cautions.several_surveys", evidence=evidence, column=next(apart, ""))
    surveys = {name: codes for name, codes in candidates.items() if _could_be_surveys(name, codes)}
    for name, codes in surveys.items() if cluster is not None else ():
        pairs = np.unique(np.asarray(cluster, np.int64) * (MOST_SURVEYS + 1) + codes)
        shared = np.bincount(pairs // (MOST_SURVEYS + 1))
        if (shared > 1).sum() > 0.3 * (shared > 0).sum():
            evidence = Note(
                "cautions.signs_of_pooling.shared_clusters", count=(shared > 1).sum(), column=name
            )
            return Note("cautions.several_surveys", evidence=evidence, column=name)
    if ids and (count := _reused(ids, interview)) > max(0.05 * len(interview), FEWEST_IN_PART):
        evidence = Note("cautions.signs_of_pooling.shared_ids", count=count)
        return Note("cautions.several_surveys", evidence=evidence, column=next(iter(surveys), ""))
    return None


def _pause(interview: Integers, cluster: Integers | None) -> tuple[Note, Mask] | None:
    """A long gap in the fieldwork, or a short one after which the same clusters come again."""
    sizes = np.bincount(interview)
    months = np.flatnonzero(sizes)
    before = np.cumsum(sizes[months])[:-1]
    smaller = np.minimum(before, len(interview) - before)
    gaps = np.where(smaller >= max(SMALLEST_PART * len(interview), FEWEST_IN_PART), np.diff(months) - 1, 0)
    if not len(gaps) or gaps.max() < SHORT_GAP:
        return None
    first, last = months[gaps.argmax() :][:2]
    later = interview >= last
    if gaps.max() >= LONG_GAP:
        return Note("cautions.signs_of_pooling.gap", first=first, last=last), later
    if cluster is None:
        return None
    women, again = np.bincount(cluster), np.bincount(cluster, later)
    # A few women of a cluster may be called on again.
    revisited = int((np.minimum(again, women - again) > 0.15 * women).sum())
    if revisited < 0.4 * (women > 0).sum():
        return None
    return Note("cautions.signs_of_pooling.revisited", count=revisited, first=first, last=last), later


def _could_be_surveys(name: str, codes: Integers) -> bool:
    """Countries of birth are scattered through a file, and appended surveys are not."""
    if not SURVEY.fullmatch(name_key(name)):
        return False
    is_country = re.match("country|pa", name_key(name))
    return not is_country or np.count_nonzero(np.diff(codes)) <= 2 * codes.max()


def _reused(ids: Sequence[Column], interview: Integers) -> int:
    """The women of one household may share its id, but then also their month of interview."""
    months = replace(ids[0], cells=pl.Series(interview))
    return int((repeated_ids(ids) & ~repeated_rows([*ids, months])).sum())
