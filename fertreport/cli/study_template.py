"""The commented study file that `fertreport init` writes."""

import json
import os
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fertreport.analyses import ANALYSES, load_analysis
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.readers import Source, open_source, read_dataset
from fertreport.readers.survey.layouts import Layout, complete_births, recognise
from fertreport.readers.survey.reader import UnknownLayoutError
from fertreport.readers.survey.wrong_files import refuse_other_files
from fertreport.report.english import ENGLISH
from fertreport.report.provenance import data_remarks
from fertreport.settings.study import Study
from fertreport.settings.survey import SurveySettings

COLUMNS_LISTED = 150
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
}
BIRTHS = {
    "file": ("Only if births are in a file of their own, with a row for each.", '"births.csv"'),
    "mother": ("The mother's id in that file, if it is not named as in survey.id.", '"…"'),
    "date": ('A column of that file, or a pattern such as "b3_??" for columns beside the mother.', '"…"'),
    "female": ("Codes or labels. Needed for the reproduction rates.", '{ column = "…", values = [2] }'),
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
        ]
    except InputError as error:
        summary = [f"The file cannot be run as it stands. {error.place}: {error.cause} {error.cure}"]
    lines = [line for point in summary for line in _comment(point)]
    lines += ["", '# title = "Fertility in …"', '# source = "The survey, and who made it"']
    lines += ["# A report is written for each group of these columns."]
    lines += [f"by = {_toml(layout.by)}" if layout.by else '# by = ["…"]']
    lines += ["", "[survey]", f"file = {_toml(_relative(file, target))}"]
    if data is None or isinstance(data, Survey):
        lines += _survey(layout, target)
    if not layout.programme:
        lines += ["", *_columns(source)]
    return Starter("\n".join(lines) + "\n", tuple(summary))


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
