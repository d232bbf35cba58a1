"""What a simulation study must offer, and the way from its settings to its report."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import PurePosixPath
from typing import Annotated, Any, Generic, TypeVar

import numpy as np
from pydantic import AfterValidator, Field

from fertreport.analyses.expectations import Check
from fertreport.document.model import Block, Document, Paragraph, Section
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask, Vector
from fertreport.executor import Executor, open_executor
from fertreport.executor.progress import Progress
from fertreport.output.publication import PlannedReport, Publication
from fertreport.output.publish import Published, publish, report_formats
from fertreport.report.house import read_house_style
from fertreport.report.provenance import data_appendix
from fertreport.report.verdict import validation_appendix
from fertreport.report.view import View
from fertreport.results.about import About
from fertreport.results.check_record import CheckRecord
from fertreport.results.rows import Estimate, Results
from fertreport.settings.base import OneOrMany
from fertreport.settings.options import Options
from fertreport.settings.study import CommonSettings, check_settings

Chosen = TypeVar("Chosen", bound=CommonSettings)

Samples = Annotated[int, Field(ge=2, le=1_000_000)]
Sizes = Annotated[
    tuple[Annotated[int, Field(ge=2, le=1_000_000)], ...],
    OneOrMany,
    Field(min_length=1, max_length=50),
    AfterValidator(lambda sizes: tuple(sorted(set(sizes)))),
]


@dataclass(frozen=True)
class Simulated:
    rows: Sequence[Estimate]
    checks: Sequence[Check]

    @classmethod
    def joined(cls, parts: Sequence["Simulated"]) -> "Simulated":
        return cls([row for part in parts for row in part.rows], [c for part in parts for c in part.checks])


class Simulation(ABC, Generic[Chosen]):
    """Its wording is `templates/wording/simulate_<name>.toml`, with `title`, `heading`, `methods` and `r`."""

    name: str
    settings: type[Chosen]

    @abstractmethod
    def simulate(self, settings: Chosen, executor: Executor) -> Simulated: ...

    @abstractmethod
    def blocks(self, view: View, settings: Chosen) -> Iterable[Block]: ...

    @abstractmethod
    def findings(self, view: View, settings: Chosen) -> Iterable[str]: ...


def refuse_past(amount: float, limit: int, what: str) -> None:
    if amount > limit:
        cause = f"this asks for {amount:,.0f} {what}, and the limit is {limit:,}."
        raise InputError("setting samples", cause, "Ask for fewer samples, sizes or scenarios.")


def scenario_name(**values: float) -> str:
    """Such as `alpha=20 beta=140`. No two values share a name."""
    return " ".join(f"{name}={np.format_float_positional(float(x), trim='-')}" for name, x in values.items())


def generator(seed: int, *names: float) -> np.random.Generator:
    """Draws that depend on these numbers alone, so that no other scenario or worker changes them."""
    return np.random.default_rng(
        np.random.SeedSequence(seed, spawn_key=np.array(names, "<f8").view("<u4").tolist())
    )


def mean_and_error(values: Vector | Mask) -> tuple[float, float]:
    """The mean over the samples that have a value, and its Monte Carlo standard error."""
    known = np.asarray(values, float)[~np.isnan(values)]
    if len(known) < 2:
        return np.nan, np.nan
    return float(known.mean()), float(known.std(ddof=1) / np.sqrt(len(known)))


def run_simulation(name: str, overrides: Mapping[str, Any], options: Options) -> Published:
    simulation: Simulation[Any] = import_module(f"fertreport.studies.simulation.{name}").SIMULATION
    settings = check_settings(simulation.settings, {}, overrides, name)
    progress = Progress(options.quiet)
    formats = report_formats(options, progress, settings.report)
    house = read_house_style(settings)
    say = house.say
    with open_executor(options, progress) as executor:
        simulated = simulation.simulate(settings, executor)
        source = settings.source or say("report.simulation.source", seed=settings.seed)
        source_line = say("report.source", source=source)
        view = View(f"simulate_{name}", settings, Results(simulated.rows), (), None, say, source_line)
        view = view.with_values(settings=settings)
        title, heading = settings.title or view.text("title"), view.text("heading")

        def build(checked: CheckRecord, versions: Mapping[str, str]) -> Document:
            methods = tuple(map(Paragraph, view.texts("methods")))
            sections = (
                Section(heading, tuple(simulation.blocks(view, settings))),
                validation_appendix(checked, {name: heading}, [view.text("r")], say),
                Section(say("report.methods.heading"), methods, appendix=True),
                data_appendix(About(()), (), settings, versions, say),
            )
            findings = simulation.findings(view, settings)
            subtitle = say("report.simulation.subtitle")
            return house.document(
                title, subtitle, {say("simulate.source"): source}, findings, sections, checked
            )

        parts: dict[Hashable, Callable[[], Iterable[Check]]] = {name: lambda: simulated.checks}
        report = PlannedReport(
            PurePosixPath("report"), say("report.index.main"), heading, tuple(parts), build
        )
        publication = Publication(
            title, settings, house.files, simulated.rows, parts, [report], {"simulation": name}
        )
        return publish(publication, options, formats, executor, progress)
