"""The planted bugs: one TOML file for each area, in this folder."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Trial:
    """What shows a bug: a run of one analysis under R's check, or for a bug in a table, a test."""

    only: str = ""
    data: str = "dhs"
    args: tuple[str, ...] = ()
    test: str = ""


@dataclass(frozen=True)
class Mutant:
    """`old` occurs once in `file`. The `quick` ones also run with the tests."""

    area: str
    name: str
    file: str
    old: str
    new: str
    trial: Trial
    quick: bool = False

    def __str__(self):
        return f"{self.area}: {self.name}"

    def planted(self):
        source = (ROOT / self.file).read_text(encoding="utf-8")
        if source.count(self.old) != 1 or self.old == self.new:
            raise LookupError(f"its text occurs {source.count(self.old)} times in {self.file}")
        return source.replace(self.old, self.new)


def all_mutants():
    return [
        _mutant(path.stem, **entry)
        for path in sorted(Path(__file__).parent.glob("*.toml"))
        for entry in tomllib.loads(path.read_text(encoding="utf-8"))["mutant"]
    ]


def _mutant(area, name, file, old, new, quick=False, args=(), **trial):
    return Mutant(area, name, file, old, new, Trial(args=tuple(args), **trial), quick)
