"""An earlier survey from an output folder of any release. The first kept no aggregates."""

import json
import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from math import inf, isnan, nan
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from fertreport.analyses.earlier import EarlierSurvey, Fieldwork, Schedule
from fertreport.errors import InputError
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.intervals import Support
from fertreport.output.manifest import FORMAT_VERSION, MANIFEST, sha256_of
from fertreport.results.csv_files import RESULTS, VALIDATION, read_results, read_validation
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.rates import ASFR, ASFR_MPE, CLUSTERS, TFR, pair_term
from fertreport.results.measures.trends import headline_rows
from fertreport.results.months import MONTH_NAMES, century_month
from fertreport.results.notes import Note
from fertreport.results.rows import TRUNCATED, Estimate, Key, Results
from fertreport.results.store import AGGREGATES
from fertreport.results.verdicts import AGREES, DIFFERS
from fertreport.settings.rates import RatesSettings
from r_bridge import Record

OTHERWISE = "Run that study again, or give its data file or its study file."
# The few women past a survey's age limit give an age group far less than this of the woman-years before it.
STRAY_SHARE = 0.05
MONTH = rf"({'|'.join(MONTH_NAMES)}) ([0-9]{{4}})"


def from_folder(folder: Path, name: str) -> EarlierSurvey:
    manifest = _manifest(folder)
    try:
        return _read(folder, name, manifest)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(str(folder), "its files are not as fertreport wrote them.", OTHERWISE) from error


