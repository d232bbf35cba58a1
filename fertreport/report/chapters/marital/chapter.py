"""The parts of the chapter, in order."""

from collections.abc import Iterable
from functools import partial
from itertools import pairwise

from fertreport.document.model import Block, Heading, Paragraph
from fertreport.report.chapter import Chapter
from fertreport.report.chapters.marital import figures, findings, misreporting, tables
from fertreport.report.chapters.marital.layout import quoted_total, total_ages
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.measures.marital import SINCE_UNION, WOMEN


class MaritalChapter(Chapter[MaritalDetails]):
    name = "marital"
    details_type = MaritalDetails

    def blocks(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        view = _informed(view, details)
        yield Paragraph(view.text("intro"))
        if details.union_period:
            yield tables.since_union(view, details)
            if view.compares:
                yield tables.by_group(view, details, SINCE_UNION)
                yield from _rankings(view, details)
            yield Heading(view.text("last_year.heading"))
        if not _has_wives(view):
            yield Paragraph(view.text("nobody"))
            return
        yield Paragraph(view.text("last_year.intro"))
        yield tables.by_age(view, details)
        if view.compares:
            yield tables.by_group(view, details, "design")
            yield from () if details.union_period else _rankings(view, details)
        yield from figures.posterior(view, details)
        yield from misreporting.blocks(view, details)

    def findings(self, view: View, details: MaritalDetails) -> Iterable[str]:
        return findings.findings(_informed(view, details), details)

    def methods(self, view: View, details: MaritalDetails) -> Iterable[str]:
        return _informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: MaritalDetails) -> str:
        return _informed(view, details).text("methods.r")

    def sampling_errors(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        return tables.sampling_errors(_informed(view, details), details)

    def technical_tables(self, view: View, details: MaritalDetails) -> Iterable[Block]:
        if _has_wives(view):
            view = _informed(view, details)
            if view.procedure_output:
                yield tables.posterior_summaries(view, details)
            yield from misreporting.matrices(view, details)


def _has_wives(view: View) -> bool:
    women = view.results.get(view.subject, WOMEN)
    return women is not None and women.estimate > 0


def _rankings(view: View, details: MaritalDetails) -> Iterable[Block]:
    return view.rankings("ranking", partial(quoted_total, view, details), view.text("ranking.x"))


def _informed(view: View, details: MaritalDetails) -> View:
    view = view.with_values(
        first=details.ages.first,
        last=details.ages.last,
        counts=not details.years,
        weighted=details.weighted,
        draws=details.draws,
        appendix=details.appendix_prior,
        midpoint=details.midpoint,
        gauna=details.has_gauna,
        empirical=details.has_empirical,
        several_rho=len(details.rho) > 1,
        equal_widths=len({high - low for low, high in pairwise(details.ages.edges)}) == 1,
        since_union=details.union_period is not None,
        union_period=details.union_period.name if details.union_period else "",
        quoted_ages=total_ages(details, details.totals[-1]),
        has_adult_total=len(details.totals) > 1,
        file=details.matrix_file,
    )
    return view.with_values(period=view.text("period", years=details.years))


CHAPTER = MaritalChapter()
