"""The commented study file that `fertreport init` writes."""

import json
import os
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fertreport.analyses import ANALYSES, load_analysis
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.readers import Source, open_source, read_dataset
from fertreport.readers.survey.layouts import Layout, complete_births, recognise
from fertreport.readers.survey.reader import UnknownLayoutError
from fertreport.readers.survey.wrong_files import refuse_other_files
from fertreport.readers.tables.roles import Heads
from fertreport.readers.vocabulary import is_table_header
from fertreport.report.english import ENGLISH
from fertreport.report.provenance import data_remarks
from fertreport.settings.study import Study
from fertreport.settings.survey import SurveySettings

COLUMNS_LISTED = 150
FEWER_THAN_A_SURVEY = 4
OTHER_SECTIONS = (
    "Other columns for the standard tables go under [survey.questions], the household members' file under "
    "[survey.members], and shares or means of your own under [indicators]. The setting fecundability.where "
    "can keep the women who never used contraception."
)
# Each setting with its meaning, and the form in which it is written.
SURVEY = {
    "interview_date": ('Needed. Century-month codes, calendar dates, or { year = "…", month = "…" }.', '"…"'),
    "birth_date": ("Needed. The woman's own date of birth.", '"…"'),
    "id": ("One column or a list. Needed if births are in a file of their own.", '"…"'),
    "weight": ("The sampling weight, scaled or not.", '"…"'),
    "stratum": ("One column, or a list of columns to cross.", '"…"'),
    "cluster": ("The primary sampling unit.", '"…"'),
    "marriage_date": ("The date of first marriage or union.", '"…"'),
    "currently_married": ("Codes or labels.", '{ column = "…", values = [1] }'),
    "cohabitation_date": ("Where living together starts after the wedding.", '"…"'),
    "first_conception_date": ("Where the survey has a pregnancy history.", '"…"'),
    "all_women_factor": ("Needed if only ever-married women were interviewed.", '"…"'),
    "missing": ('Codes that mean "none" or "unknown" in a date.', "[9999]"),
    "pooled_by": ("In a file of several surveys, the column that tells them apart.", '"…"'),
}
TABLE = {
    "sheet": ("The sheet of a workbook, if it is not the largest.", '"…"'),
    "decimal": ("The decimal mark, where a number such as 1,234 could be read in two ways.", '"."'),
    "weight": ("The sampling weight, for rows of a census sample.", '"…"'),
    "missing": ('Codes that mean "unknown".', "[99]"),
}
BIRTHS = {
    "file": ("Only if births are in a file of their own, with a row for each.", '"births.csv"'),
    "mother": ("The mother's id in that file, if it is not named as in survey.id.", '"…"'),
    "date": ('A column of that file, or a pattern such as "b3_??" for columns beside the mother.', '"…"'),
    "female": ("Codes or labels. Needed for the reproduction rates.", '{ column = "…", values = [2] }'),
    "where": ("In a file of pregnancies, the condition that picks the live births.", '"… = 1"'),
    "months": (
        'How far back the births are complete, or "all". By default it is judged from the file.',
        "60",
    ),
}


@dataclass(frozen=True)
class Starter:
    """`summary` is what the file's opening comment says, a line for each point."""

    text: str
    summary: tuple[str, ...]


def start_study(file: Path, target: Path) -> Starter:
    source = open_source(file)
    given = SurveySettings(file=file)
    refuse_other_files(source, given)
    layout = recognise(source, given)
    data: Dataset | None = None
    try:
        data = read_dataset(Study(survey=given), source)
        summary = list(_found(data))
    except UnknownLayoutError:
        summary = [
            "No layout was recognised. Fill in interview_date, birth_date and the date of births.",
            "With these, rates, history, birth_order and quality can be run.",
            "marital also needs currently_married; fecundability, that and marriage_date.",
            "A small table needs the columns age, women and births; or age and rate; or months or cycles.",
        ]
    except InputError as error:
        summary = [f"The file cannot be run as it stands. {error.place}: {error.cause} {error.cure}"]
    lines = [line for point in summary for line in _comment(point)]
    lines += ["", '# title = "Fertility in …"', '# source = "The survey, and who made it"']
    is_table = not isinstance(data, Survey) if data else not layout.programme and _looks_like_table(source)
    lines += _domains(layout, data, is_table)
    lines += ["", "[survey]", f"file = {_toml(_relative(file, target))}"]
    lines += _table(source, layout, data) if is_table else _survey(layout, target)
    if layout.programme:
        lines += ["", *_comment(OTHER_SECTIONS)]
    else:
        lines += ["", *_columns(source)]
    return Starter("\n".join(lines) + "\n", tuple(summary))


