"""Tells the kinds of small table apart."""

from dataclasses import replace

from fertreport.data.dataset import Dataset
from fertreport.readers.source import Source
from fertreport.readers.tables import counts, schedules, waits
from fertreport.settings.study import Study


def read_table(source: Source, study: Study) -> Dataset | None:
    """None if the file is no small table."""
    for kind in (counts, schedules, waits):
        if kind.recognises(source):
            table = kind.read(source, study)
            return replace(table, about=replace(table.about, notes=(*source.notes, *table.about.notes)))
    return None
