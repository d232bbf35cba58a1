"""Files in, surveys and tables out."""

from collections.abc import Sequence
from dataclasses import replace

from fertreport.data.dataset import Dataset
from fertreport.errors import InputError
from fertreport.readers.files import open_source, with_notation
from fertreport.readers.formats.frames import frame_source
from fertreport.readers.source import Source
from fertreport.readers.survey.layouts import recognise
from fertreport.readers.survey.reader import read_survey
from fertreport.readers.tables.reader import read_table
from fertreport.settings.study import Study

__all__ = ["Source", "frame_source", "open_source", "read_dataset"]


def read_dataset(
    study: Study, source: Source | None = None, births: Source | None = None, only: Sequence[str] = ()
) -> Dataset:
    """The study's data: a small table if its column names say so, and otherwise a survey.

    `source` and `births` stand in for the files that the study names. `only` names the analyses asked for.
    """
    if source is None:
        if study.survey.file is None:
            raise InputError(
                "setting survey.file", "no data file is named.", 'Add file = "…" under [survey].'
            )
        source = open_source(study.survey.file, study.survey)
    source = with_notation(source, study.survey)
    may_be_table = study.survey.interview_date is None and recognise(source, study.survey).programme is None
    births = births and with_notation(births, study.survey)
    table = read_table(source, study) if may_be_table else None
    data = read_survey(source, study, births, only) if table is None else table
    return replace(data, sources={"women": source, **({"births": births} if births else {})})
