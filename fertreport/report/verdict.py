"""R's verdict as a sentence, and the appendix that backs it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isnan, nan

from fertreport.document.model import Block, Paragraph, Section
from fertreport.document.table import Column, Number, Row, Table
from fertreport.document.wording import Wording
from fertreport.results.verdicts import DIFFERS, R_FAILED, Comparison, Verdict

MOST_LISTED = 200


def verdict_sentence(verdict: Verdict, say: Wording) -> str:
    verdict = replace(verdict, reason=say.phrase(verdict.reason))
    if verdict.all_agree:
        keys = ["agrees"]
    elif verdict.unchecked == verdict.total:
        keys = ["none"]
    else:
        keys = ["differs"] * bool(verdict.differs) + ["some"] * bool(verdict.unchecked)
    return " ".join(say(f"report.verdict.{key}", verdict=verdict) for key in keys)


def validation_appendix(
    comparisons: Sequence[Comparison], headings: Mapping[str, str], r_methods: Sequence[str], say: Wording
) -> Section:
    """`headings` names each analysis. `r_methods` says what R recomputed."""
    verdict = Verdict.of(comparisons)
    blocks: list[Block] = [Paragraph(verdict_sentence(verdict, say))]
    if verdict.not_run < verdict.total:
        blocks += map(Paragraph, filter(None, [say("report.validation.intro"), *r_methods]))
        blocks.append(_summary(comparisons, headings, say))
    if problems := [each for each in comparisons if each.verdict in (DIFFERS, R_FAILED)]:
        blocks.append(_problems(sorted(problems, key=lambda each: each.verdict), say))
    return Section(say("report.validation.heading"), tuple(blocks), appendix=True)


def _summary(comparisons: Sequence[Comparison], headings: Mapping[str, str], say: Wording) -> Table:
    grouped: dict[str, dict[str, list[Comparison]]] = {name: defaultdict(list) for name in headings}
    for each in comparisons:
        grouped.setdefault(each.key.analysis, defaultdict(list))[
            each.r_function or "No answer from R"
        ].append(each)
    rows = []
    for analysis, by_function in grouped.items():
        rows += (
            [Row(headings.get(analysis) or say("validation.counts"), kind="heading")] if by_function else []
        )
        for function, members in sorted(by_function.items()):
            verdict = Verdict.of(members)
            largest = max((each.relative_difference for each in members if not isnan(each.r)), default=nan)
            counts = map(Number, (verdict.total, verdict.agrees, verdict.differs, verdict.unchecked))
            rows.append(Row(function, (*counts, Number(largest, 1, "scientific") if largest else Number(0))))
    columns = tuple(map(Column, ("Checks", "Agree", "Differ", "Unchecked", "Largest difference")))
    key = "report.validation.summary"
    return Table(say(f"{key}.title"), "R function", columns, tuple(rows), say.each(f"{key}.notes"))


def _problems(problems: Sequence[Comparison], say: Wording) -> Table:
    columns = (
        Column("Quantity", text=True),
        Column("This report"),
        Column("R"),
        Column("Verdict", text=True),
    )
    rows = tuple(
        Row(
            each.key.group,
            (
                ", ".join(filter(None, (each.key.analysis, *each.key[3:], each.statistic))),
                Number(each.python, 6, "scientific"),
                Number(each.r, 6, "scientific"),
                "differs" if each.verdict == DIFFERS else "R failed",
            ),
        )
        for each in problems[:MOST_LISTED]
    )
    notes = (say("report.validation.most_listed", count=MOST_LISTED),) if len(problems) > MOST_LISTED else ()
    return Table(say("report.validation.problems.title"), "Group", columns, rows, notes)
