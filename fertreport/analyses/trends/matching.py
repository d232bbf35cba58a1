"""Which of an earlier survey's groups are today's. Names decide, and never codes."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fertreport.analyses.earlier import CarriedCodes, EarlierSurvey
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.readers.groupings import NOT_LISTED, NOT_STATED
from fertreport.readers.source import name_key
from fertreport.results.groups import TOTAL, Group
from r_bridge import Record

# These tell nothing of what a column is about.
ANSWERS = {"yes", "no", "true", "false", "oui", "non", "si", "other", "missing", "dontknow"}


@dataclass
class Matches:
    """`pairs` leads from today's groups to the earlier ones, and `columns` does the same for their `by`.

    The groupings with no match are `absent` from the earlier survey, `unnamed`, or `recoded` there.
    `strangers` are in both surveys, and yet have no name in common.
    """

    pairs: dict[Group, Group] = field(default_factory=lambda: {TOTAL: TOTAL})
    columns: dict[str, str] = field(default_factory=dict)
    only_now: list[Group] = field(default_factory=list)
    only_then: list[Group] = field(default_factory=list)
    absent: list[Grouping] = field(default_factory=list)
    unnamed: list[Grouping] = field(default_factory=list)
    strangers: list[Grouping] = field(default_factory=list)
    recoded: list[CarriedCodes] = field(default_factory=list)

    @property
    def for_r(self) -> dict[str, Any]:
        """R matches names itself, but is told those that differ in more than capitals and spaces."""
        respelt = [
            (now, then)
            for now, then in self.pairs.items()
            if now.name.lower().split() != then.name.lower().split()
        ]
        return {
            "columns": Record(now=list(self.columns), then=list(self.columns.values())),
            "respelt": Record(
                by=[now.by for now, _ in respelt],
                now=[now.name for now, _ in respelt],
                then=[then.name for _, then in respelt],
            ),
        }


def compared_groupings(survey: Survey) -> list[Grouping]:
    """The whole sample, the `by` columns and the characteristics, without their crossings."""
    own = {each.by for each in (*survey.groupings, *survey.characteristics)}
    return [each for each in survey.all_groupings if each.by in own]


def match_groups(survey: Survey, earlier: EarlierSurvey) -> Matches:
    theirs: dict[str, list[str]] = defaultdict(list)
    for group in earlier.schedules:
        if group != TOTAL:
            theirs[group.by].append(group.name)
    recoded = [each for each in earlier.carried_codes if each.setting != "where" and relabelled(each, survey)]
    matches = Matches(recoded=recoded)
    for grouping in compared_groupings(survey)[1:]:
        ours = _by_spelling(grouping.names)
        if any(each.setting in grouping.made_of for each in recoded):
            matches.only_now += grouping.groups
        elif not ours:
            matches.unnamed.append(grouping)
        elif (by := _column_for(grouping, theirs)) is None:
            matches.absent.append(grouping)
        elif not (then := _by_spelling(theirs[by])):
            matches.unnamed.append(grouping)
        else:
            pairs = {Group(grouping.by, ours[key]): Group(by, then[key]) for key in ours if key in then}
            matches.columns[grouping.by] = by
            matches.pairs |= pairs
            matches.strangers += [] if pairs else [grouping]
            matches.only_now += _listed(grouping.by, grouping.names, pairs)
            matches.only_then += _listed(by, theirs[by], pairs.values())
    return matches


def relabelled(carried: CarriedCodes, survey: Survey) -> dict[str, str]:
    """Today's label and the earlier one, for each code of a carried setting on which the files differ."""
    source = survey.sources.get("women")
    if source is None or carried.column not in source:
        return {}
    ours = source.value_labels.get(source.find(carried.column), {})
    return {
        ours[code]: label
        for code, label in carried.labels.items()
        if code in ours
        and (carried.codes is None or code in carried.codes)
        and spelling(ours[code]) != spelling(label)
    }


def spelling(name: str) -> str:
    """What a name keeps when capitals, accents on Latin letters, spaces and stops are left out."""
    text = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", name.casefold()))
    # Between digits a mark tells 1.1 from 11.
    return re.sub(r"\s|(?<!\d)[-–._,'’]|[-–._,'’](?!\d)", "", text.replace("&", "and").replace("–", "-"))


def _by_spelling(names: Iterable[str]) -> dict[str, str]:
    """Names that would be taken for each other keep their own spelling."""
    named = list(filter(_is_name, names))
    counts = Counter(map(spelling, named))
    return {spelling(name) if counts[spelling(name)] == 1 else name: name for name in named}


def _is_name(name: str) -> bool:
    return not any(
        part in (NOT_STATED, NOT_LISTED) or re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", part)
        for part in name.split(" / ")
    )


def _listed(by: str, names: Iterable[str], matched: Iterable[Group]) -> list[Group]:
    known = {*(group.name for group in matched), NOT_STATED, NOT_LISTED}
    return [Group(by, name) for name in names if name not in known]


def _column_for(grouping: Grouping, theirs: Mapping[str, list[str]]) -> str | None:
    """The column of the same name, or else one that shares at least half of its groups' names."""
    if same := [by for by in theirs if name_key(by) == name_key(grouping.by)]:
        return same[0]
    ours = set(_by_spelling(grouping.names))
    shared = {by: len((ours - ANSWERS) & set(_by_spelling(names))) for by, names in theirs.items()}
    best = max(shared, key=shared.__getitem__, default=None)
    return best if best is not None and shared[best] >= max(len(ours) / 2, min(len(ours), 2)) else None
