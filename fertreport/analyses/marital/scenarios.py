"""The misreporting matrices that the settings and the data call for."""

from dataclasses import dataclass
from pathlib import Path

from fertreport.analyses.married_women import rebuilt_ages
from fertreport.analyses.recorder import Recorder, size_flags, total_flags
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Matrix
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.misreporting import (
    VERMA_AGES,
    VERMA_MATRIX,
    cross_ages,
    empirical_matrix,
    uniform_matrix,
)
from fertreport.readers.tables.matrix import read_matrix
from fertreport.results.measures.marital import COLUMN_SUM, EMPIRICAL, MISREPORTING, SUPPLIED, matrix_term
from fertreport.results.rows import NO_EXPOSURE
from fertreport.settings.marital import MaritalSettings


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`crossed` counts women by reported and rebuilt age group, if any age could be rebuilt."""

    matrices: dict[str, Matrix]
    rho: dict[str, float]
    crossed: Integers | None


def scenarios(data: Dataset, ages: AgeGroups, settings: MaritalSettings) -> Scenarios:
    """Ages as reported always come first, since the others are read against them."""
    rho = {f"rho={value:.15g}": value for value in (1.0, *settings.rho)}
    matrices = {name: uniform_matrix(value, len(ages)) for name, value in rho.items()}
    rows, rebuilt = rebuilt_ages(data, settings)
    crossed = None
    if isinstance(data, Survey) and data.first_births_known and rows.size:
        crossed = cross_ages(data.age[rows], rebuilt, ages)
        matrices[EMPIRICAL] = empirical_matrix(crossed)
    if isinstance(settings.matrix, Path):
        matrices[SUPPLIED] = read_matrix(settings.matrix, ages)
    elif settings.matrix:
        if ages != VERMA_AGES:
            cause = f"the paper's matrix is for five-year groups from 15 to 44, not {', '.join(ages.labels)}."
            raise InputError("setting marital.matrix", cause, "Give a file with a matrix for these groups.")
        matrices[SUPPLIED] = VERMA_MATRIX
    return Scenarios(matrices, rho, crossed)


def record_matrices(record: Recorder, ages: AgeGroups, chosen: Scenarios, limits: tuple[int, int]) -> None:
    if SUPPLIED in chosen.matrices:
        for term, total in zip(ages.labels, chosen.matrices[SUPPLIED].sum(axis=0), strict=True):
            record.add(COLUMN_SUM, total, term=term, scenario=SUPPLIED)
    if chosen.crossed is None:
        return
    women, matrix = chosen.crossed.sum(axis=1), chosen.matrices[EMPIRICAL]
    flags = [size_flags(n, limits) if n else (NO_EXPOSURE,) for n in women]
    for reported, shares, n, own in zip(ages.labels, matrix, women, flags, strict=True):
        for rebuilt, share in zip(ages.labels, shares, strict=True):
            term = matrix_term(reported, rebuilt)
            record.add(MISREPORTING, share, term=term, scenario=EMPIRICAL, n=n, flags=own)
    # A column's sum would give away a withheld share, so it takes the gravest of their flags.
    for term, total in zip(ages.labels, matrix.sum(axis=0), strict=True):
        record.add(COLUMN_SUM, total, term=term, scenario=EMPIRICAL, n=women.sum(), flags=total_flags(flags))
