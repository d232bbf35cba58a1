import shutil
import subprocess

import pytest

import fertreport
from fertreport.output.manifest import CHECKED_FILES
from fertreport.studies.simulation.demo_files import write_demo
from tests.mutants import surveys
from tests.readers import forms
from tests.support import read_rows


def rerun(export):
    done = subprocess.run(
        ["Rscript", export / "validate.R", "again.csv"], cwd=export.parent, capture_output=True
    )
    assert done.returncode in (0, 3), done.stderr
    return done.returncode, read_rows(export.parent / "again.csv")


def names(rows):
    return sorted(list(row.values())[:8] for row in rows)


@pytest.mark.r
def test_rscript_alone_repeats_the_validation_once_the_survey_is_gone(run, tmp_path):
    study, export = write_demo(tmp_path / "survey", clusters_per_stratum=2), tmp_path / "for the reviewer"
    done = run(study, "--by", "", "--validate", "require", "--export-r", export)
    shutil.rmtree(study.parent)
    status, again = rerun(export)
    assert (done.status, status) == (0, 0)
    assert names(again) == names(done.validation)


@pytest.mark.r
def test_an_export_of_text_files_made_without_r_passes_and_can_fail(run, tmp_path):
    run(surveys.untidy(tmp_path), "--by", "", "--only", "rates", "--export-r", tmp_path / "r")
    assert rerun(tmp_path / "r")[0] == 0
    (births,) = (tmp_path / "r").glob("data/*/births.csv")
    births.write_text("".join(births.read_text().splitlines(keepends=True)[:-200]))
    (reported,) = (tmp_path / "r").glob("checks/*-rates/reported.csv")
    reported.write_text("".join(line for line in reported.open() if '"gfr"' not in line))
    status, again = rerun(tmp_path / "r")
    differing = {row["measure"] for row in again if row["verdict"] == "differs"}
    assert status == 3
    assert differing >= {"births", "tfr", "gfr"}


@pytest.mark.r
def test_raw_columns_are_exported_where_r_cannot_open_the_source(tmp_path):
    women = forms.named(forms.small_survey()).assign(
        v025=lambda frame: frame.v025.map({1: "=a", 2: 'b"), stop("'})
    )
    options = {"only": "rates", "by": ["v024", "v025"], "formats": "csv", "jobs": 1, "validate": "require"}
    done = fertreport.run(women, out=tmp_path / "out", export_r=tmp_path / "r", **options)
    assert done.exit_status == 0
    assert "R was given raw columns" in done.verdict
    assert rerun(tmp_path / "r")[0] == 0


def test_records_are_not_written_among_the_reports(run, demo_study, tmp_path):
    assert run(demo_study, "--export-r", tmp_path / "out").status == 2
    done = run(demo_study, "--only", "rates")
    assert {path.name for path in done.out.iterdir()} == {*CHECKED_FILES, "manifest.json"}
