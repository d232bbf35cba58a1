"""Groups in a table of counts that have lost a row, to a deletion or to a misspelt name."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.groupings import NOT_STATED
from fertreport.readers.similar_names import MOST_NAMED
from fertreport.readers.tables.table import Table

# Beside ages with this many women, a sample does not miss one by chance.
MANY_WOMEN = 25


def screen_gaps(table: Table, names: Sequence[str], ages: AgeGroups, age: Integers, women: Vector) -> None:
    """The columns `names` make the groups. Their general fertility rates would look whole."""
    group = table.codes(names)
    counts = np.zeros((group.max() + 1, len(ages)))
    held = np.zeros(counts.shape, bool)
    np.add.at(counts, (group, age), women)
    held[group, age] = True
    for code in np.flatnonzero(_skips_an_age(held, counts) | _is_split(held, counts))[:MOST_NAMED]:
        row = np.argmax(group == code)
        kinds = (table.columns[name].kinds() for name in names)
        table.caution(
            "lost_rows",
            group=", ".join((*found.names, NOT_STATED)[found.codes[row]] for found in kinds),
            ages=list(compress(ages.labels, ~held[code])),
        )


def _skips_an_age(held: Mask, counts: Matrix) -> Mask:
    """The first or last ages prove nothing: no girl of 15 has a degree."""
    many = counts >= MANY_WOMEN
    younger = np.logical_or.accumulate(many, axis=1)
    older = np.logical_or.accumulate(many[:, ::-1], axis=1)[:, ::-1]
    return np.asarray((~held & younger & older).any(axis=1))


def _is_split(held: Mask, counts: Matrix) -> Mask:
    """Whether a group has most of the ages, and another has just the rest."""
    # Groups that are spans of age look the same, but then none has every age.
    if not held.all(axis=1).any():
        return np.zeros(len(held), bool)
    large = counts.sum(axis=1) >= MANY_WOMEN
    rests = {(~ages).tobytes() for ages in held[large]}
    has_rest = np.array([ages.tobytes() in rests for ages in held])
    return np.asarray(large & has_rest & (held.mean(axis=1) >= 0.5))
