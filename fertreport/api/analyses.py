"""One function for each analysis.

Each takes a Survey, a path, a DataFrame, or a dict of arrays named as a small table's columns. Other keyword
arguments are the keys of the analysis's section in a study file, and `settings` holds any others.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertreport.analyses.base import Job
from fertreport.api.inputs import By, Data, Overrides, resolve
from fertreport.api.result import Result
from fertreport.pipeline import analyse


def estimate_rates(
    data: Data,
    *,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
    **options: Any,
) -> Result:
    """ASFR, TFR, GFR, GRR and NRR, with their bias and error, from a survey or from `age`, `women`, `births`.

    Options: months, width, ages, exposure, end, life_table, life_table_year.
    """
    return _estimate("rates", data, settings, options, by=by, where=where, characteristics=characteristics)


def estimate_history(
    data: Data,
    *,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
    **options: Any,
) -> Result:
    """Past rates, children ever born, birth intervals, age at first birth and rate ratios, from a survey."""
    return _estimate("history", data, settings, options, by=by, where=where, characteristics=characteristics)


def estimate_marital(
    data: Data, *, by: By = None, where: str | None = None, settings: Overrides = None, **options: Any
) -> Result:
    """Marital fertility under age misreporting, from a survey or from `age`, `women`, `births`."""
    return _estimate("marital", data, settings, options, by=by, where=where)


def estimate_fecundability(
    data: "Data | ArrayLike",
    *,
    by: By = None,
    where: str | None = None,
    settings: Overrides = None,
    **options: Any,
) -> Result:
    """The beta-geometric model, from a survey, a table of waits, or an array of months waited."""
    table: Any = {"months": data} if isinstance(data, list | tuple | np.ndarray | pd.Series) else data
    return _estimate("fecundability", table, settings, options, by=by, where=where)


def estimate_birth_order(
    data: Data, *, by: By = None, where: str | None = None, settings: Overrides = None, **options: Any
) -> Result:
    """Fitted schedules and parity progression, from a survey or from `age`, `order`, `rate`."""
    return _estimate("birth_order", data, settings, options, by=by, where=where)


def estimate_quality(
    data: Data, *, by: By = None, where: str | None = None, settings: Overrides = None
) -> Result:
    """Age heaping and misreporting, from a survey or from `age`, `women`, `births` by single years."""
    return _estimate("quality", data, settings, {}, by=by, where=where)


def _estimate(
    name: str, data: Data, settings: Overrides, options: Mapping[str, Any], *, by: By, **study_keys: Any
) -> Result:
    overrides = {**(settings or {}), **{f"{name}.{key}": value for key, value in options.items()}}
    _, study, dataset = resolve(data, by, overrides, only=[name], **study_keys)
    return Result(analyse(Job(study, dataset), [name]))
