"""Counts tables: `age`, `women`, `births`, and perhaps `daughters`, `stratum` and `population`."""

import re

import numpy as np

from fertreport.data.counts import Counts
from fertreport.data.reading import Reading
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Vector, divide
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.similar_names import similar_names
from fertreport.readers.source import Source
from fertreport.readers.survey.design import read_population, read_strata, read_weights
from fertreport.readers.tables import tidying, units
from fertreport.readers.tables.ages import Ages, written_ages
from fertreport.readers.tables.gaps import screen_gaps
from fertreport.readers.tables.plausibility import screen_schedule
from fertreport.readers.tables.roles import Heads, OptionalColumn
from fertreport.readers.tables.table import Table, count_fact
from fertreport.readers.vocabulary import plain_words, role_of
from fertreport.results.notes import Note
from fertreport.settings.study import Study

COUNTED = ("women", "births", "daughters")
OPTIONAL = (
    OptionalColumn("daughters", "the births of girls"),
    OptionalColumn("population", "the number of women in the stratum", ("pop", "population_size")),
)
STRATUM = OptionalColumn("stratum", "each row's stratum")
WEIGHT = re.compile(
    r"(?:\w+ )?(?:weights?|wt|wgt)|perwt|p?wgt\w*|pweight|"
    r"poids|ponderation|peso|pondera\w+|factor(?: de)?(?: exp\w*)?"
)
MOST_UNKNOWN = 0.02
MOST_PARTS, FEWEST_SIZES = 30, 5


def roles_of(heads: Heads, study: Study) -> dict[str, str]:
    """With the columns that `[survey]` names for the design."""
    source, survey = heads.source, study.survey
    roles = heads.roles("age", *COUNTED, "stratum", "population")
    if survey.cluster or len(survey.stratum) > 1:
        setting = "survey.cluster" if survey.cluster else "survey.stratum"
        cause = "women and births by age can have weights and one column of strata, but no clusters."
        raise InputError(
            f"setting {setting}", cause, "Leave it out, and expect standard errors that are too small."
        )
    named = {"weight": survey.weight, "stratum": "".join(survey.stratum), "population": survey.population}
    roles |= {role: source.find(name) for role, name in named.items() if name}
    if "weight" in roles and "population" in roles:
        cause = f"column {roles['population']} already weights each stratum."
        raise InputError("setting survey.weight", cause, "Leave out the setting, or remove that column.")
    return roles


def read(source: Source, study: Study, heads: Heads) -> Counts:
    table = Table(source, study, Reading("counts", roles_of(heads, study)))
    counted = [table[role].name for role in COUNTED if role in table]
    # Strata matter only beside their populations.
    tidying.check_spare(table, (*OPTIONAL, *[STRATUM] * ("population" in table)))
    tidying.trim(table, "age", counted)
    units.refuse_other_periods(table)
    units.refuse_some_births(table)
    strata = [table["stratum"].name] if "stratum" in table else []
    populations = [table["population"].name] if "population" in table else []
    identifying = [*strata, *table.others]
    tidying.fill_down(table, [*identifying, *populations], "age")
    tidying.drop_age_totals(table, "totals")
    tidying.dashes_as_zero(table, counted[1:])
    scales = {role: units.count_scale(table, role) for role in COUNTED if role in table}
    if max(scales.values()) == 1:
        units.refuse_scale_in_title(table)
    units.settle_thousands(table, [*(table[role].name for role in scales if scales[role] == 1), *populations])
    table.choose(units=scales)
    tidying.drop_group_totals(table, identifying, "age", ("women", "births"))
    _drop_ages_without_rates(table)
    rates = [name for name in table.others if role_of(name) == "rate"]
    tidying.note_unused(
        table, [name for name in (table.others if populations else identifying) if name not in rates]
    )

    ages = table.ages()
    repeats = np.column_stack(
        [ages.first, table.codes([*identifying, *filter(None, [table.reading.roles.get("weight")])])]
    )
    repeated = ~np.isin(np.arange(len(table)), np.unique(repeats, axis=0, return_index=True)[1])
    women, births, daughters = (
        _counts(table, role, scales[role]) if role in table else None for role in COUNTED
    )
    assert women is not None and births is not None
    groups = ages.groups()
    ages.column.reject(
        repeated, "the age {cell} is repeated.", "Give each age once in each stratum or group."
    )
    table["women"].reject(
        np.full(len(women), not women.any()), "the table has no women.", "Fill in the counts."
    )
    table["births"].reject(
        births > women,
        "{cell} births are more than the women.",
        "Check the two columns. The births must be those of one year, and not all that the women have had.",
    )
    for name in table.others:
        if name not in rates and name not in table.named and _repeats_women(table, name, women, births):
            table.caution("repeated_women", column=name)
            break
    for name in rates:
        _compare_with_stated_rates(table, name, divide(births, women, 0))
    if re.search(r"\b(?:married|mariees|casadas|union)\b", units.described(table, table["women"].name)):
        table.caution("married_women", column=table["women"].name)
    # Rows are added up over any other column, and [groups] may merge two spellings on purpose.
    merged = {each.column for each in study.groups.values()}
    apart = [source.find(name) for name in table.plan.grouped_columns if name not in merged]
    apart += strata if populations else []
    screen_gaps(table, list(dict.fromkeys(apart)), *groups, women)
    return assemble(table, ages, groups, women, births, daughters)


