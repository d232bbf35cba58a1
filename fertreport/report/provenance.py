"""The appendix on what a report was made from: data, settings and software."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel

from fertreport.document.model import Block, Bullets, Facts, Heading, Section
from fertreport.document.table import Column, Number, Row, Table
from fertreport.document.wording import Wording
from fertreport.results.about import About

# These are on the title page, or say nothing of the numbers.
UNLISTED = {"title", "source", "organisation", "report", "r_timeout"}


def data_appendix(
    about: About, left_out: Sequence[str], settings: BaseModel, versions: Mapping[str, str], say: Wording
) -> Section:
    blocks: list[Block] = []
    if about.files:
        blocks.append(
            Facts(
                (
                    (say("report.data.files"), ", ".join(path.name for path in about.files)),
                    *_facts(about, say),
                )
            )
        )
    if about.notes or left_out:
        blocks.append(Bullets((*map(say.phrase, about.notes), *left_out)))
    if about.set_aside:
        rows = tuple(Row(say.phrase(reason), (Number(count),)) for reason, count in about.set_aside.items())
        blocks.append(
            Table(
                say("report.data.set_aside"),
                say("report.data.reason"),
                (Column(say("report.data.records")),),
                rows,
            )
        )
    chosen = settings.model_dump(exclude_defaults=True, exclude=UNLISTED)
    listed = [f"{key} = {value}" for key, value in _flat(chosen) if key != "survey.file"]
    software = ", ".join(f"{name} {version}" for name, version in versions.items())
    facts = {"settings": "; ".join(listed) or say("report.data.defaults"), "software": software}
    blocks.append(Heading(say("report.data.settings_heading")))
    blocks.append(Facts(tuple((say(f"report.data.{key}"), text) for key, text in facts.items())))
    return Section(say("report.data.heading"), tuple(blocks), appendix=True)


def data_summary(about: About, say: Wording) -> str:
    return say("report.data.read", file=about.files[0].name, facts=about.facts)


def data_remarks(about: About, say: Wording) -> list[str]:
    """The records set aside, and then the notes."""
    set_aside = [
        say("report.data.set_aside_count", count=n, reason=why) for why, n in about.set_aside.items()
    ]
    return [*set_aside, *map(say.phrase, about.notes)]


def _facts(about: About, say: Wording) -> list[tuple[str, str]]:
    return [(say.phrase(label), say.phrase(text)) for label, text in about.facts]


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", json.dumps(_plain(value), ensure_ascii=False, default=str)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    # A report is sent to others, who have no use for the author's folders.
    return value.name if isinstance(value, PurePath) else value
