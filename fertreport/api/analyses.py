"""One function for each analysis. None writes a file or starts R."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fertreport.analyses.base import Job
from fertreport.api.inputs import By, Data, Earlier, Overrides, earlier_paths, resolve
from fertreport.api.result import Result
from fertreport.earlier import read_earlier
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
    """Age-specific rates, the TFR, GFR, GRR and NRR, with their bias and sampling error.

    Args:
        data: A `Survey`, a path, or a frame of women; or a table of `age`, `women`, `births`.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.
        **options: The keys of `[rates]`, such as `months`, `ages`, `width`, `end` and `life_table`.

    Example:
        >>> import fertreport as fr
        >>> table = {"age": ["20-24", "25-29"], "women": [1000, 1000], "births": [200, 100]}
        >>> rows = fr.estimate_rates(table).to_frame()
        >>> rows.query("measure == 'tfr' and method == 'ratio'").estimate.round(2).tolist()
        [1.5]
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
    """Past rates, children ever born, birth intervals, age at first birth and comparisons of groups.

    Args:
        data: A `Survey`, a path, or a frame of women.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.
        **options: The keys of `[history]`.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_history(women, by="v025")
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("history", data, settings, options, by=by, where=where, characteristics=characteristics)


def estimate_nuptiality(
    data: Data,
    *,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
) -> Result:
    """Marital status by age, age at first marriage, and marriage before 15 and 18.

    Args:
        data: A `Survey`, a path, or a frame of women.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_nuptiality(women, by="v025")
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("nuptiality", data, settings, {}, by=by, where=where, characteristics=characteristics)


def estimate_childbearing(
    data: Data,
    *,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
) -> Result:
    """Teenage childbearing, the months after a birth, and menopause.

    Args:
        data: A `Survey`, a path, or a frame of women.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_childbearing(women, by="v025")
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("childbearing", data, settings, {}, by=by, where=where, characteristics=characteristics)


def estimate_preferences(
    data: Data,
    *,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
) -> Result:
    """The wish for more children, the ideal number, and the planning status of births.

    Args:
        data: A `Survey`, a path, or a frame of women.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_preferences(women, by="v025")
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("preferences", data, settings, {}, by=by, where=where, characteristics=characteristics)


def estimate_indicators(
    data: Data,
    *,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
    **options: Any,
) -> Result:
    """Shares and means of your own, with their sampling errors.

    Args:
        data: A `Survey`, a path, or a frame of women.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.
        **options: Each indicator's name, with the keys of its `[indicators.NAME]`.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_indicators(women, by="v025", large={"share": "v201 >= 5"})
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate(
        "indicators", data, settings, options, by=by, where=where, characteristics=characteristics
    )


def estimate_trends(
    data: Data,
    *,
    earlier: Earlier = None,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
    **options: Any,
) -> Result:
    """The TFR by calendar year, and the change in the TFR and age-specific rates since earlier surveys.

    Args:
        data: A `Survey`, a path, or a frame of women.
        earlier: Earlier surveys to compare with: data files, study files or output folders.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or dotted.
        **options: The keys of `[trends]`: `years`.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> rows = fr.estimate_trends(women, by=[], years=3).to_frame()
        >>> rows.query("measure == 'tfr'").scenario.tolist()
        ['2021', '2022', '2023']
    """
    keys = {"where": where, "characteristics": characteristics, "earlier": earlier_paths(earlier)}
    return _estimate("trends", data, settings, options, by=by, **keys)


def estimate_marital(
    data: Data, *, by: By = None, where: str | None = None, settings: Overrides = None, **options: Any
) -> Result:
    """Marital fertility by maximum likelihood and Bayes, under age misreporting.

    Args:
        data: A `Survey`, a path, or a frame of women; or a table of married `women` and `births` by `age`.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        settings: Any keys of a study file, nested or dotted.
        **options: The keys of `[marital]`, such as `rho`, `matrix` and `draws`.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_marital(women, by="v025", draws=2000)
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("marital", data, settings, options, by=by, where=where)


def estimate_fecundability(
    data: "Data | ArrayLike",
    *,
    by: By = None,
    where: str | None = None,
    settings: Overrides = None,
    **options: Any,
) -> Result:
    """The beta-geometric model of the wait to a first conception.

    Args:
        data: A `Survey`, a path, or a frame of women; a table of waits; or an array of months waited.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        settings: Any keys of a study file, nested or dotted.
        **options: The keys of `[fecundability]`, such as `months` and `longest_wait`.

    Example:
        >>> import fertreport as fr
        >>> waits = fr.BetaGeometric.from_alpha_beta(6, 54).draw(2000, rng=1)
        >>> rows = fr.estimate_fecundability(waits).to_frame()
        >>> rows.query("measure == 'theta' and method == 'ml'").estimate.round(1).tolist()
        [0.1]
    """
    table: Any = {"months": data} if isinstance(data, list | tuple | np.ndarray | pd.Series) else data
    return _estimate("fecundability", table, settings, options, by=by, where=where)


def estimate_birth_order(
    data: Data, *, by: By = None, where: str | None = None, settings: Overrides = None, **options: Any
) -> Result:
    """Parity progression, family sizes and ages at birth, observed and from fitted schedules.

    Args:
        data: A `Survey`, a path, or a frame of women; or a table of `age`, `order`, `rate`.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        settings: Any keys of a study file, nested or dotted.
        **options: The keys of `[birth_order]`.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_birth_order(women, by="v025")
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("birth_order", data, settings, options, by=by, where=where)


def estimate_quality(
    data: Data, *, by: By = None, where: str | None = None, settings: Overrides = None
) -> Result:
    """Age heaping, displaced births and the completeness of dates.

    Args:
        data: A `Survey`, a path, or a frame of women; or `women` and `births` by single years of `age`.
        by: The columns whose groups are estimated. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        settings: Any keys of a study file, nested or dotted.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> result = fr.estimate_quality(women, by="v025")
        >>> tables, rows = result.summary(), result.to_frame()
    """
    return _estimate("quality", data, settings, {}, by=by, where=where)


def _estimate(
    name: str, data: Data, settings: Overrides, options: Mapping[str, Any], *, by: By, **study_keys: Any
) -> Result:
    overrides = {**(settings or {}), **{f"{name}.{key}": value for key, value in options.items()}}
    _, study, read = resolve(data, by, overrides, only=[name], **study_keys)
    earlier = read_earlier(study, [name])
    return Result(analyse(Job(study, read(), earlier=earlier), [name]))
