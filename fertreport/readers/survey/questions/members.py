"""The household members' file, which gives the crude birth rate its population."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fertreport.data.answers import Members
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, split_rows
from fertreport.readers.column import Column, comparable
from fertreport.readers.conditions import parse_condition
from fertreport.readers.files import open_source
from fertreport.readers.groupings import grouping_columns
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.design import read_weights
from fertreport.readers.survey.questions.programmes import HOUSEHOLDS, Household
from fertreport.readers.survey.questions.rules import Columns, Counted, Rule, Stated
from fertreport.results.groups import TOTAL
from fertreport.settings.study import Study

# Women of 15-49 are a fifth to a third of any population.
LEAST_WOMEN, MOST_WOMEN = 0.1, 0.5
# The households of a survey lie in the clusters of its women.
LEAST_LINKED = 0.5


def read_members(survey: Survey, study: Study, women: Columns) -> Survey:
    """`women` are the columns of the women's file, by which members are put in groups and clusters."""
    settings = study.survey.members
    assert settings.file
    source = open_source(settings.file, study.survey.model_copy(update={"sheet": settings.sheet}))
    household = _household(source, study)
    choices = survey.choices
    design_columns = [*choices.stratum, *filter(None, [choices.cluster])]
    names = {name_key(name): name for name in design_columns} | dict(household.columns)
    theirs = {name: names[name_key(name)] for name in women if names.get(name_key(name), "") in source}
    rules = filter(None, (household.age, household.female, household.present))
    wanted = [*filter(None, [household.weight]), *(name for rule in rules for name in rule.columns)]
    columns = source.read([*wanted, *theirs.values()])
    if household.present:
        present = household.present.read(columns) == 1
        columns = {name: column.keep(present) for name, column in columns.items()}
    age, female = household.age.read(columns), household.female.read(columns) == 1
    weight = read_weights(columns[household.weight]) if household.weight else np.ones(len(age))
    if household.weight.lower() == "hv005":
        weight = weight / 1e6
    share = weight[female & (age >= 15) & (age < 50)].sum() / weight.sum() if weight.any() else 0
    if not LEAST_WOMEN < share < MOST_WOMEN:
        cause = f"women of 15-49 are {share:.0%} of the people in it, which is so in no population."
        raise InputError(source.path.name, cause, "Give the file with a row for each household member.")

    def linked(names: Sequence[str], codes: Integers) -> Integers:
        return _link([women[name] for name in names], [columns[theirs[name]] for name in names], codes)

    cluster: Integers = np.full(len(age), -1, np.int32)
    if choices.cluster in theirs:
        cluster = linked([name for name in design_columns if name in theirs], survey.design.cluster)
        if (cluster >= 0).mean() < LEAST_LINKED:
            cause = "most of its households lie in none of the women's clusters."
            raise InputError(source.path.name, cause, "Check that the two files are of the same survey.")
    groups = {TOTAL: np.arange(len(age), dtype=np.int32)}
    for grouping in survey.all_groupings[1:]:
        made_from = grouping_columns(grouping.made_of, study)
        if all(name in theirs for name in made_from):
            rows = split_rows(linked(made_from, grouping.codes) + 1, len(grouping.names) + 1)[1:]
            groups |= {
                g: own.astype(np.int32) for g, own in zip(grouping.groups, rows, strict=True) if len(own)
            }
    return replace(
        survey,
        about=replace(survey.about, files=tuple(dict.fromkeys((*survey.about.files, source.path)))),
        members=Members(weight, cluster, female, age, groups),
    )


def _household(source: Source, study: Study) -> Household:
    """The user's settings, completed from the layout that the file follows."""
    given = study.survey.members
    known = next((each for each in HOUSEHOLDS if each.age.columns[0] in source), None)

    def condition(text: str | None, setting: str, otherwise: Rule | None) -> Rule | None:
        if not text:
            return otherwise if text is None else None
        return Stated(parse_condition(text, f"setting survey.members.{setting}"), True)

    age = Counted(given.age, below=98) if given.age else known.age if known else None
    female = condition(given.female, "female", known.female if known else None)
    if age is None or female is None:
        cure = 'Under [survey.members], set age, weight, and female as a condition such as "sex = 2".'
        raise InputError(source.path.name, "this is not a DHS or MICS file of household members.", cure)
    for name in given.columns.values():
        source.find(name)
    return Household(
        (known.weight if known else "") if given.weight is None else given.weight,
        age,
        female,
        condition(given.present, "present", known.present if known else None),
        {**(known.columns if known else {}), **{name_key(k): v for k, v in given.columns.items()}},
    )


def _link(women: Sequence[Column], members: Sequence[Column], codes: Integers) -> Integers:
    """For each member, the code of the women who share her values of these columns, or −1."""
    ours, theirs = np.zeros(len(codes), np.int64), np.zeros(len(members[0]), np.int64)
    for first, second in zip(women, members, strict=True):
        one, other = first.kinds(), second.categories()
        places = {comparable(key): at for keys in (one.names, one.values) for at, key in enumerate(keys)}
        unknown = len(one.values)
        same = [
            places.get(comparable(value), places.get(comparable(name), unknown))
            for value, name in zip(other.values, other.names, strict=True)
        ]
        ours = ours * (unknown + 2) + one.codes + 1
        theirs = theirs * (unknown + 2) + np.array([*same, -1])[other.codes] + 1
    keys, first_woman = np.unique(ours, return_index=True)
    at = np.minimum(np.searchsorted(keys, theirs), len(keys) - 1)
    return np.where(keys[at] == theirs, codes[first_woman][at], -1).astype(np.int32)
