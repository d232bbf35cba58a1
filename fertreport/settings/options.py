"""How a run is carried out, as opposed to what it estimates. No option changes a result."""

from dataclasses import dataclass
from pathlib import Path

from fertreport.errors import InputError, suggest

VALIDATE = ("auto", "require", "off")


def comma_list(text: str) -> list[str]:
    return [word.strip().lower() for word in text.split(",") if word.strip()]


@dataclass(frozen=True)
class Options:
    out: Path = Path("out")
    formats: tuple[str, ...] = ("html", "pdf")
    validate: str = "auto"
    jobs: int | None = None
    scheduler: str | None = None
    export_r: Path | None = None
    quiet: bool = False

    def __post_init__(self) -> None:
        if self.validate not in VALIDATE:
            raise InputError(
                "--validate", f'"{self.validate}" is not a choice.', suggest(self.validate, VALIDATE)
            )
        if self.export_r and self.export_r.resolve() == self.out.resolve():
            cause = "the export holds survey records, so it cannot be the folder of the reports."
            raise InputError("--export-r", cause, "Give it a folder of its own.")
        if self.jobs is not None and not 1 <= self.jobs <= 256:
            raise InputError(
                "--jobs", f"{self.jobs} processes cannot be used.", "Give a number from 1 to 256."
            )
