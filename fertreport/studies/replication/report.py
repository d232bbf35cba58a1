"""From the settings and the user's files to the replication report."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import Any

from fertreport.document.model import Block, Document, Paragraph, Section
from fertreport.document.table import Column, Row, Table
from fertreport.document.wording import Wording
from fertreport.executor import open_executor
from fertreport.executor.progress import Progress
from fertreport.output.publication import PlannedReport, Publication
from fertreport.output.publish import Published, publish, report_formats
from fertreport.report.english import ENGLISH
from fertreport.report.house import HouseStyle, read_house_style
from fertreport.report.provenance import data_appendix, data_remarks, data_summary
from fertreport.report.verdict import validation_appendix
from fertreport.report.view import View
from fertreport.results.about import About
from fertreport.results.check_record import CheckRecord
from fertreport.results.rows import Results
from fertreport.settings.options import Options
from fertreport.settings.study import check_settings
from fertreport.studies.replication.checking import check_replication
from fertreport.studies.replication.hfd import YEARS, analyse_hfd
from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.matching import VERDICTS
from fertreport.studies.replication.nfhs import analyse_nfhs
from fertreport.studies.replication.review import Review
from fertreport.studies.replication.settings import ReplicateSettings

# Each is a module here with a function `review`, and has its wording in `replicate_<name>.toml`.
PAPERS = ("bhattacharyya", "pasupuleti", "maheshwari", "verma")


def run_replication(
    overrides: Mapping[str, Any], options: Options, hfd: Path | None = None, nfhs: Path | None = None
) -> Published:
    settings = check_settings(ReplicateSettings, {}, overrides, "replicate")
    progress = Progress(options.quiet)
    formats = report_formats(options, progress, settings.report)
    house = read_house_style(settings)
    with open_executor(options, progress) as executor:
        inputs = Inputs(
            settings,
            executor,
            analyse_hfd(hfd) if hfd else None,
            analyse_nfhs(nfhs, settings, executor) if nfhs else None,
        )
        for about in _abouts(inputs):
            for line in (data_summary(about, ENGLISH), *data_remarks(about, ENGLISH)):
                progress.say(line)
        for line in _absences(inputs, house.say):
            progress.warn(line)
        reviews = [review_paper(paper, inputs, house.say) for paper in PAPERS]
        return publish(_publication(inputs, reviews, house, options), options, formats, executor, progress)


def review_paper(paper: str, inputs: Inputs, say: Wording) -> Review:
    source = say("replicate.source", paper=say(f"replicate_{paper}.heading"))
    view = View(f"replicate_{paper}", inputs.settings, Results(()), (), None, say, source)
    review = Review(paper, view.with_values(settings=inputs.settings, hfd=inputs.hfd, nfhs=inputs.nfhs))
    import_module(f"fertreport.studies.replication.{paper}").review(review, inputs)
    return review


def _publication(
    inputs: Inputs, reviews: Sequence[Review], house: HouseStyle, options: Options
) -> Publication:
    settings, say = inputs.settings, house.say
    runs = [run for each in (inputs.hfd, inputs.nfhs) if each for run in each.runs]
    rows = [*(row for each in reviews for row in each.rows), *(row for run in runs for row in run.rows())]
    timeout = None if options.validate == "off" else settings.r_timeout
    checks = partial(check_replication, reviews, runs, timeout)
    title, about = settings.title or say("replicate.title"), _joined(_abouts(inputs), say)

    def build(checked: CheckRecord, versions: Mapping[str, str]) -> Document:
        headings = {each.paper: each.view.text("heading") for each in reviews}
        others = dict.fromkeys(each.analysis for each in checked.tallies if each.analysis not in headings)
        headings |= {name: say(f"replicate.analyses.{name}") for name in others}
        sections = (
            Section(say("replicate.summary.heading"), tuple(_summary(inputs, reviews, say))),
            *(Section(headings[each.paper], tuple(_chapter(each))) for each in reviews),
            validation_appendix(checked, headings, say.each("replicate.r", files=bool(runs)), say),
            Section(say("report.methods.heading"), _paragraphs(say.each("replicate.methods")), appendix=True),
            data_appendix(about, list(_absences(inputs, say)), settings, versions, say),
        )
        source = settings.source or say("replicate.sources", files=[path.name for path in about.files])
        findings = [_outcome(each, say) for each in reviews]
        return house.document(
            title, say("replicate.subtitle"), {say("simulate.source"): source}, findings, sections, checked
        )

    report = PlannedReport(PurePosixPath("report"), say("report.index.main"), title, None, build)
    verdicts = {each.paper: {f.exhibit: f.verdict for f in each.findings} for each in reviews}
    files = [*about.files, *house.files]
    return Publication(title, settings, files, rows, checks, [report], {"replication": verdicts})


def _summary(inputs: Inputs, reviews: Sequence[Review], say: Wording) -> Iterator[Block]:
    yield from _paragraphs((*say.each("replicate.summary.intro"), *_absences(inputs, say)))
    columns = tuple(Column(label, text=True) for label in say.each("replicate.summary.columns"))
    for review in reviews:
        rows = tuple(
            Row(each.name, (say(f"replicate.verdicts.{each.verdict}"), f"{each.subject}. {each.why}"))
            for each in review.findings
        )
        title = say("replicate.summary.title", paper=review.view.text("heading"))
        yield Table(title, say("replicate.summary.stub"), columns, rows)


def _chapter(review: Review) -> Iterator[Block]:
    yield from _paragraphs(review.view.texts("intro"))
    for finding in review.findings:
        yield from finding.blocks


def _outcome(review: Review, say: Wording) -> str:
    """A key finding: the count of each verdict, among tables and figures and among the rest."""
    parts = []
    for kind, numbered in (("numbered", True), ("other", False)):
        counts = Counter(each.verdict for each in review.findings if each.numbered == numbered)
        words = [say(f"replicate.counted.{name}", n=counts[name]) for name in VERDICTS if counts[name]]
        parts += [say(f"replicate.outcome.{kind}", n=counts.total(), verdicts=words)] if words else []
    return f"{review.view.text('heading')}. {' '.join(parts)}"


def _absences(inputs: Inputs, say: Wording) -> Iterator[str]:
    if not inputs.hfd:
        return
    file, absent = inputs.hfd.about.files[0].name, inputs.hfd.absent
    if countries := [country for country, years in absent.items() if not years]:
        yield say("replicate.absent.countries", file=file, countries=countries)
    if wanted := [
        say("replicate.absent.country_year", country=country, year=YEARS[country])
        for country, years in absent.items()
        if years
    ]:
        yield say("replicate.absent.years", file=file, wanted=wanted)


def _abouts(inputs: Inputs) -> list[About]:
    survey = inputs.nfhs.regions.job.data.about if inputs.nfhs else None
    return [each for each in (inputs.hfd.about if inputs.hfd else None, survey) if each]


def _joined(abouts: Sequence[About], say: Wording) -> About:
    return About(
        tuple(path for each in abouts for path in each.files),
        tuple(
            (each.files[0].name, "; ".join(": ".join(map(say.phrase, fact)) for fact in each.facts))
            for each in abouts
        ),
        tuple(f"{each.files[0].name}: {line}" for each in abouts for line in data_remarks(each, say)),
        cautions=tuple(caution for each in abouts for caution in each.cautions),
    )


def _paragraphs(texts: Iterable[str]) -> tuple[Paragraph, ...]:
    return tuple(map(Paragraph, texts))
