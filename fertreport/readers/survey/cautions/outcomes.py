"""Losses kept among the births, or dead children dropped, as columns of outcome or survival show."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from fertreport.readers.column import Column, comparable
from fertreport.readers.files import TEXT
from fertreport.readers.source import name_key
from fertreport.readers.survey.cautions.conditions import equality
from fertreport.readers.survey.histories import HistoryPlan
from fertreport.results.notes import Note

OUTCOME = re.compile(
    r"p3[02]|m80|(preg(nancy)?_?)?(out(come?)?|result)|(issue|resultado)(_\w+)?"
    r"|\w+_outcome|live_?b(irth|orn)|born_?alive|still_?b(irth|orn)"
)
SURVIVAL = re.compile(r"b5|bh5|(kid|child|still|is)?_?(alive|living|dead|died|surviv(ed|al|ing))|vivant|vivo")
LOSS = re.compile(
    r"miscarr|abort|still\W?b|born dead|ectopic|\bloss|\blost|terminat|non.?live|not live|f(o)?etal death"
    r"|current(ly)? pregnan|mort.né|fausse.couche|avortement|mortinato|nacid[oa] muert"
    r"|natimorto|nascido morto"
)
LIVE = re.compile(r"(?<!non.)(?<!not )\b(a?live|livebirth|vivante?|viv[oa]s?)\b|^birth$")
# The first two births beside each mother are enough to show either fault.
SLOTS_READ, NARROW_FILE = 2, 12
MATERIAL_SHARE, MOST_OTHER_CODES = 0.005, 0.03
# Low bounds for the share of children who have died, where families are small and where they are large.
FEWEST_DEAD, FEWEST_DEAD_IN_LARGE_FAMILIES, DEATHS_BEYOND_CHANCE = 0.003, 0.02, 9


def with_clues(plan: HistoryPlan) -> HistoryPlan:
    """Also reads the columns that may hold a pregnancy's outcome or a child's survival."""
    source = plan.source
    stems = _stems_beside(plan) if plan.slots else {name: name for name in source.names if name}
    # A text file has no labels to go by, but its few columns cost little to look into.
    unlabelled = not plan.slots and source.path.suffix.lower() in TEXT and len(stems) <= NARROW_FILE
    outcomes, survival = [], []
    for stem, name in stems.items():
        key, labels = (
            name_key(stem),
            [comparable(each) for each in source.value_labels.get(name, {}).values()],
        )
        labelled = any(map(LOSS.search, labels)) and any(map(LIVE.search, labels))
        if source.names.count(name) > 1:
            continue
        if SURVIVAL.fullmatch(key):
            survival.append(stem)
        # DHS's v and s columns are about the woman, in a file of births too.
        elif (OUTCOME.fullmatch(key) or labelled or unlabelled) and not re.match(r"[vs]\d", key):
            outcomes.append(stem)
    return plan.with_columns(outcomes).with_columns(survival, SLOTS_READ)


def _stems_beside(plan: HistoryPlan) -> dict[str, str]:
    """The stem of each column that is numbered as the first birth is."""
    first = plan.slots[0]
    ending = re.compile(rf"(.*\D)0*{re.escape(first.key.lstrip('0'))}")
    matches = {name: ending.fullmatch(name_key(name)) for name in plan.source.names if first.key}
    stems = {match[1].rstrip("_"): name for name, match in matches.items() if match}
    if re.match(r"b\d_", name_key(first.date[0])):
        # DHS numbers pregnancies and recent deliveries apart from births.
        return {stem: name for stem, name in stems.items() if not re.match(r"[pms]\d", stem)}
    return stems


def losses(columns: Mapping[str, Column], picked_by: tuple[str, ...]) -> Iterator[Note]:
    """`picked_by` holds the columns of `survey.births.where`, whose codes the user has vouched for."""
    for stem, column in columns.items():
        is_outcome = OUTCOME.fullmatch(name_key(stem))
        in_words = column.value_labels or not column.cells.dtype.is_numeric()
        if not (is_outcome or (in_words and column.cells.n_unique() <= 12)):
            continue
        found = column.categories()
        sizes = np.bincount(found.codes + 1, minlength=len(found.names) + 1)[1:]
        words = list(map(comparable, found.names))
        lost = np.array([bool(LOSS.search(each)) for each in words], bool)
        live = np.array([bool(LIVE.search(each)) for each in words], bool) & ~lost
        if len(words) < 2:
            continue
        usual = [found.values[at] for at in (np.flatnonzero(live) if live.any() else [sizes.argmax()])]
        evidence = {"column": stem, "condition": equality(stem, usual)}
        if sizes[lost].sum() > MATERIAL_SHARE * len(column) and (is_outcome or live.any()):
            values = [found.names[at] for at in np.flatnonzero(lost)]
            yield Note("cautions.losses", count=sizes[lost].sum(), values=values, **evidence)
        elif is_outcome and not live.any() and name_key(stem) not in map(name_key, picked_by):
            others = sizes.sum() - sizes.max()
            if others > MOST_OTHER_CODES * len(column):
                yield Note(
                    "cautions.outcome_codes", count=others, usual=found.names[sizes.argmax()], **evidence
                )


def no_deaths(columns: Mapping[str, Column], births_per_mother: float) -> Iterator[Note]:
    fewest = FEWEST_DEAD_IN_LARGE_FAMILIES if births_per_mother > 2.8 else FEWEST_DEAD
    for stem, column in columns.items():
        if SURVIVAL.fullmatch(name_key(stem)):
            cells = column.cells.drop_nulls()
            # Some files mark the living and leave the dead empty, or the reverse.
            if len(cells) * fewest > DEATHS_BEYOND_CHANCE and cells.n_unique() == 1:
                yield Note("cautions.no_deaths", column=stem, count=len(cells))