def _manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        is_study = manifest["program"] == "fertreport" and "analyses" in manifest
        version = int(manifest["format_version"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        is_study, version = False, 0
    if not is_study:
        cause = f"this is not the output folder of a study: it has no {MANIFEST} that `fertreport run` wrote."
        raise InputError(str(folder), cause, "Give a data file, a study file or an output folder.")
    if version > FORMAT_VERSION:
        cause = f"this folder is in format version {version}, from a newer fertreport."
        raise InputError(str(folder), cause, "Upgrade fertreport.")
    return manifest


def _read(folder: Path, name: str, manifest: Mapping[str, Any]) -> EarlierSurvey:
    rows = read_results(folder / RESULTS)
    of_rates = [row for row in rows if row.key.analysis == "rates"]
    results = Results({row.key: row for row in of_rates}.values())
    totals = [row for row in results.of(TOTAL) if (row.key.measure, row.key.method) == ("asfr", "ratio")]
    if not (covered := _covered(totals)).any():
        cure = "Run that study again with the analysis rates, or give its data file or its study file."
        raise InputError(str(folder), "it holds no age-specific fertility rates.", cure)
    if all(isnan(row.n) for row in totals):
        cause = "it was made from rates alone, which have no sampling errors to test a change with."
        raise InputError(str(folder), cause, "Give a survey, or the folder of a table of women and births.")
    starts = [int(row.key.term.partition("-")[0]) for row in totals]
    ages = AgeGroups((*starts, int(totals[-1].key.term.rpartition("-")[2]) + 1))

    stored = json.loads((folder / AGGREGATES).read_bytes()) if manifest["format_version"] > 1 else {}
    details = {key: each["details"] for key, each in stored.get("analyses", {}).items()}
    rates = RatesSettings(
        **{key: manifest["settings"]["rates"][key] for key in ("months", "end", "exposure")}
    )
    is_dated = "Layout" in manifest["data"] or manifest["settings"]["survey"]["interview_date"]
    # A table's rates are for one year, whatever the settings.
    if details.get("rates", {}).get("source", "survey" if is_dated else "counts") != "survey":
        rates = RatesSettings(exposure="last-year")
    fieldwork, headlines = _fieldwork(folder, stored), headline_rows(rows)
    ever_married = bool(details.get("preferences", {}).get("ever_married"))
    used = {row.key for each in headlines.values() for row in each}
    used |= {row.key for row in of_rates if row.key.measure in (ASFR.name, ASFR_MPE.name, TFR.name)}
    cautions = [*stored.get("about", {}).get("cautions", ())]
    cautions += stored.get("analyses", {}).get("rates", {}).get("cautions", ())
    groups = dict.fromkeys(Group(row.key.by, row.key.group) for row in of_rates)
    return EarlierSurvey(
        name=name,
        path=folder.resolve(),
        files=(folder / RESULTS,),
        fieldwork=fieldwork,
        rates=rates,
        ages=ages,
        covered=covered,
        schedules={group: _schedule(results, group, ages) for group in groups},
        headlines=headlines,
        where=manifest["settings"].get("where") or "",
        countries=tuple(details.get("trends", {}).get("countries", ())),
        ever_married=ever_married,
        for_r=Record(
            results=folder / RESULTS,
            rates=rates.model_dump(),
            fieldwork=list(fieldwork) if fieldwork else None,
            ever_married=ever_married,
        ),
        digests=_own_digests(manifest),
        verdict=Note(f"trends.stored.{_verdict(folder, manifest, used)}", folder=name),
        cautions=TypeAdapter(tuple[Note, ...]).validate_python(cautions),
    )


def _own_digests(manifest: Mapping[str, Any]) -> frozenset[str]:
    """That of its survey, and not those of the surveys that it was itself compared with."""
    own = re.split(r"[/\\]", manifest["settings"]["survey"]["file"] or "")[-1]
    return frozenset([each["sha256"] for each in manifest["inputs"] if each["file"] == own][:1])


def _covered(totals: Sequence[Estimate]) -> np.ndarray:
    covered = np.array([not isnan(row.estimate) and TRUNCATED not in row.flags for row in totals], bool)
    at = np.flatnonzero(covered)
    if len(at) > 1 and totals[at[-1]].n < STRAY_SHARE * totals[at[-2]].n:
        covered[at[-1]] = False
    return covered


def _schedule(results: Results, group: Group, ages: AgeGroups) -> Schedule:
    rows = [results.get(group, ASFR, term) for term in ages.labels]
    rates, errors, years = (
        np.array([getattr(row, part) if row else nan for row in rows]) for part in ("estimate", "se", "n")
    )
    covariance = np.diag(np.nan_to_num(errors**2))
    # Only the groups that had reports have their mean product errors.
    for x, y in combinations(np.flatnonzero(~np.isnan(errors)), 2):
        product = results.get(group, ASFR_MPE, pair_term(ages.labels[x], ages.labels[y]))
        covariance[x, y] = covariance[y, x] = product.estimate if product else nan
    counted, total = results.get(group, CLUSTERS), results.get(group, TFR)
    clusters = counted.estimate if counted else inf
    support = Support(max(clusters - 1, 1), clusters)
    years = np.where(np.isnan(rates), 0, years)
    return Schedule(
        rates, errors**2, covariance, years, [support] * len(ages), support, total.se if total else nan
    )


def _fieldwork(folder: Path, stored: Mapping[str, Any]) -> Fieldwork | None:
    """The first release kept its dates only on the title pages of its reports."""
    if stored:
        note = stored["about"]["fieldwork"]
        return (
            Fieldwork(int(note["values"]["first"]), int(note["values"]["last"]))
            if isinstance(note, dict)
            else None
        )
    for page in (folder / f"report.{kind}" for kind in ("html", "txt", "tex")):
        text = page.read_text(encoding="utf-8", errors="replace") if page.is_file() else ""
        if found := re.search(rf"Fieldwork.{{1,60}}?{MONTH}(?: to {MONTH})?", text, re.S):
            months = [
                century_month(int(year), MONTH_NAMES.index(month) + 1)
                for month, year in re.findall(MONTH, found[0])
            ]
            return Fieldwork(months[0], months[-1])
    return None


def _verdict(folder: Path, manifest: Mapping[str, Any], used: set[Key]) -> str:
    hashes = manifest.get("checked") or manifest["files"]
    if sha256_of(folder / RESULTS) != hashes[RESULTS]:
        return "edited"
    if not (folder / VALIDATION).is_file():
        return "unchecked"
    if sha256_of(folder / VALIDATION) != hashes[VALIDATION]:
        return "edited"
    verdicts = {each.verdict for each in read_validation(folder / VALIDATION) if each.key in used}
    return "differs" if DIFFERS in verdicts else "agrees" if verdicts == {AGREES} else "unchecked"