def assemble(
    table: Table,
    ages: Ages,
    groups: tuple[AgeGroups, Integers],
    women: Vector,
    births: Vector,
    daughters: Vector | None,
) -> Counts:
    """With its design, cut down to `where`."""
    ages.reject_childhood(births > 0)
    if daughters is not None:
        table["daughters"].reject(daughters > births, "{cell} is more than the births.", "Check the row.")
    weight = _weights(table)
    stratum, population, design = _design(table, women)
    edges, age = np.array(groups[0].edges), groups[1]
    size = 1 if weight is None else weight
    sampled, all_women, all_births = (
        np.bincount(age, each).astype(float) for each in (women, women * size, births * size)
    )
    held = all_women > 0
    screen_schedule(
        table, edges[:-1][held], edges[1:][held] - 1, all_births[held] / all_women[held], sampled[held]
    )
    facts = [("women", count_fact(women.sum())), ("births", count_fact(births.sum())), ("design", design)]
    counts = Counts(
        about=table.about(facts),
        groupings=(),
        reading=table.reading,
        ages=groups[0],
        age=age,
        women=women,
        births=births,
        daughters=daughters,
        stratum=stratum,
        population=population,
        weight=weight,
    )
    return table.plan.apply(counts, table.planned(), women=women)


def _counts(table: Table, role: str, scale: float) -> Vector:
    if scale == 1:
        return table.counts(role)
    values = table.numbers(table[role].name)
    table[role].reject(~(values >= 0), "{cell} is not a count.", "Give a number from 0 up.")
    table.note("scaled", column=table[role].name, scale=int(scale))
    return np.round(values * scale)


def _drop_ages_without_rates(table: Table) -> None:
    """A table of the whole population has ages with no births, and a register has births with no age."""
    name = table["age"].name
    unknown = tidying.labelled(table["age"], tidying.UNKNOWN)
    births = np.nan_to_num(table["births"].numbers())
    if births[unknown].sum() > MOST_UNKNOWN * births.sum():
        table.caution("unknown_age", share=100 * births[unknown].sum() / births.sum())
    table.set_aside(unknown, "unknown_age", [name])

    ages, births, label = written_ages(table["age"]), table["births"].numbers(), table.codes([name])
    barren = np.bincount(label, births > 0)[label] == 0
    unusable = ages.is_open | (np.bincount(label, ~np.isnan(births))[label] == 0)
    table.set_aside(barren & unusable & ((ages.last < 15) | (ages.first >= 50)), "no_births", [name])


def _repeats_women(table: Table, name: str, women: Vector, births: Vector) -> bool:
    """Whether this column divides the births, as the child's sex does, and repeats the women."""
    part, age = table.codes([name]), table.codes([table["age"].name])
    if not 0 < part.max() < MOST_PARTS:
        return False
    sums = np.zeros((2, part.max() + 1, age.max() + 1))
    for own, counts in zip(sums, (women, births), strict=True):
        np.add.at(own, (part, age), counts)
    same_women, same_births = (sums == sums[:, :1]).all(axis=(1, 2))
    # A sample may take the same round numbers from each place.
    return bool(same_women and not same_births and len(np.unique(sums[0, 0])) >= FEWEST_SIZES)


def _compare_with_stated_rates(table: Table, name: str, rates: Vector) -> None:
    stated = table.columns[name].text.str.replace(",", ".").cast(float, strict=False).to_numpy()
    given = stated > 0
    if given.any() and rates[given].any():
        ratio = stated[given].sum() / rates[given].sum()
        if not np.isclose(ratio, [1, 100, 1000], rtol=0.1).any():
            table.caution("other_rates", column=name)


def _weights(table: Table) -> Vector | None:
    if "weight" in table:
        table.numbers(table["weight"].name)
        return read_weights(table["weight"])
    if table.study.survey.weight is None and "population" not in table:
        for name in table.source.names:
            if WEIGHT.fullmatch(plain_words(name)):
                table.caution("unused_weight", column=name)
    return None


def _design(table: Table, women: Vector) -> tuple[Integers, Vector, Note]:
    """Each row's stratum, each stratum's population, and the design in words."""
    if "population" not in table and "weight" not in table:
        return np.zeros(len(table), int), np.array([np.inf]), Note("tables.design.simple")
    stratum, names = read_strata([table["stratum"]] if "stratum" in table else [], len(table))
    if "stratum" in table:
        table.remarks.cautions += similar_names(table["stratum"].name, names)
    if "population" in table:
        table.numbers(table["population"].name)
        population = read_population(table["population"], stratum, women)
        design = Note("tables.design.without_replacement", strata=len(names))
    else:
        population = np.full(len(names), np.inf)
        design = Note("tables.design.weighted", strata=len(names), column=table["weight"].name)
    empty = (np.bincount(stratum, women) == 0)[stratum]
    table["women" if "women" in table else "age"].reject(
        empty, "this stratum has no women.", "Merge it with another."
    )
    return stratum, population, design