def _looks_like_table(source: Source) -> bool:
    heads = Heads(source)
    has_class = any(role in heads for role in ("age", "months", "cycles"))
    return is_table_header(source.names) or (has_class and len(source.names) <= FEWER_THAN_A_SURVEY)


def _domains(layout: Layout, data: Dataset | None, is_table: bool) -> Iterator[str]:
    """What a run would choose is written out, since naming `by` alone turns the characteristics off."""
    by = tuple(each.by for each in data.groupings[1:]) if data else layout.by
    characteristics = tuple(each.by for each in data.characteristics) if data else layout.characteristics
    yield '# A report is written for each group of these columns. "a*b" crosses two of them.'
    yield f"by = {_toml(by)}" if by else '# by = ["…"]'
    if not is_table:
        yield "# The background rows of the tables, in every report."
        yield (
            f"characteristics = {_toml(characteristics)}" if characteristics else '# characteristics = ["…"]'
        )
        yield "# Earlier surveys to compare with: data files, study files or output folders."
        yield '# earlier = ["…"]'
    yield "# Keeps the women who meet a condition on the file's columns, with the whole design."
    yield "# where = \"… in (1, 2) and … = 'rural'\""


def _table(source: Source, layout: Layout, data: Dataset | None) -> Iterator[str]:
    counts = isinstance(data, Counts) or (data is None and "births" in Heads(source))
    yield from _section({key: each for key, each in TABLE.items() if counts or key != "weight"}, {}, layout)
    if isinstance(data, Counts) and data.daughters is not None:
        yield from (
            "",
            "[rates]",
            "# A female life table, for the net reproduction rate.",
            '# life_table = "…"',
        )
    if isinstance(data, Schedules) and data.year.any():
        yield from (
            "",
            "[birth_order]",
            "# By default, each population's latest.",
            f"# year = {data.year.max()}",
        )


def _found(data: Dataset) -> Iterator[str]:
    about = data.about
    yield from (f"{ENGLISH.phrase(label)}: {ENGLISH.phrase(text)}." for label, text in about.facts)
    yield from data_remarks(about, ENGLISH)
    yield from map(ENGLISH.phrase, about.cautions)
    for name in ANALYSES:
        needs = load_analysis(name).needs(data)
        yield f"The analysis {name} " + (f"needs {ENGLISH.phrase(needs)}." if needs else "can be run.")


def _survey(layout: Layout, target: Path) -> Iterator[str]:
    settings = layout.settings
    if settings.births.file:
        settings = complete_births(open_source(settings.births.file, births=True), layout)
    found = settings.model_dump(exclude_defaults=True)
    births = found.get("births", {})
    if "file" in births:
        births["file"] = _relative(births["file"], target)
    yield from _section(SURVEY, found, layout)
    yield from ("", "[survey.births]")
    yield from _section(BIRTHS, births, layout)


def _section(keys: dict[str, tuple[str, str]], found: dict[str, Any], layout: Layout) -> Iterator[str]:
    for key, (meaning, form) in keys.items():
        yield ""
        # Left unset, these are settled from the data and its labels, which a written value would override.
        if layout.programme and (key in ("stratum", "cluster") or isinstance(found.get(key), dict)):
            yield f"# {meaning} Chosen from the file unless it is set here."
            yield f"# {key} = {_toml(found[key]) if key in found else form}"
        else:
            yield f"# {meaning}"
            yield f"{key} = {_toml(found[key])}" if key in found else f"# {key} = {form}"


def _columns(source: Source) -> Iterator[str]:
    names = [name for name in source.names if name]
    yield "# The file's columns:"
    if any(source.labels.values()):
        for name in names[:COLUMNS_LISTED]:
            yield from _comment(f"{name}: {source.labels[name]}" if source.labels.get(name) else name)
    else:
        yield from _comment(", ".join(names[:COLUMNS_LISTED]))
    if len(names) > COLUMNS_LISTED:
        yield f"# and {len(names) - COLUMNS_LISTED:,} more."


def _comment(text: str) -> list[str]:
    printable = "".join(char if char.isprintable() else " " for char in text)
    return textwrap.wrap(printable, 100, initial_indent="# ", subsequent_indent="#   ")


def _relative(file: Path, target: Path) -> str:
    try:
        return Path(os.path.relpath(file.parent.resolve() / file.name, target.parent.resolve())).as_posix()
    except ValueError:
        # Windows has no path from one drive to another.
        return file.absolute().as_posix()


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return f"{value:g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
