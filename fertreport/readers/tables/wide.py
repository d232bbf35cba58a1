"""Rates with a column for each group or for each age, as reports print them, stacked into rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.data.reading import Layout, Reading
from fertreport.errors import InputError
from fertreport.readers.source import ROW, Source
from fertreport.readers.tables.ages import parse_age
from fertreport.readers.tables.roles import Heads
from fertreport.readers.tables.tidying import SUMMARY, labelled
from fertreport.readers.vocabulary import plain_words, role_of

FERTILITY_RATES = re.compile(
    r"\basfrs?\b|\bfertility rates?\b|\bspecific (?:fertility|birth rates?)\b|"
    r"\btaux\b.* fecondite\b|\btasas?\b.* fecundidad\b"
)
SHARES = re.compile(r"\bpercent(?:age)? (?:distribution|age specific)|\bpasfr\b|\bcumul")
NOT_A_GROUP = re.compile(
    r"\b(?:se|s e|ci|error|lower|upper|limits?|change|difference|ratio|number|n|index|id)\b"
)
NUMBER = r"^[\[(]?\d[\d.,]*(?:[eE]-\d+)?[\])]?$"
FEWEST_AGES = 5


def groups_in_columns(heads: Heads) -> tuple[Source, Reading] | None:
    """Only a title, the heads or a row "TFR" can show that bare numbers are fertility rates."""
    source, age = heads.source, heads.roles("age")["age"]
    names = [name for name in source.names if name and name != age and source.names.count(name) == 1]
    columns = source.read([age, *names])
    ages = columns[age].categories()
    is_age = np.array([*(parse_age(name) is not None for name in ages.names), False])[ages.codes]
    said = _says_rates(source.preamble, *names) or labelled(columns[age], SUMMARY, whole=False).any()
    if not said or "births" in heads:
        return None
    numeric = [
        name
        for name in names
        if columns[name].keep(is_age).text.str.contains(NUMBER).sum() > is_age.sum() / 2
    ]
    groups = [
        name
        for name in numeric
        if role_of(name) in (None, "rate") and not NOT_A_GROUP.search(plain_words(name))
    ]
    if not groups:
        return None
    kept = [age, *(name for name in names if name not in numeric or role_of(name) == "year")]
    return _stacked(source, kept, {name: name for name in groups}, "group", {"age": age})


def ages_in_columns(source: Source) -> tuple[Source, Reading] | None:
    ages = {name: age for name in source.names if (age := parse_age(name))}
    if len(ages) < FEWEST_AGES or not all(10 <= age.first <= 55 for age in ages.values()):
        return None
    kept = [name for name in source.names if name and name not in ages and source.names.count(name) == 1]
    words = (
        [cell for column in source.read(kept).values() for cell in column.text.drop_nulls().unique()]
        if kept
        else []
    )
    if not _says_rates(source.preamble, source.path.stem, *kept, *words):
        raise InputError(
            source.path.name,
            f"the ages ({', '.join(list(ages)[:3])}, …) run across the header, "
            "and nothing says what the numbers are.",
            'Give a row to each age, with the columns "age", "women" and "births", or "age" and "rate". '
            'For rates, a title such as "Age-specific fertility rates" will also do.',
        )
    return _stacked(source, kept, {name: name for name in ages}, "age", {})


def _says_rates(*texts: str) -> bool:
    words = plain_words(" ".join(texts))
    return bool(FERTILITY_RATES.search(words)) and not SHARES.search(words)


def _stacked(
    source: Source, kept: Sequence[str], across: Mapping[str, str], key: str, roles: Mapping[str, str]
) -> tuple[Source, Reading]:
    """The heads of `across` go into a column named `key`, and their cells into "rate"."""
    kept = [name for name in kept if name.lower() not in (key, "rate")]
    columns = source.read([*kept, *across])
    rows = pl.Series(ROW, columns[next(iter(across))].row_numbers)
    beside = pl.DataFrame([rows, *(columns[name].cells for name in kept)])
    parts = [
        beside.with_columns(pl.lit(name).alias(key), columns[name].text.alias("rate")) for name in across
    ]
    frame = pl.concat(parts).sort(ROW, maintain_order=True)
    long = replace(source, names=(*kept, key, "rate"), load=lambda wanted: frame[[ROW, *wanted]])
    layout: Layout = "ages in columns" if key == "age" else "groups in columns"
    return long, Reading("rates", {"age": "age", **roles, "rate": "rate"}, layout, across)
