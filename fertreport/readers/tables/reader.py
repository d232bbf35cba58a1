"""Tells the kinds of small table apart by their heads."""

import re

from fertreport.data.dataset import Dataset
from fertreport.data.reading import Reading
from fertreport.errors import InputError
from fertreport.readers.formats.header import TABLE_COLUMNS
from fertreport.readers.source import Source
from fertreport.readers.tables import census, counts, rates, schedules, waits, wide
from fertreport.readers.tables.roles import Heads
from fertreport.readers.vocabulary import life_table_role, plain_words
from fertreport.settings.study import Study

CUMULATIVE = re.compile(r"\b(?:cumul\w*|acumulad\w+|cpfr|ccfr|ever born|ceb|mean parity|average parity)\b")
# With more columns than this, an unknown file is more likely a survey than a table.
MOST_COLUMNS_EXPLAINED = 8


def read_table(source: Source, study: Study) -> Dataset | None:
    """None if the file is no small table."""
    if study.survey.birth_date:
        return None
    heads = Heads(source)
    if schedules.recognises(source):
        return schedules.read(source, study, heads)
    if "age" in heads and "births" in heads:
        if census.recognises(heads):
            return census.read(source, study, heads)
        if "exposure" in heads and "women" not in source:
            return rates.read(source, study, Reading("rates", heads.roles("age", "births", "exposure")))
        if "women" in heads:
            return counts.read(source, study, heads)
    if waits.recognises(heads):
        return waits.read(source, study, heads)
    if "age" in heads and len(heads.candidates.get("rate", ())) == 1:
        return rates.read(source, study, Reading("rates", heads.roles("age", "rate")))
    if "age" not in heads:
        stacked = wide.ages_in_columns(source) if len(source.names) <= 2 * TABLE_COLUMNS else None
    else:
        _refuse_near_misses(source, heads)
        stacked = wide.groups_in_columns(heads) if len(source.names) <= TABLE_COLUMNS else None
    return rates.read(stacked[0], study, stacked[1]) if stacked else None


def _refuse_near_misses(source: Source, heads: Heads) -> None:
    file = source.path.name
    if {"lx", "Lx"} <= set(map(life_table_role, source.names)):
        raise InputError(
            file, "this is a life table.", "Name it in rates.life_table, beside a survey or counts."
        )
    if len(source.names) > MOST_COLUMNS_EXPLAINED:
        return
    if "births" in heads and "population" in heads:
        cause = f'column "{heads.candidates["population"][0]}" may count men as well as women.'
        raise InputError(file, cause, 'If it counts women alone, name it "women".')
    cumulative = [name for name in source.names if CUMULATIVE.search(plain_words(name))]
    age = heads.candidates["age"][0]
    if not source.read([age])[age].cells.is_unique().all():
        return
    if cumulative:
        raise InputError(
            file,
            f'column "{cumulative[0]}" is cumulative, and gives no rates for a period.',
            'Give one year’s births beside the women, or the yearly rate at each age in a column "rate".',
        )
    if "daughters" in heads and "births" not in heads and "women" in heads:
        cause = (
            f'column "{heads.candidates["daughters"][0]}" counts girls, and no column counts all the births.'
        )
        raise InputError(file, cause, 'Add a column "births" with the boys and girls together.')
