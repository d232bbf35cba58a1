"""Census rows: one for each woman, with her age, her births of the last year and perhaps a weight."""

import re

import numpy as np

from fertreport.data.counts import Counts
from fertreport.data.reading import Reading
from fertreport.errors import InputError
from fertreport.estimators.arrays import Vector
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.column import Column
from fertreport.readers.source import Source
from fertreport.readers.tables import counts, units
from fertreport.readers.tables.ages import written_ages
from fertreport.readers.tables.roles import Heads
from fertreport.readers.tables.table import Table
from fertreport.readers.vocabulary import plain_words
from fertreport.settings.study import Study

MOST_BIRTHS = 4
# With those for "unknown" and "not asked".
MOST_CODES = 12
# Among births ever, or in five years, second ones are far commoner than twins are.
MOST_TWINS = 0.1
SEX = ("sex", "sexe", "sexo", "gender")
MEN = re.compile(r"(?:\d )?(?:males?|m[ae]n|masculino?|hommes?|hombres?|varon)")
YES, NO = ("yes", "oui", "si", "sí", "true"), ("no", "non", "false")


def recognises(heads: Heads) -> bool:
    """Ages are repeated, and each row counts one woman or does not count women at all."""
    roles = heads.roles("age", "births", "women")
    columns = heads.source.read(roles.values())
    age, births = columns[roles["age"]], columns[roles["births"]]
    if len(age) < 2 * age.cells.n_unique():
        return False
    if "women" in roles:
        return bool(columns[roles["women"]].matches([1]).all())
    if "rate" in heads or "exposure" in heads or births.cells.n_unique() > MOST_CODES:
        return False
    none, one, more = (births.matches(codes).sum() for codes in (("0", *NO), ("1", *YES), ("2", "3")))
    return bool(none > one and more <= MOST_TWINS * one + 1)


def read(source: Source, study: Study, heads: Heads) -> Counts:
    sex = [source.find(name) for name in SEX if name in source][:1]
    table = Table(source, study, Reading("census", counts.roles_of(heads, study)), others=sex)
    units.refuse_other_periods(table)
    table.set_aside(table["age"].matches(study.survey.missing), "unknown_age", [table["age"].name])
    ages, (youngest, oldest) = written_ages(table["age"]), study.rates.ages
    table.set_aside((ages.last < youngest) | (ages.first > oldest), "other_ages", [table["age"].name])
    for name in sex:
        _drop_men(table, table.columns[name])
    table.set_aside(table["births"].matches(study.survey.missing), "unknown_births", [table["births"].name])

    # Those whom `where` leaves out only count in the design, and may hold codes for "not asked".
    chosen = table.plan.chosen(table.planned())
    births = _births(table["births"], chosen)
    daughters = _births(table["daughters"], chosen) if "daughters" in table else None
    ages = table.ages()
    if (ages.widths == 1).all() and not ages.is_open.any():
        first, last = ages.first.min(), ages.last.max()
        groups = AgeGroups.regular(first, last, 1), ages.first - first
    else:
        groups = ages.groups()
    return counts.assemble(table, ages, groups, np.ones(len(table)), births, daughters)


def _drop_men(table: Table, sex: Column) -> None:
    found = sex.categories()
    men = [at for at, name in enumerate(found.names) if MEN.fullmatch(plain_words(name))]
    table.set_aside(np.isin(found.codes, men), "men", [sex.name])
    if len(found.names) - len(men) > 1 and sex.name not in table.named:
        raise InputError(
            f"{sex.file}, column {sex.name}",
            f"it has the values {', '.join(found.names[:5])}, so some rows may be men.",
            f'Keep the women with a condition, as in --where "{sex.name} = 2".',
        )


def _births(column: Column, chosen: np.ndarray) -> Vector:
    births, own = np.zeros(len(column)), column.keep(chosen)
    yes, no = own.matches(YES), own.matches(NO)
    values = yes.astype(float) if (yes | no).all() else own.counts()
    own.reject(
        values > MOST_BIRTHS,
        "{cell} is too many births for one woman in a year.",
        'Fix the cell, or add it to survey.missing if it means "unknown".',
    )
    births[chosen] = values
    return births
