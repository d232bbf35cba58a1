"""R's verdict as a sentence, and the appendix that backs it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fertreport.document.model import Block, Paragraph, Section
from fertreport.document.table import Column, Number, Row, Table
from fertreport.document.wording import Wording
from fertreport.results.check_record import MOST_PROBLEMS, CheckRecord, Tally, verdict_of
from fertreport.results.notes import Phrase
from fertreport.results.verdicts import COUNTS, DIFFERS, Comparison, Verdict

MOST_REASONS = 40


def verdict_sentence(record: CheckRecord, say: Wording) -> str:
    verdict = replace(record.verdict, reason=say.phrase(record.verdict.reason))
    if verdict.unchecked == verdict.total:
        return say("report.verdict.none", verdict=verdict)
    keys = ["report.verdict.agrees"] if verdict.all_agree else []
    if verdict.differs:
        keys.append("report.verdict.differs")
    if verdict.unchecked:
        keys.append("report.verdict.some")
    if record.from_file and verdict.all_agree and verdict.confirmed < verdict.numbers:
        keys.append("validation.verdict.share")
    if record.raw_columns:
        keys.append("validation.verdict.raw_columns")
    return " ".join(say(key, verdict=verdict) for key in keys)


def validation_appendix(
    record: CheckRecord, headings: Mapping[str, str], r_methods: Sequence[str], say: Wording
) -> Section:
    """`headings` names each analysis. `r_methods` says what R recomputed."""
    verdict = record.verdict
    headings = {COUNTS: say("validation.counts"), **headings}
    blocks: list[Block] = [Paragraph(verdict_sentence(record, say))]
    if verdict.not_run < verdict.total:
        blocks += map(Paragraph, filter(None, [*_introduction(record, say), *r_methods]))
        blocks.append(_summary(record.tallies, headings, say))
        blocks += _not_checked(record, headings, say)
    if record.problems:
        blocks.append(_problems(record.problems, verdict, say))
    return Section(say("report.validation.heading"), tuple(blocks), appendix=True)


def _introduction(record: CheckRecord, say: Wording) -> Iterator[str]:
    yield say("report.validation.intro")
    if record.from_file:
        start = [*map(say.phrase, record.raw_columns)] or [say("validation.from_file")]
        yield " ".join([*start, say("validation.derived")])
        yield say("validation.share", verdict=record.verdict)


def _summary(tallies: Sequence[Tally], headings: Mapping[str, str], say: Wording) -> Table:
    grouped: dict[str, dict[str, list[Tally]]] = {name: defaultdict(list) for name in headings}
    no_answer = say("validation.no_answer")
    for each in tallies:
        grouped.setdefault(each.analysis, defaultdict(list))[each.r_function or no_answer].append(each)
    rows = []
    for analysis, by_function in grouped.items():
        rows += [Row(headings.get(analysis, analysis), kind="heading")] if by_function else []
        for function, members in sorted(by_function.items()):
            verdict, largest = verdict_of(members), max(each.largest_difference for each in members)
            counts = map(Number, (verdict.total, verdict.agrees, verdict.differs, verdict.unchecked))
            rows.append(Row(function, (*counts, Number(largest, 1, "scientific") if largest else Number(0))))
    heads = ("checks", "agree", "differ", "unchecked", "largest")
    columns = tuple(Column(say(f"validation.heads.{name}")) for name in heads)
    key = "report.validation.summary"
    stub = say("validation.heads.function")
    return Table(say(f"{key}.title"), stub, columns, tuple(rows), say.each(f"{key}.notes"))


def _not_checked(record: CheckRecord, headings: Mapping[str, str], say: Wording) -> Iterator[Table]:
    counts: Counter[tuple[str, Phrase]] = Counter()
    for omission in record.omissions:
        counts[omission.analysis, omission.reason] += omission.count
    for tally in record.tallies:
        if tally.failed or tally.not_run:
            counts[tally.analysis, tally.reason] += tally.failed + tally.not_run
    rows = tuple(
        Row(headings.get(analysis, analysis), (Number(count), say.phrase(reason)))
        for (analysis, reason), count in counts.most_common(MOST_REASONS)
    )
    if rows:
        columns = Column(say("validation.heads.values")), Column(say("validation.heads.why"), text=True)
        notes = say.each("validation.not_checked.notes", more=len(counts) - len(rows))
        yield Table(
            say("validation.not_checked.title"), say("validation.heads.chapter"), columns, rows, notes
        )


def _problems(problems: Sequence[Comparison], verdict: Verdict, say: Wording) -> Table:
    columns = tuple(
        Column(say(f"validation.heads.{name}"), text=name in ("quantity", "verdict"))
        for name in ("quantity", "ours", "r", "verdict")
    )
    rows = tuple(
        Row(
            each.key.group,
            (
                ", ".join(filter(None, (each.key.analysis, *each.key[3:], each.statistic))),
                Number(each.python, 6, "scientific"),
                Number(each.r, 6, "scientific"),
                say("validation.differs" if each.verdict == DIFFERS else "validation.failed"),
            ),
        )
        for each in sorted(problems, key=lambda each: each.verdict)[:MOST_PROBLEMS]
    )
    notes = say.each("validation.problems.notes")
    if verdict.differs + verdict.failed > len(rows):
        notes = (*notes, say("report.validation.most_listed", count=len(rows)))
    return Table(say("report.validation.problems.title"), say("validation.heads.group"), columns, rows, notes)
