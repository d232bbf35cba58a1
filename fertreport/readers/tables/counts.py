"""Counts tables: `age`, `women`, `births`, and perhaps `daughters`, `stratum` and `population`."""

import numpy as np

from fertreport.data.counts import Counts
from fertreport.estimators.arrays import Integers
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.column import Column
from fertreport.readers.groupings import grouping_columns, read_groupings
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.design import read_population, read_strata
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.tables import tidying
from fertreport.results.about import About
from fertreport.settings.study import Study

MEASURED = ("women", "births", "daughters", "population")
OPTIONAL = (
    tidying.OptionalColumn("daughters", "the births of girls", ("girls", "female_births")),
    tidying.OptionalColumn("population", "the number of women in the stratum", ("pop", "population_size")),
)
STRATUM = tidying.OptionalColumn("stratum", "each row's stratum", ("strata",))


def recognises(source: Source) -> bool:
    return all(name in source for name in ("age", "women", "births"))


def read(source: Source, study: Study) -> Counts:
    by = study.by or ()
    known = [name for name in ("age", "stratum", *MEASURED) if name in source]
    named, remarks = grouping_columns(by, study), Remarks()
    # Strata matter only beside their populations.
    tidying.refuse_misnamed(source, (*OPTIONAL, *[STRATUM] * ("population" in source)), [*known, *named])
    identifying = tidying.unused(source, ("age", *MEASURED))
    columns = source.read([*known, *identifying, *named])
    repeating = [name for name in columns if name_key(name) not in ("age", "women", "births", "daughters")]
    columns = tidying.filled_down(columns, repeating, columns["age"], remarks)
    columns = tidying.without_totals(columns, identifying, "age", ("women", "births"), remarks)
    in_use = ["age", *MEASURED, *named, *["stratum"] * ("population" in source)]
    tidying.note_unused(columns, tidying.unused(source, in_use), remarks)
    ages, age = _age_groups(columns["age"])
    keys = np.column_stack([age, *(columns[name].kinds().codes for name in identifying)])
    repeated = ~np.isin(np.arange(len(age)), np.unique(keys, axis=0, return_index=True)[1])
    columns["age"].reject(
        repeated, "the age {cell} is repeated.", "Give each age once in each stratum or group."
    )

    women, births = columns["women"].counts(), columns["births"].counts()
    columns["women"].reject(
        np.full(len(women), not women.any()), "the table has no women.", "Fill in the counts."
    )
    columns["births"].reject(
        births > women, "{cell} births are more than the women.", "Check the two columns."
    )
    columns["age"].reject_childhood(births > 0)
    daughters = columns["daughters"].counts() if "daughters" in columns else None
    if daughters is not None:
        columns["daughters"].reject(daughters > births, "{cell} is more than the births.", "Check the row.")

    if "population" in columns:
        stratum, _ = read_strata([columns["stratum"]] if "stratum" in columns else [], len(age))
        population = read_population(columns["population"], stratum, women)
        columns["women"].reject(
            (np.bincount(stratum, women) == 0)[stratum],
            "this stratum has no women.",
            "Merge it with another.",
        )
        design = f"Sample without replacement, in {len(population):,} strata"
    else:
        stratum, population = np.zeros(len(age), int), np.array([np.inf])
        design = "Simple random sample of an infinite population (the table gives no population)"
    facts = (("Women", f"{women.sum():,.0f}"), ("Births", f"{births.sum():,.0f}"), ("Design", design))
    return Counts(
        about=About((source.path,), facts, tuple(remarks.notes), remarks.set_aside),
        groupings=read_groupings(columns, by, study),
        ages=ages,
        age=age,
        women=women,
        births=births,
        daughters=daughters,
        stratum=stratum,
        population=population,
    )


def _age_groups(column: Column) -> tuple[AgeGroups, Integers]:
    first, last = column.age_ranges()
    open_ended = column.text.str.contains(r"[-+](?:\s*\pL*)$").to_numpy()
    column.reject(open_ended, "{cell} has no end, so its width is unknown.", "Write it as in 45-49.")
    ages = AgeGroups(tuple(np.union1d(first, [last.max() + 1]).tolist()))
    age = ages.index(first)
    column.reject(
        last + 1 != np.array(ages.edges)[age + 1],
        "{cell} does not meet the next age group: there is a gap or an overlap.",
        "Give every age once, in adjoining groups such as 15-19 and 20-24.",
    )
    return ages, age
